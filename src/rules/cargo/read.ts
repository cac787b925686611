/** What a Cargo project's files say: its programs, its crates, and the Rust that it needs. */
import { stringify } from 'smol-toml';
import type { Texts, Tree, Bound, Reading, Use } from '../../contracts/language.ts';
import {
  at,
  folderInProject,
  inProject,
  isTable,
  pick,
  tableOf,
  tablesOf,
  textOf,
  textsOf,
  damaged,
  asText,
  CHORES,
  boundOf,
  foldersTo,
  latestOf,
  type Table,
} from '../../project/manifests.ts';
import { membersOf } from '../languages/workspaces.ts';
import { tomlIn, tomlIfAny } from '../../project/toml.ts';
import { libraryOf } from './libraries.ts';
import { isGit, type Crate, type Named } from './sources.ts';
import { someOf } from '../../text/words.ts';
import { noPrograms, lacksManifest } from '../languages/faults.ts';
import { packageValue } from '../../project/readers/cargo.ts';

/** It serves as a library, a program and a build script. */
const STUB = '#![allow(warnings)]\nfn main() {}\n';

/** No dependency is compiled otherwise for these. */
const DESCRIPTIVE =
  /^(description|readme|license(-file)?|homepage|repository|documentation|keywords|categories|authors|metadata|lints|badges|default-run)$/;

export interface Package {
  /** Empty, or with a slash at its end. */
  folder: string;
  manifest: Table;
}

const manifestOf = (folder: string): string => `${folder}Cargo.toml`;

/** Each by its package's name. */
function dependenciesOf(manifest: Table): [string, Table][] {
  const holders = [manifest, tableOf(manifest.workspace), ...Object.values(tableOf(manifest.target)).map(tableOf)];
  const tables = holders.flatMap((holder) =>
    Object.values(pick(holder, (key) => /^((dev|build)[-_])?dependencies$/.test(key))),
  );
  return [...tables, ...Object.values(tableOf(manifest.patch)), manifest.replace]
    .flatMap((table) => Object.entries(tableOf(table)))
    .map(([name, value]) => [textOf(at(value, 'package')) ?? name, isTable(value) ? value : { version: value }]);
}

/** The folder of the workspace that the package in `top` belongs to, else `top`. */
function workspaceOf(tree: Tree, top: string): string {
  for (let folder = top; ; folder = folder.replace(/[^/]+\/$/, '')) {
    const manifest = tomlIfAny(tree, manifestOf(folder));
    const excluded = textsOf(at(manifest, 'workspace', 'exclude')).some((one) =>
      top.startsWith(folderInProject(tree, manifestOf(folder), one)),
    );
    if (manifest.workspace && (folder === top || !excluded)) return folder;
    if (folder === '') return top;
  }
}

function membersIn(tree: Tree, { folder, manifest }: Package, key: string): string[] {
  const excluded = textsOf(at(manifest, 'workspace', 'exclude')).map((one) => `!${one}`);
  return membersOf(tree, manifestOf(folder), [...textsOf(at(manifest, 'workspace', key)), ...excluded], 'Cargo.toml');
}

/** The workspace's own manifest first, then its members', and all that they name by a path. */
function packagesIn(tree: Tree, root: string): Package[] {
  const packages: Package[] = [];
  const folders = new Set([root]);
  for (const folder of folders) {
    const one = { folder, manifest: tomlIn(tree, manifestOf(folder)) };
    packages.push(one);
    for (const member of folder === root ? membersIn(tree, one, 'members') : []) folders.add(member);
    // A package outside this workspace may inherit from its own.
    folders.add(workspaceOf(tree, folder));
    for (const [, { path }] of dependenciesOf(one.manifest)) {
      const other = typeof path === 'string' ? folderInProject(tree, manifestOf(folder), path) : undefined;
      if (other !== undefined && tree.has(manifestOf(other))) folders.add(other);
      else if (other !== undefined && folder === root)
        throw lacksManifest(tree.shown(manifestOf(folder)), path as string, 'Cargo.toml');
    }
  }
  return packages;
}

/** The files that cargo takes for programs unasked. */
function foundPrograms(tree: Tree, folder: string): string[] {
  return tree.paths.filter(
    (path) =>
      path.startsWith(folder) && /^src\/(main\.rs|bin\/[^/]+(\.rs|\/main\.rs))$/.test(path.slice(folder.length)),
  );
}

