/** What a Go project's files say: its programs, its modules, and the Go that it needs. */
import type { Tree, Item, Reading, Texts, Use } from '../../contracts/language.ts';
import { damaged, CHORES, boundOf, folderInProject, latestOf } from '../../project/manifests.ts';
import { badInput } from '../../text/read.ts';
import { isOlder } from '../../text/version.ts';
import { someOf } from '../../text/words.ts';
import { noPrograms, lacksManifest } from '../languages/faults.ts';
import { directivesIn, type Directives } from '../../project/readers/go.ts';
import { importsOf, packagesIn, type Module, type Package } from './packages.ts';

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
  /** The import paths of its programs. */
  programs: string[];
  imports: string[];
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

function choose(packages: Map<string, Package>, mains: Module[], top: string): { programs: string[]; left: string[] } {
  const all = [...packages].filter(
    ([name, { isMain, folder }]) =>
      isMain && folder.startsWith(top) && mains.some(({ path }) => `${name}/`.startsWith(`${path}/`)),
  );
  function isChore(name: string): boolean {
    const { path } = mains.findLast((one) => `${name}/`.startsWith(`${one.path}/`))!;
    const way = `${name.slice(path.length)}/`.replace(/\/cmd\/[^/]+/, '');
    return CHORES.test(way) || /\/(internal|tools?|utils?|build|gen\w*|misc|test\w+|integration)\//.test(way);
  }
  const isOfTools = (folder: string): boolean =>
    CHORES.test(folder.slice(top.length).replace(/(^|\/)cmd\/.*/, '')) ||
    /(^|\/)tools\//.test(folder.slice(top.length));
  const wanted = all.filter(([name, { folder }]) => !isChore(name) && !isOfTools(folder));
  const programs = (wanted.length > 0 ? wanted : all).map(([name]) => name).sort();
  return {
    programs,
    left: all.filter(([name]) => !programs.includes(name)).map(([, { folder }]) => folder.slice(0, -1)),
  };
}

/** The name that `go build` gives it. */
const programName = (path: string): string => path.replace(/\/v([2-9]|\d\d+)$/, '').replace(/^.*\//, '');

export function read(tree: Tree, { top, own, options }: Use, architecture: string): GoReading {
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
  const isVendored = tree.has(`${top}vendor/modules.txt`);

  // A go.mod from 1.17 on lists every module that a build needs.
  const needed = new Set([...required, ...lines('replace').map(targetOf)].map((words) => words.join(' ')));
  const least = latestOf(deciding.map(({ path, directives }) => boundOf(directives.go?.[0]?.[0], tree.shown(path))));
  const isComplete = least && !isOlder(least.version, '1.17');
  const items = sumFiles
    .flatMap((path) => sumsIn(tree, path))
    .map((one): Item => {
      const aside = one.isMod || (isComplete && !needed.has(`${one.module} ${one.version}`)) || undefined;
      return { name: one.module, version: one.version, sum: one.sum, path: pathOf(one), aside };
    });

  const tags = /(?:^| )--?tags[= ](\S+)/.exec(options.join(' '))?.[1]!.split(',') ?? [];
  const packages = packagesIn(tree, local, PROCESSORS[architecture] ?? architecture, tags);
  const named = options.some((word) => /^\.(\/|$)/.test(word));
  const { programs, left } = choose(packages, mains.map(moduleOf), work[0] ? '' : top);
  if (own && programs.length === 0) throw noPrograms(tree.shown(deciding[0]!.path), 'main package');
  const names = programs.map(programName);
  const twice = programs.filter((_, place) => names.indexOf(names[place]!) !== names.lastIndexOf(names[place]!));
  if (own && !named && twice.length > 0)
    throw badInput(
      tree.shown(deciding[0]!.path),
      undefined,
      `${someOf(twice)} would be programs of one name`,
      'Choose with options = ["./cmd/NAME"] under [build] in mplayer.toml.',
    );

  const files: Texts = Object.fromEntries(
    [...[...deciding, ...replaced].map(({ path }) => path), ...sumFiles].map((path) => [path, tree.text(path)]),
  );
  return {
    files,
    lockFile,
    // An earlier Go tries a later version's code, and mostly succeeds.
    least: least && !isOlder(least.version, '1.21') ? least : undefined,
    wished: least?.version,
    notices:
      left.length > 0 && !named
        ? [`left out the programs in ${someOf(left)}. options = ["./FOLDER"] under [build] in mplayer.toml chooses`]
        : [],
    items: [...new Map(items.map((one) => [one.path, one])).values()],
    isOnline:
      !isVendored && required.some(([name]) => !aliases.includes(name) && !local.some(({ path }) => path === name)),
    isLocked: sumFiles.length > 0,
    isVendored,
    preferred: boundOf(lines('toolchain')[0]?.[0]?.replace(/^go/, ''), '')?.version,
    programs: named ? [] : programs,
    imports: importsOf(packages, programs),
  };
}
