/** Reads the tables of Cargo.toml that are cargo-deb's and cargo-generate-rpm's. */
import { posix } from 'node:path';
import { asText, at, folderOf, isTable, tableOf, tablesOf, textsOf, type Table, type Tree } from '../manifests.ts';
import { RELATIONS } from '../relations.ts';
import { tomlIn } from '../toml.ts';
import { UNRELEASED, addCopies, isPattern, sourcesOf, type Placing } from './contents.ts';
import { Keys, emptyRelease, type Entry, type RelationKind, type Release, type ReleaseReader } from './release.ts';

const UNITS = ['service', 'socket', 'timer', 'path', 'mount', 'target'];

const RPM_SCRIPTS = {
  pre_install_script: 'preinst',
  post_install_script: 'postinst',
  pre_uninstall_script: 'prerm',
  post_uninstall_script: 'postrm',
};

interface Crate {
  tree: Tree;
  folder: string;
  manifest: Table;
  release: Release;
}

const inCrate = ({ folder }: Crate, path: string): string =>
  (path.startsWith('/') ? path : posix.join(folder, path)).replace(/(?<=.)\/$/, '');

/** A match keeps its path from the first folder that has a wildcard. cargo-deb does so only if the file's name has one too. */
function placingOf(from: string, to: string, isDeb: boolean): Placing {
  const fixed = folderOf(from.slice(0, from.search(/[*?[]/)));
  return (match) => {
    if (match === from) return to.endsWith('/') ? to + posix.basename(match) : to;
    return posix.join(
      to,
      isDeb && !isPattern(posix.basename(from)) ? posix.basename(match) : match.slice(fixed.length),
    );
  };
}

function addAsset(crate: Crate, asset: Keys, more: Omit<Entry, 'to'>, isDeb: boolean): void {
  const { tree, release } = crate;
  const [source = '', destination = '', digits = ''] = ['source', 'dest', 'mode'].map((key) => asset.text(key));
  const [to, target] = [posix.join('/', destination), asset.text('link_name')];
  if (target) return void release.links.push({ to: to.endsWith('/') ? to + posix.basename(target) : to, target });
  if (!source || !destination)
    return void release.losses.push(`the asset ${source || destination} needs a source and a dest`);
  const mode = /^(0o?)?[0-7]{3,4}$/.test(digits) ? parseInt(digits.replace('o', ''), 8) : undefined;
  // The folder `target` is the workspace's, and cargo-generate-rpm looks at the workspace's top too.
  const own = inCrate(crate, source);
  const isOwn = sourcesOf(tree, own).length > 0 || (!/^(\.\/)?target\//.test(source) && !tree.has(source));
  const from = isOwn ? own : posix.normalize(source);
  const config = more.config && !to.startsWith('/etc/') ? true : undefined;
  addCopies(tree, release, from, { ...more, to, mode, config }, placingOf(from, to, isDeb));
}

/** cargo-deb's `$auto`. */
function programsOf({ tree, folder, manifest }: Crate): string[] {
  const named = tablesOf(manifest.bin).map(({ name }) => asText(name));
  const found = tree.paths.flatMap((path) =>
    path.startsWith(folder) ? (/^src\/bin\/([^/]+?)(\/main)?\.rs$/.exec(path.slice(folder.length))?.[1] ?? []) : [],
  );
  const hasMain = tree.has(`${folder}src/main.rs`) && named.length === 0;
  return [...new Set([...named, ...found, ...(hasMain ? [asText(at(manifest, 'package', 'name'))] : [])])];
}

/** Where debhelper would look for a package's file. */
function fileFor(crate: Crate, folder: string, kind: string, unit?: string, mark = ''): string | undefined {
  const name = asText(crate.release.about.name);
  const names = [
    ...(unit ? [`${name}${mark}.${unit}.${kind}`, `${unit}${mark}.${kind}`] : []),
    `${name}${mark}.${kind}`,
  ];
  return [...names, ...(mark ? [] : [kind])]
    .map((one) => inCrate(crate, `${folder}/${one}`))
    .find((path) => crate.tree.has(path));
}

function addUnits(crate: Crate, units: Keys, scripts?: string): void {
  const { release } = crate;
  const [folder = scripts, unit] = [units.text('unit-scripts'), units.text('unit-name')];
  const isOff = units.text('enable') === 'false';
  for (const kind of folder ? [...UNITS, 'tmpfile'] : [])
    for (const mark of ['', '@']) {
      const [from, name] = [fileFor(crate, folder!, kind, unit, mark), `${unit ?? asText(release.about.name)}${mark}`];
      const to = kind === 'tmpfile' ? `/usr/lib/tmpfiles.d/${name}.conf` : `/usr/lib/systemd/system/${name}.${kind}`;
      if (from) release.files.push({ from, to, mode: 0o644 });
      if (from && isOff && !mark && kind !== 'tmpfile') release.disabled.push(to);
    }
}

function readDeb(crate: Crate, keys: Keys): void {
  const { tree, release } = crate;
  const long = keys.text('extended-description-file');
  release.about.description = keys.text('extended-description') ?? (long && tree.head(inCrate(crate, long)));
  [release.about.maintainer, release.section] = [keys.text('maintainer'), keys.text('section')];
  const listOf = (key: string): string[] =>
    keys
      .texts(key)
      .flatMap((text) => text.split(',').map((one) => one.trim()))
      .filter((one) => one && one !== '$auto');
  for (const kind of ['depends', ...RELATIONS] as const) release.relations[kind] = listOf(kind);
  const triggers = keys.text('triggers-file');
  if (triggers) release.scripts.triggers = inCrate(crate, triggers);

  const configured = keys.texts('conf-files').map((path) => posix.join('/', path));
  for (const asset of [keys.value('assets') ?? []].flat()) {
    const [source, dest, mode] = textsOf(asset);
    const table = new Keys(isTable(asset) ? asset : { source, dest, mode }, keys.nameOf('assets'));
    if (asset === '$auto')
      release.programs.push(...programsOf(crate).map((from) => ({ from, to: `/usr/bin/${from}` })));
    else addAsset(crate, table, {}, true);
    release.unused.push(...table.unread());
  }
  for (const file of release.files)
    if (configured.includes(file.to) && !file.to.startsWith('/etc/')) file.config = true;

  const [scripts, units] = [keys.text('maintainer-scripts'), keys.tables('systemd-units')];
  for (const name of scripts ? ['preinst', 'postinst', 'prerm', 'postrm', 'config', 'templates'] : []) {
    const path = fileFor(crate, scripts!, name, units[0]?.text('unit-name'));
    if (path) release.scripts[name] = path;
  }
  // An empty table asks for the units too.
  const isAsked = isTable(at(crate.manifest, 'package', 'metadata', 'deb', 'systemd-units'));
  for (const one of units.length === 0 && isAsked ? [new Keys({})] : units) addUnits(crate, one, scripts);
}

function readRpm(crate: Crate, keys: Keys): void {
  const { tree, release } = crate;
  const [summary, license, homepage] = ['summary', 'license', 'url'].map((key) => keys.text(key));
  Object.assign(release, { about: { ...release.about, summary, license, homepage }, epoch: keys.text('epoch') });
  const kinds: Record<string, RelationKind> = { requires: 'depends', obsoletes: 'replaces' };
  for (const key of ['requires', 'obsoletes', 'recommends', 'suggests', 'provides', 'conflicts'])
    release.relations[kinds[key] ?? (key as RelationKind)] = Object.entries(tableOf(keys.value(key))).flatMap(
      ([name, bounds]) =>
        asText(bounds)
          .split(',')
          .map((bound) => `${name} ${bound.trim().replace(/^\*$/, '')}`.trim()),
    );
  for (const asset of keys.tables('assets')) {
    const [owner, group] = ['user', 'group'].map((key) => asset.text(key)?.replace(/^root$/, '') || undefined);
    addAsset(crate, asset, { owner, group, config: !!asset.value('config') }, false);
  }
  for (const [key, name] of Object.entries(RPM_SCRIPTS)) {
    const text = keys.text(key)?.trim();
    const file = text && [inCrate(crate, text), posix.normalize(text)].find((path) => tree.has(path));
    if (text) release.scripts[name] = file || (/^[\w./-]+\.sh$/.test(text) ? text : `#!/bin/sh\n${text}`);
  }
}

/** Whether a manifest has such a table. */
const isReleased = (manifest: Table): boolean =>
  ['deb', 'generate-rpm'].some((key) => isTable(at(manifest, 'package', 'metadata', key)));

export const cargoTables: ReleaseReader = {
  paths(tree, member) {
    // Beside another build system or a program at the top, a crate further down is only a part of the project.
    const isWorkspace = tree.has('Cargo.toml') && !tree.has('src/main.rs');
    return tree.paths.filter(
      (path) =>
        /(^|\/)Cargo\.toml$/.test(path) &&
        (['', member].includes(folderOf(path)) || (isWorkspace && !UNRELEASED.test(path))) &&
        /^[ \t]*\[+(package\.)?metadata\.["']?(deb|generate-rpm)\b/m.test(tree.head(path)),
    );
  },
  owns: (path) => path.endsWith('Cargo.toml'),
  read(tree, path, { format }) {
    const [manifest, release] = [tomlIn(tree, path), emptyRelease(path)];
    const metadata = tableOf(at(manifest, 'package', 'metadata'));
    const [deb, rpm] = ['deb', 'generate-rpm'].map((key) => new Keys(metadata[key], `package.metadata.${key}`)) as [
      Keys,
      Keys,
    ];
    const isRpm = !!metadata['generate-rpm'] && (format === 'rpm' || !metadata.deb);
    const [keys, crate] = [isRpm ? rpm : deb, { tree, folder: folderOf(path), manifest, release }];
    release.top = tree.has('Cargo.toml') ? '' : crate.folder;
    release.isForeign = format !== (isRpm ? 'rpm' : 'deb');
    release.about.name = keys.text('name') ?? asText(at(manifest, 'package', 'name'));
    const features = deb.texts('features');
    if (features.length > 0) release.options.push(`--features=${features.join(',')}`);
    if (deb.text('default-features') === 'false') release.options.push('--no-default-features');
    (isRpm ? readRpm : readDeb)(crate, keys);
    // A workspace's other members need not be compiled.
    const isAlone = release.programs.every(({ from }) => programsOf(crate).includes(posix.basename(from)));
    if (crate.folder && isAlone) release.options.push(`--package=${asText(at(manifest, 'package', 'name'))}`);
    release.unused.push(...keys.unread());
    return isReleased(manifest) ? [release] : [];
  },
};
