/** The stages of a run: base → toolchain → deps → languages → source → upstream → build → files → package. Each takes what the one before gives. */
import { MplayerError, hasCode } from '../../store/error.ts';
import type { ReportedFeature } from '../contracts/feature.ts';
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
import { announce } from '../stages/announce.ts';
import { isHidden, withFeatures, type Stage } from '../stages/features/apply.ts';
import { NO_FEATURES, featuresFor, type Features } from '../stages/features/index.ts';
import { reportFeatures } from '../stages/features/report.ts';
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
import { someOf } from '../text/words.ts';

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
  /** Its optional features. `description` has them, and that of `described` has not. */
  readonly chosen: Features;
  /** The languages' projects that the build concerns. */
  readonly uses: Used[];
}

export interface Packed extends Ready, Tried, Pack {
  attempts: number;
  looks: number;
  readonly reported: ReportedFeature[];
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

async function install(
  run: Run,
  { root, source }: Described,
  description: Description,
  known: readonly Finding[],
): Promise<Pick<Ready, 'root' | 'brought' | 'found' | 'uses'>> {
  const learned = known.filter((one) => one.learned);
  const { uses, ...tooled } = await addCompilers(run, root, description, learned);
  const { request, found, unmatched } = await requestFor(run, tooled.root, source, tooled.description, known);
  const more = await addTier(run.steps, tooled.root, { role: 'deps', request });
  refuseStandIns(installedBy(more), unmatched);
  return { root: more, brought: request.local ?? [], found, uses };
}

/** `learned` is for an attempt after the first, and `dropped` are the features that it does without. */
export async function addDependencies(
  run: Run,
  described: Described,
  learned?: readonly Finding[],
  dropped: string[] = [],
): Promise<Ready> {
  const [{ steps }, { root, source, description }] = [run, described];
  try {
    if (description instanceof NotMade) throw description;
    const recalled = learned ?? (description.search ? await recallFindings(run, root, description) : []);
    const aside: Stage['install'] = (...given) => install({ ...run, steps: steps.aside() }, described, ...given);
    const chosen = await featuresFor({ run, root, source, description, install: aside }, recalled, dropped);
    const [featured, known] = [withFeatures(description, chosen.features), withOthers(recalled, chosen.found)];
    const installed = await install(run, described, featured, known);
    return { ...described, ...installed, description: featured, described, known, chosen };
  } catch (error) {
    if (!(error instanceof NotMade)) throw error;
    const unknown = addUnknownTier(steps, root, { role: 'deps', request: { required: [] } }, error);
    return { ...described, root: unknown, brought: [], described, known: [], found: [], uses: [], chosen: NO_FEATURES };
  }
}

/** Makes the layers of the dependencies from the languages' registries. */
export async function addLanguages(run: Run, { root, source, description, uses }: Ready): Promise<Provided[]> {
  return description instanceof NotMade ? [] : provideLanguages({ run, root, source, description }, uses);
}

async function buildOn(
  run: Run,
  { root, source, chosen }: Ready,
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
  const action = onThisProcessor(
    { ...aided, remarks: description.search?.guesses && !chosen.isWhole ? featuresOff : undefined },
    scan,
  );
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

type Attempted = Ready & Tried & Pick<Packed, 'provided'>;

/** What a run has spent on its build. */
type Tally = Pick<Packed, 'attempts' | 'looks'>;

/** Builds, and tries again with more packages for as long as a failure names one that it may add. */
async function attempt(run: Run, ready: Ready, tally: Tally, lessons: Lesson[] = []): Promise<Attempted> {
  const [description, { features, looks }] = [ready.description as Description, ready.chosen];
  const dropped = features.filter(({ off }) => off === 'broke').map(({ need }) => need);
  const again = async (known: readonly Finding[], more: Lesson[]): Promise<Attempted> => {
    run.steps.journal.forgetAttempt();
    return attempt(run, await addDependencies(run, ready.described, known, dropped), tally, more);
  };
  let provided: Provided[] | undefined;
  tally.attempts++;
  tally.looks += looks;
  try {
    provided = await addLanguages(run, ready);
    const tried = await buildOn(run, ready, description, provided);
    warnOfUnprovided(run, provided, 'built');
    return { ...ready, ...tried, provided };
  } catch (error) {
    if (!(error instanceof MplayerError)) throw error;
    if (await needsLaterToolchain(run, ready, provided, error)) {
      tally.attempts--;
      return again(ready.known, lessons);
    }
    if (error.code === 'nothing-installed' && description.inferred)
      error.hint = 'Say what to install under [files] in mplayer.toml, or give the commands as its build.script.';
    if (error.code !== 'build-failed') throw error;
    const { afterLessons, learnFrom } = await import('../stages/dependencies/failure.ts');
    const keep = async (): Promise<void> => (dropped.length > 0 ? undefined : keepFor(run, ready, ready.found));
    const lesson = await learnFrom(run, ready.root, description, error, lessons, keep, features.filter(isHidden));
    const more = [...lessons, lesson];
    return again(afterLessons(withOthers(ready.found, ready.known), more), more);
  }
}

const keepFor = (run: Run, { described }: Ready, found: readonly Finding[]): Promise<void> =>
  keepFindings(run, described.root, described.description as Description, found);

/** Builds with all the features, or else without those that are to blame. */
async function attemptFeatures(run: Run, first: Ready, tally: Tally): Promise<Attempted> {
  const { features, broken } = first.chosen;
  try {
    return await attempt(run, first, tally);
  } catch (error) {
    if (!broken || !hasCode(error, 'build-failed')) throw error;
    const { journal, store, session } = run.steps;
    const without = async (dropped: string[], counted = tally): Promise<Attempted> => {
      journal.forgetAttempt();
      return attempt(run, await addDependencies(run, first.described, undefined, dropped), counted);
    };
    const { culpritsOf } = await import('../stages/features/drop.ts');
    const culprits = await culpritsOf(error as MplayerError, features, (dropped) => {
      run.steps.notice(`the build fails, so it is tried without ${someOf(dropped)}`);
      return without(dropped);
    }).catch(async (thrown: unknown) => {
      // The root to look around in is that of the error.
      if (thrown === error && run.options.keepRoot) await without([]);
      throw thrown;
    });
    // That build has been made, and only its place in the journal is to be had.
    const attempted = await without(culprits, { ...tally });
    store.putMemo(broken, culprits);
    session.remote?.sendMemo(broken, culprits);
    return attempted;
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
  const tally = { attempts: 0, looks: 0 };
  if (description instanceof NotMade) {
    await source.layer();
    const built = steps.unknown('build', layersOf(first.root), description);
    const packages = steps.unknown('package', [built], description);
    return { ...first, built, triedWith: {}, packages, ...tally, reported: [], provided: [] };
  }
  const ready = await attemptFeatures(run, first, tally);
  const reported = isMade(ready.built)
    ? await reportFeatures(steps, ready, description.search, ready.chosen.features)
    : [];
  const known = withOthers(ready.found, ready.known);
  const interpreters = ready.provided.flatMap(({ runtime }) => runtime);
  const packed = await pack(run, { ...ready, description: ready.description as Description, known, interpreters });
  if (description.search && isMade(ready.built)) await keepFor(run, first, packed.found);
  return { ...ready, ...packed, ...tally, reported };
}

/** Tells what is inferred of a project, and makes its packages. */
export async function packagesOf(run: Run, described: Described): Promise<Packed> {
  const { inferred } = described.description instanceof NotMade ? {} : described.description;
  if (inferred) announce(run, described.root, inferred);
  return makePackages(run, await addDependencies(run, described));
}

/** The first two stages, for a command that wants the build root. */
export async function prepare(run: Run): Promise<Ready> {
  return addDependencies(run, await describe(run));
}
