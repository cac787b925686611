/** The stages of a run: base → toolchain → deps → languages → source → upstream → build → files → package. Each takes what the one before gives. */
import { MplayerError } from '../../store/error.ts';
import type { BuildAction, Description } from '../contracts/format.ts';
import type { LocalPackage } from '../contracts/manager.ts';
import { loadSigns } from '../ecosystems/index.ts';
import { NotMade, isMade } from '../engine/planned.ts';
import type { Steps } from '../engine/steps.ts';
import type { Task } from '../engine/task.ts';
import { addBase } from '../roots/base.ts';
import type { Finding } from '../roots/lock-file.ts';
import { requirementsOf } from '../roots/request.ts';
import { installedBy, layersOf, withLayer, type Root } from '../roots/root.ts';
import { addTier, addUnknownTier } from '../roots/tier.ts';
import { inspectorOn } from '../stages/inspector.ts';
import {
  addCompilers,
  aidedBuild,
  needsLaterToolchain,
  provideLanguages,
  warnOfUnprovided,
  type Provided,
  type Used,
} from '../stages/languages/index.ts';
import { refuseStandIns } from '../stages/local-packages.ts';
import type { Run } from '../stages/run.ts';
import type { Lesson } from '../stages/dependencies/failure.ts';
import { keepFindings, recallFindings, withOthers } from '../stages/dependencies/findings.ts';
import { requestFor } from '../stages/dependencies/request.ts';
import { buildTask } from '../stages/compile/build.ts';
import { keptHere, onThisProcessor } from '../stages/compile/kept-here.ts';
import { pack, type Pack } from '../stages/pack/index.ts';
import { keepingProducts } from '../stages/compile/keeping.ts';
import { withRetries, type Tried } from '../stages/compile/retry.ts';
import { datesOn } from '../stages/source/release/dates.ts';
import { Source } from '../stages/source/source.ts';

export interface Described {
  /** With the toolchain and the rule's tools. */
  readonly root: Root;
  readonly source: Source;
  /** Or why the format cannot read the project yet. */
  readonly description: Description | NotMade;
  /** The names of its outputs, where they are known. */
  readonly fileNames?: string[];
}

export interface Ready extends Described {
  /** With the project's dependencies too. */
  readonly root: Root;
  /** The package files that the project brings. */
  readonly brought: LocalPackage[];
  /** What the stage before gave, for another attempt. */
  readonly described: Described;
  /** What searches have found, now or before, and the part of it that this run uses. */
  readonly known: readonly Finding[];
  readonly found: readonly Finding[];
  /** The languages' projects that the build concerns. */
  readonly uses: Used[];
}

export interface Packed extends Ready, Tried, Pack {
  readonly attempts: number;
  readonly provided: Provided[];
}

export function addToolchain(steps: Steps, based: Root, names: string[]): Promise<Root> {
  const request = {
    required: requirementsOf(names, 'the toolchain'),
    optional: requirementsOf(based.platform.manager.toolchainExtras ?? [], 'the toolchain'),
  };
  return addTier(steps, based, { role: 'toolchain', request });
}

/** Installs the tools, and lets the format read the project with them. */
export async function describe(run: Run): Promise<Described> {
  const { steps, plan } = run;
  const datesFor = datesOn(run);
  const based = await addBase(steps, { ...run.empty, expects: plan.toolchain });
  const source = new Source(run, await datesFor(based));
  let root = await addToolchain(steps, based, plan.toolchain);
  if (plan.ruleTools.length > 0)
    root = await addTier(steps, root, { role: 'rule-tools', request: { required: plan.ruleTools } });
  try {
    const description = await source.tell(await plan.describe(inspectorOn(run, source, root)));
    return { root, source, description, fileNames: description.fileNames };
  } catch (error) {
    if (error instanceof NotMade) return { root, source, description: error };
    throw error;
  }
}

/** `learned` is for an attempt after the first. */
export async function addDependencies(run: Run, described: Described, learned?: readonly Finding[]): Promise<Ready> {
  const [{ steps }, { root, description }] = [run, described];
  try {
    if (description instanceof NotMade) throw description;
    const known = learned ?? (description.search ? await recallFindings(run, root, description) : []);
    const { uses, ...tooled } = await addCompilers(
      run,
      root,
      description,
      known.filter((one) => one.learned),
    );
    const { request, found, unmatched } = await requestFor(
      run,
      tooled.root,
      described.source,
      tooled.description,
      known,
    );
    const more = await addTier(steps, tooled.root, { role: 'deps', request });
    refuseStandIns(installedBy(more), unmatched);
    return { ...described, root: more, brought: request.local ?? [], described, known, found, uses };
  } catch (error) {
    if (!(error instanceof NotMade)) throw error;
    const unknown = addUnknownTier(steps, root, { role: 'deps', request: { required: [] } }, error);
    return { ...described, root: unknown, brought: [], described, known: [], found: [], uses: [] };
  }
}

