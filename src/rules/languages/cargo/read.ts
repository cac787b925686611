/** What a Cargo project's files say: its programs, its crates, and the Rust that it needs. */
import type { Bound, Reading, Tree, Use } from '../../../contracts/language.ts';
import { someOf } from '../../../text/words.ts';
import { noPrograms } from '../faults.ts';
import {
  asText,
  CHORES,
  at,
  boundOf,
  folderInProject,
  foldersTo,
  latestOf,
  tablesOf,
  textOf,
  type Table,
} from '../../../project/manifests.ts';
import { packageValue } from '../../../project/readers/cargo.ts';
import { tomlIn } from '../../../project/toml.ts';
import { readLock, type CargoLock } from './lock.ts';
import type { Named } from './sources.ts';
import {
  dependenciesOf,
  foundPrograms,
  manifestOf,
  membersIn,
  packagesIn,
  skeletonOf,
  workspaceOf,
  type Package,
} from './workspace.ts';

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
}

const nameOf = ({ manifest }: Package): string => textOf(at(manifest, 'package', 'name')) ?? '';

function hasPrograms(tree: Tree, { folder, manifest }: Package): boolean {
  const isFound = at(manifest, 'package', 'autobins') !== false && foundPrograms(tree, folder).length > 0;
  return !!manifest.package && (isFound || tablesOf(manifest.bin).length > 0);
}

function choose(tree: Tree, packages: Package[], top: string): { chosen: string[]; left: string[] } {
  const [root] = packages as [Package];
  const members = root.folder === top ? [top, ...membersIn(tree, root, 'members')] : [top];
  const all = packages.filter((one) => members.includes(one.folder) && hasPrograms(tree, one));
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
  };
}