function targetsOf(tree: Tree, { folder, manifest }: Package): string[] {
  const usual = { bin: 'src/bin', test: 'tests', bench: 'benches', example: 'examples' };
  const named = Object.entries(usual).flatMap(([kind, place]) =>
    tablesOf(manifest[kind]).flatMap(
      ({ path, name }) =>
        textOf(path) ??
        [`${place}/${textOf(name)}.rs`, `${place}/${textOf(name)}/main.rs`].filter((one) => tree.has(folder + one)),
    ),
  );
  const paths = [...named, ...textsOf([at(manifest, 'lib', 'path'), at(manifest, 'package', 'build')])];
  return [
    ...paths.map((path) => inProject(tree, manifestOf(folder), path)).filter((path) => path.endsWith('.rs')),
    ...['src/lib.rs', 'build.rs'].map((path) => folder + path).filter((path) => tree.has(path)),
    ...foundPrograms(tree, folder),
  ];
}

function withoutDescriptions(table: Table): Table {
  const kept = pick(table, (key) => !DESCRIPTIVE.test(key));
  for (const key of ['package', 'workspace']) if (isTable(kept[key])) kept[key] = withoutDescriptions(kept[key]);
  return kept;
}

function skeletonOf(tree: Tree, packages: Package[]): Texts {
  const stubs = packages.flatMap((one) => (one.manifest.package ? targetsOf(tree, one) : []));
  return Object.fromEntries([
    ...stubs.map((path) => [path, STUB]),
    ...packages.map(({ folder, manifest }) => [manifestOf(folder), stringify(withoutDescriptions(manifest))]),
  ]);
}

export interface CargoLock {
  version: number;
  crates: Crate[];
  /** The project's own packages, as NAME:VERSION. */
  own: string[];
}