/** Makes the layers of the dependencies from the languages' registries. */
export async function addLanguages(run: Run, { root, source, description, uses }: Ready): Promise<Provided[]> {
  return description instanceof NotMade ? [] : provideLanguages({ run, root, source, description }, uses);
}

async function buildOn(
  run: Run,
  { root, source }: Ready,
  description: Description,
  provided: Provided[],
): Promise<Tried> {
  const { steps } = run;
  const [files, scan] = [await source.layer(), await run.scan()];
  const upstream = await source.upstream(root, description.upstream);
  const above = [...provided.flatMap(({ layers }) => layers), ...(upstream ? [upstream.layer] : [])];
  const taskOn = (on: Root, action: BuildAction): Task =>
    buildTask(run, above.reduce(withLayer, on), files, source.epoch, action);
  const history = description.build.withoutHistory ? undefined : await source.history(root);
  const aided = await aidedBuild(description.build, provided);
  const action = onThisProcessor({ ...aided, remarks: description.search?.guesses ? featuresOff : undefined }, scan);
  const asking = history && (await import('../stages/source/history/index.ts')).askingBuild;
  const tried = await withRetries(run, action, (one) =>
    keepingProducts(steps, keptHere(steps, asking ? asking(history, one, taskOn) : taskOn(root, one), scan)),
  );
  if (root.platform.triplet.builtOn && isMade(tried.built))
    await (await import('../check/cross.ts')).checkCrossBuilt(steps, root, tried.built);
  return tried;
}

const featuresOff = async (log: Buffer): Promise<string[]> =>
  (await import('../stages/dependencies/lacks.ts')).featuresOff(log, await loadSigns());

/** Builds, and tries again with more packages for as long as a failure names one that it may add. */
async function attempt(
  run: Run,
  ready: Ready,
  description: Description,
  lessons: Lesson[] = [],
): Promise<Omit<Packed, keyof Pack> & Pick<Pack, 'found'>> {
  let provided: Provided[] | undefined;
  try {
    provided = await addLanguages(run, ready);
    const tried = await buildOn(run, ready, description, provided);
    warnOfUnprovided(run, provided, 'built');
    return { ...ready, ...tried, provided, attempts: lessons.length + 1 };
  } catch (error) {
    if (!(error instanceof MplayerError)) throw error;
    if (await needsLaterToolchain(run, ready, provided, error)) {
      run.steps.journal.forgetAttempt();
      return attempt(run, await addDependencies(run, ready.described, ready.known), description, lessons);
    }
    if (error.code === 'nothing-installed' && description.inferred)
      error.hint = 'Say what to install under [files] in mplayer.toml, or give the commands as its build.script.';
    if (error.code !== 'build-failed') throw error;
    const { afterLessons, learnFrom } = await import('../stages/dependencies/failure.ts');
    const keep = (): Promise<void> => keepFindings(run, ready.described.root, description, ready.found);
    const more = [...lessons, await learnFrom(run, ready.root, description, error, lessons, keep)];
    run.steps.journal.forgetAttempt();
    const known = afterLessons(withOthers(ready.found, ready.known), more);
    return attempt(run, await addDependencies(run, ready.described, known), description, more);
  }
}

/** No package gets past this that holds a secret. */
export async function makePackages(run: Run, ready: Ready): Promise<Packed> {
  const packed = await buildAndPack(run, ready);
  if (isMade(packed.packages) && (await run.scan()).guarded)
    await (await import('../stages/secrets/guard.ts')).guard(run, packed, 'package');
  return packed;
}

async function buildAndPack(run: Run, first: Ready): Promise<Packed> {
  const { steps } = run;
  const { source, description } = first;
  if (description instanceof NotMade) {
    await source.layer();
    const built = steps.unknown('build', layersOf(first.root), description);
    const packages = steps.unknown('package', [built], description);
    return { ...first, built, triedWith: {}, packages, attempts: 0, provided: [] };
  }
  const ready = await attempt(run, first, description);
  const known = withOthers(ready.found, ready.known);
  const interpreters = ready.provided.flatMap(({ runtime }) => runtime);
  const packed = await pack(run, { ...ready, description, known, interpreters });
  if (description.search && isMade(ready.built))
    await keepFindings(run, first.described.root, description, packed.found);
  return { ...ready, ...packed };
}

/** The first two stages, for a command that wants the build root. */
export async function prepare(run: Run): Promise<Ready> {
  return addDependencies(run, await describe(run));
}
