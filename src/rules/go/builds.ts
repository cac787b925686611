/** The calls of `go build` for a project: as its options say, else as its release file does, else for the programs that it seems to have. */
import type { Tree, Use } from '../../contracts/language.ts';
import { folderOf } from '../../project/manifests.ts';
import { badInput } from '../../text/read.ts';
import { someOf } from '../../text/words.ts';
import { joinWords, optionsIn, tagsIn, takeFlag } from './flags.ts';
import type { Released, Shipped } from './goreleaser.ts';
import { importsOf, packagesIn, type Module, type Package } from './packages.ts';
import { chooseAmong, programName } from './programs.ts';
import { Stamper, type Stamps } from './stamps.ts';

export interface GoBuild {
  /** Import paths, or paths from the module's folder. */
  targets: string[];
  /** Of its one program, where Go is not to choose. */
  name?: string;
  /** These two decide what is compiled. */
  flags: string[];
  env: Record<string, string>;
  stamps: Stamps;
  /** The value of -ldflags, with those. */
  link: string;
  /** The packages from outside the project that it leads to. */
  imports: string[];
}

export interface Layout {
  tree: Tree;
  use: Use;
  /** The folder in which go runs, and the go.mod or go.work there. */
  top: string;
  manifest: string;
  /** The modules that are built, and those with the ones that they replace by folders. */
  mains: Module[];
  local: Module[];
  required: string[];
  processor: string;
}

const CHOOSE = 'options = ["./FOLDER"] under [build] in mplayer.toml chooses';

/** The folder that a path from the project's top names, or the one that holds its files. */
export const folderNamed = (path: string): string =>
  /(\.go|\.\.\.)$/.test(path) ? folderOf(path) : `${path}/`.replace(/^\.\/+$/, '').replace(/\/+$/, '/');

function mainsAt(packages: Map<string, Package>, path: string): string[] {
  const named = folderNamed(path);
  const fits = (folder: string): boolean => (path.endsWith('...') ? folder.startsWith(named) : folder === named);
  return [...packages].filter(([, { isMain, folder }]) => isMain && fits(folder)).map(([name]) => name);
}

/** The dependencies are of use to a makefile or a script only when they are compiled as it will ask for them. */
function callersVariables(tree: Tree, top: string): Record<string, string> {
  const callers = ['GNUmakefile', 'Makefile', 'makefile', 'multipackager.sh', 'debian/rules', 'PKGBUILD'];
  const texts = callers.filter((name) => tree.has(top + name)).map((name) => tree.head(top + name));
  const given = texts.flatMap((text) => text.match(/^[^#\n]{0,200}\bCGO_ENABLED ?[:?]?= ?"?[01]/gm) ?? []);
  return given.length > 0 && given.every((line) => line.endsWith('0')) ? { CGO_ENABLED: '0' } : {};
}

export function buildsFor(layout: Layout, released?: Released): { builds: GoBuild[]; notices: string[] } {
  const { tree, use, top, manifest, mains, local, required, processor } = layout;
  const options = optionsIn(use.options);
  const found = new Map<string, Map<string, Package>>();

  function packagesFor({ flags = [], env = {} }: Partial<Shipped>): Map<string, Package> {
    const tags = tagsIn(takeFlag([...flags, ...options.flags], 'tags').values.slice(-1));
    if ({ ...env, ...use.env }.CGO_ENABLED !== '0') tags.push('cgo');
    if (!found.has(tags.join())) found.set(tags.join(), packagesIn(tree, local, processor, tags));
    return found.get(tags.join())!;
  }

  function buildOf(programs: string[], targets: string[], shipped: Partial<Shipped> = {}): GoBuild {
    const packages = packagesFor(shipped);
    const stamps = use.release
      ? new Stamper(tree, packages, programs, required, use.release).stamps(shipped.stamps)
      : {};
    const stamping = Object.entries(stamps).map(([symbol, value]) => `-X=${symbol}=${value}`);
    return {
      targets,
      name: shipped.name,
      flags: [...(shipped.flags ?? []), ...options.flags],
      env: Object.fromEntries(Object.entries(shipped.env ?? {}).filter(([name]) => use.env?.[name] === undefined)),
      stamps,
      link: joinWords([...stamping, ...options.link]),
      imports: importsOf(packages, programs),
    };
  }

  const notices: string[] = [];
  const ignored = [...(released?.ignored ?? [])];
  const tell = (): number =>
    ignored.length > 0 ? notices.push(`${released!.path}: not honoured: ${ignored.join(', ')}`) : 0;
  if (options.folders.length > 0) {
    const named = (shipped: Partial<Shipped>): string[] =>
      options.folders.flatMap((folder) => mainsAt(packagesFor(shipped), `${top}${folder.slice(2)}` || '.'));
    const like = released?.builds.find((one) =>
      mainsAt(packagesFor(one), one.main).some((name) => named(one).includes(name)),
    );
    if (like) tell();
    return { builds: [buildOf(named(like ?? {}), options.folders, { ...like, name: undefined })], notices };
  }

  const shipped = (released?.builds ?? []).flatMap((one) => {
    const programs = mainsAt(packagesFor(one), one.main);
    if (programs.length === 0) ignored.push(`builds.main (${one.main} is no program of ${manifest})`);
    const file = one.main.startsWith(top) && one.main.endsWith('.go') && tree.has(one.main);
    const targets = file ? [`./${one.main.slice(top.length)}`] : programs;
    const name = programs.length === 1 ? one.name : undefined;
    return programs.length > 0 ? [{ programs, build: buildOf(programs, targets, { ...one, name }) }] : [];
  });
  tell();
  const packages = packagesFor({});
  const { programs, left } = chooseAmong(packages, mains, manifest.endsWith('.work') ? '' : top);
  if (shipped.length > 0) {
    const others = programs.filter((name) => !shipped.some((one) => one.programs.includes(name)));
    const folders = [...others.map((name) => packages.get(name)!.folder.slice(0, -1) || '.'), ...left];
    const unshipped = folders.filter(
      (folder) => !released!.builds.some(({ main }) => folderNamed(main) === `${folder}/`),
    );
    if (unshipped.length > 0)
      notices.push(`left out the programs in ${someOf(unshipped)}, as ${released!.path} does. ${CHOOSE}`);
    return { builds: shipped.map(({ build }) => build), notices };
  }

  const names = programs.map(programName);
  const twice = programs.filter((_, place) => names.indexOf(names[place]!) !== names.lastIndexOf(names[place]!));
  if (use.own && twice.length > 0)
    throw badInput(
      tree.shown(manifest),
      undefined,
      `${someOf(twice)} would be programs of one name`,
      'Choose with options = ["./cmd/NAME"] under [build] in mplayer.toml.',
    );
  if (left.length > 0) notices.push(`left out the programs in ${someOf(left)}. ${CHOOSE}`);
  const env = use.own ? {} : callersVariables(tree, top);
  return { builds: programs.length > 0 ? [buildOf(programs, programs, { env })] : [], notices };
}
