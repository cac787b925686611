/** Reads the packages of GoReleaser's file. Its `builds` are the Go rule's. */
import { posix } from 'node:path';
import { expandTemplate, type TemplateFields } from '../../text/go-template.ts';
import { asText, foldersTo, isTable, tablesOf, type Table, type Tree } from '../manifests.ts';
import { AS_WRITTEN, yamlIn } from '../yaml.ts';
import { isPattern, sourcesOf } from './contents.ts';
import {
  fieldsFor,
  goreleaserPathIn,
  itemsOf,
  linuxBuildsOf,
  programOf,
  type GoreleaserFile,
} from './goreleaser-file.ts';
import { hooksOf } from './goreleaser-hooks.ts';
import { NfpmPackage, nfpmFormat, wordsOf, type Dialect } from './nfpm.ts';
import { Keys, emptyRelease, type Copy, type Release, type ReleaseReader, type Wanted } from './release.ts';

const GO_ARCHITECTURES: Record<string, string> = { i386: '386', armhf: 'arm', armel: 'arm', ppc64el: 'ppc64le' };

interface Context {
  tree: Tree;
  file: GoreleaserFile;
  wanted: Wanted;
  fields: TemplateFields;
}

function fieldsOf(tree: Tree, file: GoreleaserFile, { name, format, architecture }: Wanted): TemplateFields {
  const module = tree.has('go.mod') ? /^module[ \t]+"?([^\s"]+)/m.exec(tree.head('go.mod'))?.[1] : undefined;
  const ProjectName = module ? posix.basename(module.replace(/\/v\d+$/, '')) : name;
  const Arch = GO_ARCHITECTURES[architecture] ?? architecture;
  return fieldsFor(file, {
    ...{ ProjectName, Version: '${version}', RawVersion: '${version}', Tag: 'v${version}' },
    ...{ Arch, Arm: Arch === 'arm' ? '7' : '', Amd64: Arch === 'amd64' ? 'v1' : '', Mips: '' },
    ...{ Format: nfpmFormat(format), Runtime: { Goos: 'linux', Goarch: Arch } },
  });
}

function dialectOf(format: string, fields: TemplateFields): Dialect {
  const expand: Dialect['expand'] = (text) =>
    // Only mplayer's own variable may stay.
    text.includes('${') ? { unknown: 'a variable' } : expandTemplate(text, fields);
  const pattern = (text: string): string =>
    expand(text).text ?? text.replace(/\{\{[^{}]*\}\}|\$\{\w*\}?/g, (action) => expand(action).text ?? '*');
  return { format, base: '', expand, pattern };
}

function isForProcessor({ goarch, targets }: Table, { Arch }: TemplateFields): boolean {
  const named = itemsOf(targets ?? goarch);
  return named.length === 0 || named.some((one) => one.startsWith('go_') || one.split('_').includes(asText(Arch)));
}

/** The programs of some builds, or of all. A build's `binary` may have folders, which count from `folder`. */
function programsOf({ tree, file, fields }: Context, ids: string[], folder: string): Copy[] {
  if (!tree.paths.some((path) => /(^|\/)(go\.mod|Cargo\.toml)$/.test(path))) return [];
  const builds = linuxBuildsOf(file).filter(
    (build) =>
      ids.length === 0 ||
      ids.includes(asText(build.id ?? fields.ProjectName)) ||
      ids.includes(asText(build.id ?? build.binary)),
  );
  const own = builds.filter((build) => isForProcessor(build, fields));
  const programs = (own.length > 0 ? own : builds).flatMap((build) => {
    const from = programOf(build, fields);
    const named = expandTemplate(asText(build.binary), fields).text?.trim() || from;
    const isProgram =
      expandTemplate(asText(build.skip), fields).text !== 'true' &&
      !/^c-(shared|archive)$/.test(asText(build.buildmode));
    return from && isProgram ? { from, to: posix.join('/', folder, named!) } : [];
  });
  return [...new Map(programs.map((one) => [one.to, one])).values()];
}

