/**
 * From a build's result to its packages. What the host works out is remembered for this version of mplayer, and the package
 * step's key has only what comes of that: the job. So a new policy makes only those packages again that it changes.
 */
import { join } from 'node:path';
import { keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import { runTool } from '../../../store/tool.ts';
import type { Description, Wrapping } from '../../contracts/format.ts';
import { isNeed, type Want } from '../../contracts/need.ts';
import { NotMade, made, type Planned } from '../../engine/planned.ts';
import { PROGRAM } from '../../engine/session.ts';
import type { Task } from '../../engine/task.ts';
import type { Changed } from '../../events.ts';
import type { Lack } from '../../package/lacks.ts';
import type { Depends, RuntimePackages } from '../../package/model.ts';
import { MANIFEST_FILE } from '../../project/left-out.ts';
import type { Finding } from '../../roots/lock-file.ts';
import { layersOf, type Root } from '../../roots/root.ts';
import { productsRecipe } from '../compile/keeping.ts';
import type { Tried } from '../compile/retry.ts';
import { withOthers } from '../dependencies/findings.ts';
import { nameIn, runtimePackages } from '../dependencies/runtime.ts';
import type { Run } from '../run.ts';
import type { Source } from '../source/source.ts';
import { warnOfNamesake } from './namesake.ts';
import type { Packer } from './packer.ts';
import { asFinding, takeoversFor } from './takeovers.ts';

export interface Built extends Tried {
  root: Root;
  source: Source;
  description: Description;
  /** What the search has found for this build, and all that is known. */
  found: readonly Finding[];
  known: readonly Finding[];
  /** The packages that the languages' programs need to run. */
  interpreters: string[];
}

export interface Pack {
  /** Has the packages in /output. */
  readonly packages: Planned;
  /** With what the files need to run. */
  readonly found: readonly Finding[];
  readonly changes?: Changed[];
  readonly lacks?: Lack[];
  /** For a wrapped project: its layers above the root, and what writes its packaging. */
  readonly wrapped?: { layers: Planned[]; depends: Depends; packer(): Promise<Packer> };
}

const NOTHING_SEEN: ReturnType<Packer['wants']>[number] = { main: [], development: [] };

/** The step that takes what the project lists out of its source and its build's products. */
function filesTask(run: Run, { built, task, description }: Built, source: Planned, patterns: string[]): Task {
  const { origin, listed } = description.package!.project;
  const optional = listed.flatMap((item) =>
    'pattern' in item && (item.kind === 'program' || (item.yields && origin === 'inferred')) ? item.pattern : [],
  );
  return {
    role: 'files',
    // With the whole project, it is source.
    kind: patterns.includes('.') ? 'source' : undefined,
    recipe: recipeOf('files', [built, source], {
      build: keyOf(task!.recipe),
      facts: { listed: patterns.join(' ') },
      program: PROGRAM,
    }),
    reads: [built, source],
    make: async (work) => (await import('./files.ts')).pickFiles(run, work, task!, made(source), patterns, optional),
  };
}

/** Adds what the files need to what the project declares. `seen` is for each further package, and then for the others. */
async function dependsOf(
  { steps, format }: Run,
  { root, description: { search }, known, interpreters, found }: Built,
  { about, depends: declared, further, triplet }: Wrapping['project'],
  seen: ReturnType<Packer['wants']>,
): Promise<{ depends: Depends; found: readonly Finding[] }> {
  if (!search?.runtime) return { depends: declared, found };
  const { wants, reads, assumesBase } = search.runtime;
  const spell = (text: string): string[] => format.conventions(triplet).requirements(text, MANIFEST_FILE, 0);
  const seeker = { steps, root, providers: search.providers, assumesBase, known, spell };
  async function seek(given: Want[], files = NOTHING_SEEN, named: string[]): Promise<Required<RuntimePackages>> {
    const all = { ...files, main: [...given, ...files.main] };
    const needed = await runtimePackages(seeker, all, [about.name, ...named.map(nameIn)]);
    found = withOthers(found, needed.findings);
    return needed.depends;
  }

  const named = [...declared.main, ...(reads ? interpreters : [])];
  const needed = await seek(wants, seen.at(-1), [...named, ...interpreters]);
  const depends: Depends = { ...needed, main: [...named, ...needed.main] };
  for (const [place, { name, needs }] of further.entries()) {
    const given = needs.filter(isNeed).map((need) => ({ need, from: MANIFEST_FILE, certain: true }));
    const own = declared.further![name]!;
    const { main, development } = await seek(given, seen[place], own);
    depends.further = { ...depends.further, [name]: [...new Set([...own, ...main, ...development])] };
  }
  return { depends, found };
}

async function wrap(run: Run, given: Built, { project: plain, renderer }: Wrapping): Promise<Pack> {
  const { steps } = run;
  const { root, built, description } = given;
  const [source, { search, build }] = [await given.source.layer(), description];
  if (build.keeps) steps.hold(keyOf(productsRecipe(given.task!)));
  const picked = build.keeps?.length ? await steps.step(filesTask(run, given, source, build.keeps)) : undefined;
  const project = { ...plain, epoch: given.source.date };
  const layers = [built, ...(picked ? [picked] : [])];
  const stack = [...layersOf(root), ...layers];
  let opened: Promise<Packer> | undefined;
  const packer = (): Promise<Packer> =>
    (opened ??= import('./packer.ts').then(async ({ Packer }) => {
      await steps.bring(stack);
      return new Packer(run, { root, project, renderer: await renderer(), built, picked, source });
    }));
  const ask = <Value>(
    name: string,
    inputs: object,
    answer: (packer: Packer) => Value | Promise<Value>,
  ): Promise<Value> =>
    steps.memo({
      recipe: recipeOf(name, stack, { project, ...inputs, program: PROGRAM }),
      reads: stack,
      shared: true,
      answer: async () => answer(await packer()),
    });

  const seen = search?.runtime?.reads ? await ask('run-time needs', {}, (one) => one.wants()) : [];
  const needed = await dependsOf(run, given, project, seen);
  const takeovers = await takeoversFor(root, project.origin, (indexed) =>
    ask('takeovers', { index: indexed.index.digest, depends: needed.depends }, (one) =>
      one.takeovers(indexed, needed.depends),
    ),
  );
  for (const { by, of } of takeovers)
    steps.notice(`${by} takes the place of the distribution's ${of}, which has some of its files`);
  const depends = takeovers.length > 0 ? { ...needed.depends, takeovers } : needed.depends;
  const found = withOthers(takeovers.map(asFinding), needed.found);
  const { job, changes, warnings, lacks } = await ask('packaging', { depends }, (one) => one.outline(depends));
  warnings.forEach(steps.warn);
  await warnOfNamesake(steps, root, project);
  if (changes.length > 0) steps.emit({ type: 'changes', changes });
  const facts = { revision: project.revision };
  const packages = await steps.step({
    role: 'package',
    recipe: recipeOf('package', stack, { architecture: root.platform.triplet.architecture, job, facts }),
    reads: stack,
    make: async (work) => (await packer()).pack(work, depends),
  });
  return { packages, found, changes, lacks, wrapped: { layers, depends, packer } };
}

/** The packages that a build has made itself. */
function passOn(built: Planned): Task {
  async function make(work: Work): Promise<Made> {
    const { path, epoch } = made(built);
    await runTool('cp', ['--archive', '--link', '--', path, join(work.folder, 'result')]);
    return { tree: join(work.folder, 'result'), epoch, normalised: true };
  }
  return { role: 'package', recipe: recipeOf('package', [built], {}), reads: [built], make };
}

export async function pack(run: Run, given: Built): Promise<Pack> {
  const { built, found, description } = given;
  try {
    return description.package
      ? await wrap(run, given, description.package)
      : { found, packages: await run.steps.step(passOn(built)) };
  } catch (error) {
    if (!(error instanceof NotMade)) throw error;
    return { found, packages: run.steps.unknown('package', [built], error) };
  }
}
