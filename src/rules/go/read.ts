/** What a Go project's files say: its programs, its modules, and the Go that it needs. */
import type { Tree, Item, Reading, Texts, Use } from '../../contracts/language.ts';
import { damaged, boundOf, folderInProject, folderOf, latestOf } from '../../project/manifests.ts';
import { isOlder } from '../../text/version.ts';
import { someOf, sortedSet } from '../../text/words.ts';
import { noPrograms, lacksManifest } from '../languages/faults.ts';
import { directivesIn, type Directives } from '../../project/readers/go.ts';
import { buildsFor, folderNamed, type GoBuild } from './builds.ts';
import { optionsIn } from './flags.ts';
import { releasedBy, type Released } from './goreleaser.ts';
import { TESTS, importsOf, packagesIn, type Module, type Package } from './packages.ts';
import { programName } from './programs.ts';

export interface Sum {
  module: string;
  version: string;
  /** Of its go.mod alone. */
  isMod: boolean;
  sum: string;
}

function sumsIn(tree: Tree, path: string): Sum[] {
  return tree
    .text(path)
    .split('\n')
    .flatMap((line, place) => {
      if (line.trim() === '') return [];
      const [, module, version, mod, sum] =
        /^(\w[\w.~/+-]*) +(v[\w.+-]+)(\/go\.mod)? +(h\d:[\w+/=]+)$/.exec(line.trim()) ?? [];
      if (!module || module.includes('..'))
        throw damaged(tree, path, 'this is not a module, a version and a sum', place + 1);
      return [{ module, version: version!, isMod: !!mod, sum: sum! }];
    });
}

/** As a module proxy has it. */
function pathOf({ module, version, isMod }: Sum): string {
  return `${module}/@v/${version}.${isMod ? 'mod' : 'zip'}`.replace(/[A-Z]/g, (letter) => `!${letter.toLowerCase()}`);
}

const PROCESSORS: Record<string, string> = {
  i386: '386',
  armhf: 'arm',
  armel: 'arm',
  ppc64el: 'ppc64le',
  mips64el: 'mips64le',
  mipsel: 'mipsle',
};

export interface GoReading extends Reading {
  items: Item[];
  /** It requires modules that are not its own, and has no vendor folder. */
  isOnline: boolean;
  isLocked: boolean;
  isVendored: boolean;
  /** The version on its toolchain line. */
  preferred?: string;
  /** The folder in which go runs. */
  top: string;
  builds: GoBuild[];
  /** What its programs import from outside, and its tests if they are to run. */
  imports: string[];
  /** The paths of its own. */
  modules: string[];
}

interface Manifest {
  path: string;
  directives: Directives;
}

const isLocal = (target: string): boolean => /^(\.\.?(\/|$)|\/)/.test(target);
const targetOf = (words: string[]): string[] => words.slice(words.indexOf('=>') + 1);

/** The modules in the folders that a file names. */
function localModules(tree: Tree, from: string, named: string[]): (Module & Manifest)[] {
  return named.map((one) => {
    const folder = folderInProject(tree, from, one);
    const path = `${folder}go.mod`;
    if (!tree.has(path)) throw lacksManifest(tree.shown(from), one, 'go.mod');
    const directives = directivesIn(tree, path);
    if (!directives.module?.[0]?.[0]) throw damaged(tree, path, 'it has no module line');
    return { folder, path, directives };
  });
}

const moduleOf = ({ folder, directives }: Module & Manifest): Module => ({ folder, path: directives.module![0]![0]! });

/** The folder of the module that a release file builds, where that is one below `top` which no workspace has. */
function moduleBuilt(tree: Tree, top: string, released?: Released): string {
  const modules = tree.paths.filter((path) => /(^|\/)go\.mod$/.test(path)).map(folderOf);
  const homes = (released?.builds ?? []).map(
    ({ main }) => modules.filter((one) => folderNamed(main).startsWith(one)).sort((a, b) => b.length - a.length)[0],
  );
  const isOther = !tree.has(`${top}go.work`) && !homes.includes(top);
  return (isOther && homes.find((one) => one?.startsWith(top))) || top;
}

function releasedFor(tree: Tree, { top, own, release = { time: 0 } }: Use, processor: string): Released | undefined {
  const path = tree.has(`${top}go.mod`) ? directivesIn(tree, `${top}go.mod`).module?.[0]?.[0] : undefined;
  const name = programName(path ?? tree.shown(top).replace(/\/$/, ''));
  return own ? releasedBy(tree, name, processor, release) : undefined;
}