function readLock(tree: Tree, path: string): CargoLock {
  const table = tomlIn(tree, path);
  const lock: CargoLock = { version: typeof table.version === 'number' ? table.version : 1, crates: [], own: [] };
  for (const entry of [...tablesOf(table.package), ...tablesOf([table.root])]) {
    const [name = '', version = '', whole] = [entry.name, entry.version, entry.source].map(textOf);
    if (!/^[\p{L}_][\p{L}\w-]*$/u.test(name) || !/^\d[\w.+-]*$/.test(version))
      throw damaged(tree, path, `a package has the name "${name}" and the version "${version}"`);
    if (whole === undefined) {
      lock.own.push(`${name}:${version}`);
      continue;
    }
    const [source = '', commit = ''] = whole.split('#');
    const sum = textOf(entry.checksum ?? tableOf(table.metadata)[`checksum ${name} ${version} (${whole})`]) ?? '';
    if (!/^(git|registry|sparse)\+[^\s"\\]+$/.test(source))
      throw damaged(tree, path, `${name} has the source "${source}"`);
    if (isGit(source) ? !/^[0-9a-f]{40,64}$/.test(commit) : !/^[0-9a-f]{64}$/.test(sum))
      throw damaged(tree, path, `${name} ${version} has no ${isGit(source) ? 'commit' : 'checksum'}`);
    const held = isGit(source)
      ? { sum: `commit:${commit}`, path: `git/${commit}/${name}-${version}` }
      : { sum: `sha256:${sum}`, path: `${sum}.crate` };
    lock.crates.push({ name, version, source, ...held });
  }
  return lock;
}

const EDITIONS: Record<string, string> = { 2021: '1.56', 2024: '1.85' };

/** Before it, cargo needs git and the whole index of the registry. */
const SPARSE = '1.70';

export interface CargoReading extends Reading, Named {
  lock?: CargoLock;
  /** Whether any dependency is not the project's own. */
  isOnline: boolean;
  /** The project's configuration names a folder that has them all. */
  isVendored: boolean;
  /** Some dependency is compiled against the project's own code. */
  isPatched: boolean;
  /** The packages whose programs are installed. */
  chosen: string[];
  /** The files of the shared libraries that those make. */
  libraries: string[];
}

const nameOf = ({ manifest }: Package): string => textOf(at(manifest, 'package', 'name')) ?? '';

function hasPrograms(tree: Tree, { folder, manifest }: Package): boolean {
  const isFound = at(manifest, 'package', 'autobins') !== false && foundPrograms(tree, folder).length > 0;
  return !!manifest.package && (isFound || tablesOf(manifest.bin).length > 0);
}

function choose(tree: Tree, packages: Package[], top: string): { chosen: string[]; left: string[] } {
  const [root] = packages as [Package];
  const members = root.folder === top ? [top, ...membersIn(tree, root, 'members')] : [top];
  const all = packages.filter(
    (one) => members.includes(one.folder) && (hasPrograms(tree, one) || libraryOf(one.manifest)),
  );
  const usual = membersIn(tree, root, 'default-members');
  const isChore = (one: Package): boolean =>
    CHORES.test(one.folder.slice(top.length)) || /(^|-)(xtask|fuzz|bench(es|marks?)?|tests?)$/.test(nameOf(one));
  const sets = [
    all.filter(({ folder }) => usual.includes(folder)),
    all.filter((one) => one.folder === top || !isChore(one)),
    all,
  ];
  const chosen = sets.find((set) => set.length > 0) ?? [];
  return { chosen: chosen.map(nameOf), left: all.filter((one) => !chosen.includes(one)).map(nameOf) };
}

function boundsOf(tree: Tree, { folder, manifest }: Package, root: Table): (Bound | undefined)[] {
  const value = (key: string): unknown => manifest.package && packageValue(manifest, root, key);
  const from = tree.shown(manifestOf(folder));
  const resolver = (at(manifest, 'workspace', 'resolver') ?? value('resolver')) === '3' ? '1.84' : undefined;
  return [value('rust-version'), EDITIONS[asText(value('edition'))], resolver].map((text) => boundOf(text, from));
}

/** From the workspace's folder upwards, the nearest first. */
function configFiles(tree: Tree, top: string): string[] {
  return foldersTo(top)
    .reverse()
    .flatMap((folder) => ['config', 'config.toml'].map((name) => `${folder}.cargo/${name}`))
    .filter((path) => tree.has(path));
}

export function read(tree: Tree, { top, own, options }: Use): CargoReading {
  const root = workspaceOf(tree, top);
  const packages = packagesIn(tree, root);
  const lockFile = `${root}Cargo.lock`;
  const lock = tree.has(lockFile) ? readLock(tree, lockFile) : undefined;
  const isNamed = options.some((word) => /^(-p|--(package|workspace|all)(=|$))/.test(word));
  const { chosen, left } = own && !isNamed ? choose(tree, packages, top) : { chosen: [], left: [] };
  if (own && !isNamed && chosen.length === 0) throw noPrograms(tree.shown(manifestOf(top)), 'program');

  const configs = configFiles(tree, top);
  let [mirror, isVendored]: [string | undefined, boolean] = [undefined, false];
  for (const path of configs) {
    const sources = tomlIn(tree, path).source;
    mirror ??= textOf(at(sources, 'crates-io', 'replace-with'));
    const named = textOf(at(sources, mirror ?? '', 'directory') ?? at(sources, mirror ?? '', 'local-registry'));
    const folder = named && !named.startsWith('/') && folderInProject(tree, path, `../${named}`);
    isVendored ||= !!folder && tree.paths.some((one) => one.startsWith(folder));
  }
  const dependencies = packages.flatMap(({ manifest }) => dependenciesOf(manifest));
  const isOnline = dependencies.some(([, { path, workspace }]) => !path && !workspace);
  const pinning = ['rust-toolchain.toml', 'rust-toolchain'].map((name) => root + name).find((path) => tree.has(path));
  const channel =
    pinning && /^[ \t]*(?:channel\s*=\s*")?((?:\d|stable|beta|nightly)[\w.-]*)/m.exec(tree.text(pinning))?.[1];
  const wishes = [boundOf(channel, ''), isOnline && !isVendored ? boundOf(SPARSE, '') : undefined];
  const built = packages.filter((one) => one.folder === root || chosen.length === 0 || chosen.includes(nameOf(one)));
  const [{ manifest }] = packages as [Package];
  return {
    files: {
      ...skeletonOf(tree, packages),
      ...Object.fromEntries([...configs, ...(lock ? [lockFile] : [])].map((path) => [path, tree.text(path)])),
    },
    lockFile,
    least: latestOf([
      ...built.flatMap((one) => boundsOf(tree, one, manifest)),
      boundOf(lock && lock.version >= 4 ? '1.78' : '', tree.shown(lockFile)),
    ]),
    wished: latestOf(wishes)?.version,
    notices: [
      ...(left.length > 0
        ? [`left out the programs of ${someOf(left)}. options = ["-p", "NAME"] under [build] in mplayer.toml chooses`]
        : []),
      ...(channel && channel !== 'stable'
        ? [`${pinning} names Rust ${channel}, and the build has the distribution's`]
        : []),
    ],
    lock,
    isOnline,
    isVendored,
    mirror,
    registries: Object.fromEntries(
      dependencies.flatMap(([name, { registry }]) => (typeof registry === 'string' ? [[registry, name]] : [])),
    ),
    isPatched: dependenciesOf({ patch: manifest.patch, replace: manifest.replace }).some(([, { path }]) => path),
    chosen,
    libraries: packages.flatMap(
      (one) => ([...chosen, ...options].includes(nameOf(one)) && libraryOf(one.manifest)) || [],
    ),
  };
}