/** The pages and the completions that the hooks make for the archives, each in its usual place. */
function archivedIn({ tree, file, fields, wanted }: Context, program: string): Copy[] {
  const listed = tablesOf(file.document.archives).flatMap(({ files }) => [files ?? []].flat());
  const patterns = listed.flatMap((one) => expandTemplate(asText(isTable(one) ? one.src : one), fields).text || []);
  const made = patterns
    .map((pattern) => posix.normalize(pattern).replace(/\/(\*\*\/)?\**$/, '/*'))
    .filter((pattern) => /^\w/.test(pattern) && sourcesOf(tree, pattern).length === 0);
  const shells = {
    bash: `/usr/share/bash-completion/completions/${program}`,
    zsh: `/usr/share/zsh/${wanted.format === 'deb' ? 'vendor-completions' : 'site-functions'}/_${program}`,
    fish: `/usr/share/fish/vendor_completions.d/${program}.fish`,
  };
  const copies = [...new Set(made)].flatMap((pattern): Copy[] => {
    const folder = /^(.+?)(\/\*)?$/.exec(pattern)![1]!;
    const isWhole = !isPattern(folder) && /(^|\/|-|_)(man(pages?|1)?|\w*complet\w+)$/.test(folder);
    const section = /\.([1-8])(\.gz)?$/.exec(pattern)?.[1];
    if (section) return [{ from: pattern, to: `/usr/share/man/man${section}/` }];
    if (!/complet|\.(bash|zsh|fish)$/.test(pattern))
      return isWhole ? [{ from: `${folder}/*.1{,.gz}`, to: '/usr/share/man/man1/' }] : [];
    return Object.entries(shells).flatMap(([shell, to]) => {
      const names = [`${program}.${shell}`, shell, `${shell}/*`, posix.basename(to)];
      if (isWhole) return { from: `${folder}/{${[...new Set(names)].join(',')}}`, to };
      return !isPattern(pattern) && (pattern.includes(shell) || names.includes(posix.basename(pattern)))
        ? { from: pattern, to }
        : [];
    });
  });
  return copies.map((copy) => ({ ...copy, isMade: true }));
}

/** What `metadata` and `project_name` say, which an entry of `nfpms` may say again. */
function describedBy(top: Keys, { file, fields }: Context): Release {
  const metadata = top.below('metadata');
  const text = (key: string): string | undefined =>
    expandTemplate(metadata.texts(key)[0] ?? '', fields).text || undefined;
  const about = {
    ...wordsOf(text('description')),
    ...(metadata.has('full_description') && { description: text('full_description') }),
    ...{ name: top.text('project_name'), homepage: text('homepage'), license: text('license') },
    maintainer: text('maintainers'),
  };
  return { ...emptyRelease(file.path), about };
}

/** The folder of the first build's module. */
function topOf({ tree, file }: Context): string {
  const folder = posix.join(asText(linuxBuildsOf(file)[0]?.dir), '.', '/').replace(/^\.\/$/, '');
  return foldersTo(folder).find((top) => tree.has(`${top}go.mod`) || tree.has(`${top}go.work`)) ?? '';
}

function readEntry(context: Context, keys: Keys, release: Release): void {
  const { tree, wanted, fields } = context;
  const formats = keys.texts('formats');
  const format = nfpmFormat(wanted.format);
  const isForeign = formats.length > 0 && !formats.includes(format);
  const own = { ...fields };
  // Another format's entry is read as that format would, so that it has all its files.
  const dialect = dialectOf(isForeign ? (['rpm', 'deb'].find((one) => formats.includes(one)) ?? format) : format, own);
  const reader = new NfpmPackage(tree, keys, dialect, release);
  const name = reader.text('package_name');
  own.PackageName = name ?? fields.ProjectName;
  Object.assign(release, {
    isForeign,
    top: topOf(context),
    about: { ...release.about, name: name ?? release.about.name },
  });
  keys.skip('id');
  const [ids, folder] = [[...keys.texts('ids'), ...keys.texts('builds')], reader.text('bindir') ?? '/usr/bin'];
  if (keys.text('meta') !== 'true') release.programs.push(...programsOf(context, ids, folder));
  reader.read('dependencies');
  release.unused.push(...keys.unread());
}

