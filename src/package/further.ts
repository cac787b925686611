/** Gives the further packages of mplayer.toml their files. What is left is parted as the format has it. */
import type { FileContent } from '../../layers/sandbox/job.ts';
import { splitPath, toBytes, type Bytes } from '../../layers/tree/entry.ts';
import { MplayerError } from '../../store/error.ts';
import type { Changed } from '../events.ts';
import { contentsOf } from './arrange.ts';
import type { Arranged, Blueprint, Further, Package, Renderer } from './model.ts';
import { matchesIn } from './patterns.ts';
import { isIndependent } from './split.ts';
import { COMMAND, Tree, shown, type Node } from './tree.ts';

/** What every package must have of its own. It gives the package's name. */
const LICENCE = /^usr\/share\/(?:doc\/([^/]+)\/(?:copyright|changelog\.Debian(?:\.gz)?)$|licenses\/([^/]+)\/)/;

/** Each gives the name of the command that it is about. */
const PAGE = /^usr\/share\/man\/(?:[^/]+\/)?man[168]\/([^/]+)\.[168]\w*(?:\.gz)?$/;
const COMPLETION = /^usr\/share\/(?:bash-completion|zsh|fish)\/[^/]+\/_?([^/]+?)(?:\.(?:bash|fish))?$/;

const UNIT = /^(?:usr\/)?lib\/systemd\/(?:system|user)\/([^/]+)\.\w+$/;
const DESKTOP_ENTRY = /^usr\/share\/applications\/.*\.desktop$/;
const PRESET = /^(?:usr\/)?lib\/systemd\/system-preset\//;

const nameOf = (path: Bytes): Bytes => splitPath(path)[1];

/** The paths that a file is about. It is of no use in another package than theirs. */
function subjectsOf({ path, content }: Node, commands: Bytes[], units: Bytes[]): Bytes[] {
  const found = (pattern: RegExp): Bytes[] => [...(content?.text ?? '').matchAll(pattern)].map(([, word]) => word!);
  const named = (paths: Bytes[], words: Bytes[]): Bytes[] =>
    paths.filter((one) => words.map(nameOf).includes(nameOf(one)));
  const command = (PAGE.exec(path) ?? COMPLETION.exec(path))?.[1];
  if (command) return named(commands, [command]);
  if (PRESET.test(path)) return named(units, found(/^\w+ +(\S+)/gm));
  const unit = UNIT.exec(path)?.[1];
  if (unit && !path.endsWith('.service')) return named(units, [`${unit}.service`]);
  return unit || DESKTOP_ENTRY.test(path) ? named(commands, found(/^Exec(?:Start)?=[-@+!:]*(\S+)/gm)) : [];
}

/** A manual page may be compressed by now, or not yet. */
function matched(tree: Tree, pattern: string): Node[] {
  const spellings = [pattern, `${pattern}.gz`, pattern.replace(/\.gz$/, '')];
  return [...new Set(spellings)].flatMap((one) => matchesIn(tree, '', one)).flatMap(({ path }) => tree.within(path));
}

export interface Claims {
  /** The further package of each path that has one. */
  takers: Map<Bytes, Further>;
  /** What follows another file there. */
  changes: Changed[];
}

const fault = (message: string, hint: string): MplayerError => new MplayerError('not-listed', message, { hint });