export function read(tree: Tree, use: Use, architecture: string): GoReading {
  const [{ own }, processor] = [use, PROCESSORS[architecture] ?? architecture];
  const released = releasedFor(tree, use, processor);
  const top = optionsIn(use.options).folders.length > 0 ? use.top : moduleBuilt(tree, use.top, released);
  const work = tree.has(`${top}go.work`)
    ? [{ path: `${top}go.work`, directives: directivesIn(tree, `${top}go.work`) }]
    : [];
  const mains = localModules(
    tree,
    `${top}go.work`,
    work[0] ? (work[0].directives.use ?? []).map(([folder]) => folder!) : ['.'],
  );
  const deciding: Manifest[] = [...work, ...mains];
  const replaced = deciding.flatMap(({ path, directives: { replace = [] } }) =>
    localModules(tree, path, replace.map((words) => targetOf(words)[0] ?? '').filter(isLocal)),
  );
  const lockFile = `${mains[0]?.folder ?? top}go.sum`;
  const sumFiles = [`${top}go.work.sum`, ...mains.map(({ folder }) => `${folder}go.sum`)].filter((path) =>
    tree.has(path),
  );
  const lines = (name: string): string[][] => deciding.flatMap(({ directives }) => directives[name] ?? []);
  const local = [...mains.map(moduleOf), ...replaced.map(moduleOf)];
  const aliases = lines('replace')
    .filter((words) => isLocal(targetOf(words)[0] ?? ''))
    .map(([name]) => name);
  const required = [...lines('require'), ...replaced.flatMap(({ directives }) => directives.require ?? [])];

  // A go.mod from 1.17 on lists every module that a build needs.
  const needed = new Set([...required, ...lines('replace').map(targetOf)].map((words) => words.join(' ')));
  const least = latestOf(deciding.map(({ path, directives }) => boundOf(directives.go?.[0]?.[0], tree.shown(path))));
  // For a module from before 1.14, Go passes over that folder, so nobody may have kept it up.
  const isVendored =
    tree.has(`${top}vendor/modules.txt`) && (sumFiles.length === 0 || !isOlder(least?.version ?? '0', '1.14'));
  const isComplete = least && !isOlder(least.version, '1.17');
  const items = sumFiles
    .flatMap((path) => sumsIn(tree, path))
    .map((one): Item => {
      const aside = one.isMod || (isComplete && !needed.has(`${one.module} ${one.version}`)) || undefined;
      return { name: one.module, version: one.version, sum: one.sum, path: pathOf(one), aside };
    });

  const layout = { tree, use, top, manifest: deciding[0]!.path, mains: mains.map(moduleOf), local, processor };
  const { builds, notices } = buildsFor({ ...layout, required: required.map(([name]) => name!) }, released);
  if (own && builds.length === 0) throw noPrograms(tree.shown(layout.manifest), 'main package');
  const stamped = sortedSet(builds.flatMap(({ stamps }) => Object.keys(stamps).map((one) => one.replace(/.*\//, ''))));
  const tested = use.tests ? packagesIn(tree, local, processor, ['cgo', TESTS]) : new Map<string, Package>();

  const files: Texts = Object.fromEntries(
    [...[...deciding, ...replaced].map(({ path }) => path), ...sumFiles].map((path) => [path, tree.text(path)]),
  );
  return {
    files,
    lockFile,
    // An earlier Go tries a later version's code, and mostly succeeds.
    least: least && !isOlder(least.version, '1.21') ? least : undefined,
    wished: least?.version,
    notices: [...notices, ...(stamped.length > 0 ? [`the linker sets ${someOf(stamped, 6)}`] : [])],
    items: [...new Map(items.map((one) => [one.path, one])).values()],
    isOnline:
      !isVendored && required.some(([name]) => !aliases.includes(name) && !local.some(({ path }) => path === name)),
    isLocked: sumFiles.length > 0,
    isVendored,
    preferred: boundOf(lines('toolchain')[0]?.[0]?.replace(/^go/, ''), '')?.version,
    top,
    builds,
    imports: sortedSet([...builds.flatMap(({ imports }) => imports), ...importsOf(tested, [...tested.keys()])]),
    modules: layout.mains.map(({ path }) => path),
  };
}
