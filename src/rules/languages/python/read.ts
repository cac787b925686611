/** What a Python project's files say: its back end, its dependencies, and the Python that it needs. */
import type { Reading, Tree, Use } from '../../../contracts/language.ts';
import { badInput } from '../../../text/read.ts';
import { sortedSet } from '../../../text/words.ts';
import { asText, at, boundOf, foldersTo, tableOf, textOf, textsOf, type Table } from '../../../project/manifests.ts';
import { repositoryOf } from '../checkouts.ts';
import { indexesIn } from './indexes.ts';
import { LOCKS, graphIn } from './locks.ts';
import { pinnedGraph, plainName, withWheel, type Graph } from './requirements.ts';
import { testRequirementsIn } from './tests.ts';
import { tomlIfAny } from '../../../project/toml.ts';

export interface BackEndReading extends Reading {
  /** Its `build-system.requires`. */
  requires: string[];
  hasSetup: boolean;
  /** What its tests need, if they are to run. */
  forTests: string[];
  /** As a bundle's. */
  indexes: string[];
}

export interface BundleReading extends Reading {
  /** Absent without a lock file. */
  graph?: Graph;
  /** The `build-system.requires` of each of the project's own packages, by its folder. */
  backEnds: Record<string, string[]>;
  /** Absent where only its back end can tell. */
  dependencies?: string[];
  /** A list of requirements without sums. Its versions are kept where they fit. */
  preferred: string;
  forTests: string[];
  /** What it says of indexes, as a job's arguments. */
  indexes: string[];
}

const pyprojectIn = (tree: Tree, folder: string): Table => tomlIfAny(tree, `${folder}pyproject.toml`);

const requiresOf = (pyproject: Table): string[] => textsOf(at(pyproject, 'build-system', 'requires'));

/** An earlier setuptools calls such a project UNKNOWN, or refuses its licence, whatever bound the project states. */
function setuptoolsFor(pyproject: Table): string[] {
  const backEnd = textOf(at(pyproject, 'build-system', 'build-backend')) ?? 'setuptools';
  if (!pyproject.project || !/^setuptools(\.|$)/.test(backEnd)) return [];
  const hasExpression = textOf(at(pyproject, 'project', 'license')) ?? at(pyproject, 'project', 'license-files');
  return [`setuptools>=${hasExpression ? 77 : 61}`];
}

export function readBackEnd(tree: Tree, { top, tests }: Use): BackEndReading {
  const pyproject = pyprojectIn(tree, top);
  return {
    files: {},
    lockFile: `${top}pyproject.toml`,
    notices: [],
    requires: [...requiresOf(pyproject), ...setuptoolsFor(pyproject)],
    forTests: tests ? testRequirementsIn(tree, top, pyproject) : [],
    hasSetup: tree.has(`${top}setup.py`),
    indexes: indexesIn(tree, top),
  };
}

/** Rye's first. */
const requirementsIn = (tree: Tree, top: string): string[] =>
  [`${top}requirements.lock`, `${top}requirements.txt`].filter((path) => tree.has(path));

function lockOf(tree: Tree, top: string, pyproject: Table): { lockFile: string; graph?: Graph; others?: string[] } {
  // A member of uv's workspace has its lock file further up.
  const above = foldersTo(top)
    .map((folder) => `${folder}uv.lock`)
    .reverse();
  const own = Object.keys(LOCKS).map((name) => top + name);
  const [named, ...others] = [...new Set([...own, ...above])].filter((path) => tree.has(path));
  if (named)
    return {
      lockFile: named,
      graph: graphIn(tree, named, pyproject),
      others: others.filter((path) => own.includes(path)),
    };
  for (const lockFile of requirementsIn(tree, top)) {
    const graph = pinnedGraph(tree.text(lockFile));
    if (graph?.nodes.some(({ sums }) => sums.length > 0)) return { lockFile, graph };
    // Resolving afresh would drop the sums, and might take a public package for one in a folder.
    if (!graph && /\s--hash[= ]/.test(tree.text(lockFile).replace(/#.*/g, '')))
      throw badInput(
        tree.shown(lockFile),
        undefined,
        'it has hashes, but not each of its lines is one version with its hashes',
        'Export it whole, without -r, -c or folders, or give the project a uv.lock, a poetry.lock or a pylock.toml.',
      );
  }
  const variant = tree.paths.find(
    (path) => path.startsWith(top) && /^pylock\.[^./]+\.toml$/.test(path.slice(top.length)),
  );
  if (variant)
    throw badInput(
      tree.shown(variant),
      undefined,
      'it may not be the lock file for the application',
      'Copy the right one to pylock.toml.',
    );
  return { lockFile: `${top}pyproject.toml` };
}

/** Its requirements, with the address of each that uv takes from git. */
function dependenciesOf(pyproject: Table): string[] {
  const sources = Object.entries(tableOf(at(pyproject, 'tool', 'uv', 'sources')));
  return textsOf(at(pyproject, 'project', 'dependencies')).map((text) => {
    const [, name, extras = '', marker] = /^\s*([\w.-]*)\s*(\[[^\]]*\])?[^;]*(;.*)?/s.exec(text)!;
    const { git, rev, tag, branch, subdirectory } = tableOf(
      sources.find(([key]) => plainName(key) === plainName(name))?.[1],
    );
    const url = repositoryOf(asText(git));
    const revision = textOf(rev ?? tag ?? branch);
    const place = `${revision ? `@${revision}` : ''}${subdirectory ? `#subdirectory=${asText(subdirectory)}` : ''}`;
    return url ? `${name}${extras} @ git+${url}${place} ${marker ?? ''}`.trim() : text;
  });
}

export function read(tree: Tree, { top, tests }: Use): BundleReading {
  const pyproject = pyprojectIn(tree, top);
  const { lockFile, graph, others = [] } = lockOf(tree, top, pyproject);
  const backEnds: Record<string, string[]> = {};
  for (const folder of sortedSet([top, ...(graph?.nodes.flatMap((one) => one.folder ?? []) ?? [])])) {
    backEnds[folder] = withWheel(requiresOf(pyprojectIn(tree, folder)));
  }
  const range =
    textOf(at(pyproject, 'project', 'requires-python') ?? at(pyproject, 'tool', 'poetry', 'dependencies', 'python')) ??
    '';
  const isStatic =
    pyproject.project &&
    !textsOf(at(pyproject, 'project', 'dynamic')).includes('dependencies') &&
    !at(pyproject, 'tool', 'poetry', 'dependencies');
  const unhashed = graph ? undefined : requirementsIn(tree, top)[0];
  const listed = unhashed ? tree.text(unhashed) : '';
  return {
    files: {},
    lockFile,
    least: boundOf(/(?:>=|~=|==|\^|~)\s*([\d.]+)/.exec(range)?.[1], tree.shown(`${top}pyproject.toml`)),
    notices: others.length > 0 ? [`${lockFile} chooses the versions, and not ${others.join(' or ')}`] : [],
    graph,
    backEnds,
    forTests: tests ? testRequirementsIn(tree, top, pyproject) : [],
    dependencies: isStatic ? dependenciesOf(pyproject) : undefined,
    preferred: (listed.match(/^[\w.-]+==[\w.!+-]+/gm) ?? []).join('\n'),
    indexes: indexesIn(tree, top),
  };
}