/** For each name, the entry that suits the format and the architecture best. The shortest name comes first. */
function chosenOf(entries: Keys[], { file, wanted, fields }: Context): Keys[] {
  const nameOf = (keys: Keys): string =>
    expandTemplate(keys.text('package_name') ?? '{{.ProjectName}}', fields).text ?? '';
  function rank(keys: Keys): number {
    const [formats, ids] = [keys.texts('formats'), [...keys.texts('ids'), ...keys.texts('builds')]];
    const builds = linuxBuildsOf(file).filter(({ id }) => ids.includes(asText(id)));
    const ofFormat = formats.includes(nfpmFormat(wanted.format)) ? 0 : /deb|rpm|^$/.test(formats.join()) ? 2 : 4;
    return ofFormat + (ids.length === 0 || builds.some((build) => isForProcessor(build, fields)) ? 0 : 1);
  }
  const ranked = [...entries].sort((a, b) => rank(a) - rank(b));
  const isOwn = (keys: Keys): number => Number(nameOf(keys) === fields.ProjectName);
  return entries
    .map((keys) => ranked.find((other) => nameOf(other) === nameOf(keys))!)
    .filter((keys, at, all) => all.indexOf(keys) === at)
    .sort((a, b) => isOwn(b) - isOwn(a) || nameOf(a).length - nameOf(b).length);
}

const isExtra = ({ to }: Copy, kind: RegExp): boolean => kind.test(to);

function read(tree: Tree, path: string, wanted: Wanted): Release[] {
  const file = { path, document: yamlIn(tree, path, AS_WRITTEN) };
  const [top, context] = [new Keys(file.document), { tree, file, wanted, fields: fieldsOf(tree, file, wanted) }];
  top.skip('version', 'builds', 'build', 'env', 'variables', 'before', 'nfpm');
  const entries = new Keys({ nfpms: top.value('nfpms') ?? file.document.nfpm }).tables('nfpms');
  const [hooks, chosen] = [hooksOf(tree, file, context.fields), chosenOf(entries, context)];
  const releases = (chosen.length > 0 ? chosen : [undefined]).map((keys) => {
    const release = { ...describedBy(top, context), commands: hooks.commands, tools: hooks.tools };
    if (keys) readEntry(context, keys, release);
    return release;
  });
  const main = releases[0]!;
  const [program] = main.programs.length > 0 ? main.programs : programsOf(context, [], '');
  const listed = releases.flatMap(({ files }) => files);
  const archived = program && hooks.commands.length > 0 ? archivedIn(context, program.from) : [];
  for (const kind of [/\/man\//, /\/bash/, /\/zsh\//, /\/fish\//])
    if (!listed.some((copy) => isExtra(copy, kind))) main.files.push(...archived.filter((copy) => isExtra(copy, kind)));
  const isNeeded = releases.some(({ files }) => files.some(({ isMade }) => isMade));
  const left = [...hooks.left, ...(isNeeded ? [] : hooks.commands)].map((hook) => hook.split('\n')[0]!.slice(0, 60));
  if (!isNeeded) Object.assign(main, { commands: [], tools: [] });
  if (top.has('includes')) main.losses.push('what it includes is not read');
  if (archived.length > 0) top.skip('archives');
  top.skip('includes');
  main.unused.push(...left.map((hook) => `the hook \`${hook}\``), ...top.unread());
  return releases;
}

export const goreleaser: ReleaseReader = {
  paths: (tree) => [goreleaserPathIn(tree) ?? []].flat(),
  owns: (path) => /goreleaser.*\.ya?ml$/.test(path),
  read,
};