export function claimsOf(tree: Tree, all: Further[]): Claims {
  const { takers, changes }: Claims = { takers: new Map(), changes: [] };
  if (all.length === 0) return { takers, changes };
  for (const further of all)
    for (const pattern of further.files) {
      const nodes = matched(tree, pattern);
      if (nodes.length === 0 && !further.optional)
        throw fault(
          `[packages.${further.name}] in mplayer.toml names ${pattern}, which matches nothing`,
          'Name a file by its path on the installed system. One that the build does not install goes under [files] first.',
        );
      for (const { path, type } of nodes.filter((node) => !LICENCE.test(node.path))) {
        const other = takers.get(path) ?? further;
        if (other !== further && type !== 'directory')
          throw fault(
            `${shown(path)} would be in both ${other.name} and ${further.name}`,
            'Narrow one of their lists of files in mplayer.toml.',
          );
        takers.set(path, other);
      }
    }
  const paths = tree.nodes.flatMap(({ path, type }) => (type === 'directory' ? [] : path));
  for (const path of paths) {
    const owner = LICENCE.exec(path)?.slice(1).find(Boolean);
    const further = all.find(({ name }) => toBytes(name) === owner);
    if (further) takers.set(path, further);
  }
  const [commands, units] = [paths.filter((path) => COMMAND.test(path)), paths.filter((path) => UNIT.test(path))];
  // A preset follows a timer, which follows a service, which follows a command.
  for (let before = -1; before < changes.length;) {
    before = changes.length;
    for (const path of paths.filter((one) => !takers.has(one))) {
      const [first, ...others] = subjectsOf(tree.at(path)!, commands, units);
      const further = first && takers.get(first);
      if (!further || others.some((other) => takers.get(other) !== further)) continue;
      takers.set(path, further);
      const reason = `it follows ${shown(first)} into ${further.name}`;
      changes.push({ pass: 'packages', action: 'move', path: shown(path), to: shown(path), reason });
    }
  }
  return { takers, changes };
}

/** All of a project's packages. The further ones come first. */
export function packagesIn<Own>(
  tree: Tree,
  project: Blueprint<Own>,
  renderer: Renderer<Own>,
  { takers } = claimsOf(tree, project.further),
): Package[] {
  if (project.further.length === 0) return renderer.packagesOf(tree, project, []);
  const claims = [...takers];
  const asked = project.further.map((further): Package => {
    const paths = claims.flatMap(([path, taker]) => (taker.name === further.name ? path : []));
    return { name: further.name, further, depends: project.depends.further![further.name]!, independent: false, paths };
  });
  const trees = treesOf(tree, asked);
  const filled = asked.map((one, place) => ({ ...one, independent: isIndependent(trees[place]!) }));
  const usual = renderer.packagesOf(trees.at(-1)!, project, filled);
  const twice = usual.find(({ name }) => asked.some((one) => one.name === name));
  if (twice)
    throw fault(
      `[packages.${twice.name}] in mplayer.toml has the name of a package that the project makes anyway`,
      'Give it another name, or take the table out.',
    );
  return [...filled, ...usual];
}

/** One for each of some packages, and one for what is left. */
export const treesOf = (tree: Tree, packages: Package[]): Tree[] =>
  contentsOf(tree.nodes, [...packages, { paths: [] }]).map((nodes) => new Tree(tree.system, nodes));

/** Each further package as if it were a project's only one, and then the others. Each has its own scripts and services. */
export function groupsOf<Own>(arranged: Arranged<Own>): Arranged<Own>[] {
  const { project, tree, packages } = arranged;
  const asked = packages.filter(({ further }) => further);
  if (asked.length === 0) return [arranged];
  const trees = treesOf(tree, asked);
  const groups = asked.map((one, place) => {
    const { summary, description, section = project.section, relations, hooks } = one.further!;
    const about = {
      ...project.about,
      summary: summary ?? `${project.about.summary || project.about.name} (${one.name})`,
      description: description ?? (project.about.description || `This package is a part of ${project.about.name}.`),
    };
    const alone = { ...project, about, section, relations, hooks, depends: { main: one.depends, development: [] } };
    return { project: alone, tree: trees[place]!, packages: [one], installed: [] };
  });
  return [...groups, { ...arranged, tree: trees.at(-1)!, packages: packages.slice(asked.length) }];
}

/** For a format that keeps a licence's own texts: in the main package, and in each further one. */
export function licenceFiles(packages: Package[], { licence }: Blueprint): Record<string, FileContent> {
  const texts = Object.entries({ ...licence.texts, ...licence.originals });
  const names = packages.filter(({ role }) => !role).map(({ name }) => name);
  return Object.fromEntries(
    names.flatMap((name) => texts.map(([file, text]) => [`usr/share/licenses/${name}/${file}`, text])),
  );
}
