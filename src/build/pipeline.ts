/** The stages of a run: base → toolchain → deps → source → upstream → build → package. Each takes what the one before gives. */
import { MplayerError } from '../../store/error.ts';
import type { BuildAction, Description } from '../contracts/format.ts';
import type { LocalPackage } from '../contracts/manager.ts';
import type { Requirement } from '../contracts/request.ts';
import { NotMade, isMade, type Planned } from '../engine/planned.ts';
import type { Task } from '../engine/task.ts';
import { LOCK_FILE } from '../project/left-out.ts';
import { addBase } from '../roots/base.ts';
import { requestLines, requirementsOf } from '../roots/request.ts';
import { layersOf, withLayer, type Root } from '../roots/root.ts';
import { addTier, addUnknownTier } from '../roots/tier.ts';
import { inspectorOn } from './inspector.ts';
import { localPackages } from './local-packages.ts';
import type { Run } from './run.ts';
import { buildTask } from './tasks/build.ts';
import { keptHere, onThisProcessor } from './tasks/kept-here.ts';
import { packageTask } from './tasks/package.ts';
import { sourceOf, type Source } from './tasks/source.ts';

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
}

/** Installs the tools, and lets the format read the project with them. */
export async function describe(run: Run): Promise<Described> {
  const { steps, plan } = run;
  const given = epochFromEnvironment();
  const based = await addBase(steps, run.empty);
  const source = sourceOf(run, given ?? plan.epoch ?? epochOfBase(run, based));
  const toolchain = {
    required: requirementsOf(plan.toolchain, 'the toolchain'),
    optional: requirementsOf(based.platform.manager.toolchainExtras ?? [], 'the toolchain'),
  };
  let root = await addTier(steps, based, { role: 'toolchain', request: toolchain });
  if (plan.ruleTools.length > 0)
    root = await addTier(steps, root, { role: 'rule-tools', request: { required: plan.ruleTools } });
  try {
    const description = await plan.describe(inspectorOn(run, source, root));
    return { root, source, description, fileNames: description.fileNames };
  } catch (error) {
    if (error instanceof NotMade) return { root, source, description: error };
    throw error;
  }
}

export async function addDependencies(run: Run, described: Described): Promise<Ready> {
  const { steps, project, options, extra } = run;
  const { root, source, description } = described;
  if (description instanceof NotMade) {
    const unknown = addUnknownTier(steps, root, { role: 'deps', request: { required: [] } }, description);
    return { ...described, root: unknown, brought: [] };
  }
  const { required, optional, conflicts, local = [] } = description.dependencies;
  const brought = [...local, ...localPackages(steps.store, project, root.platform.triplet, steps.warn)];
  for (const { sha256 } of brought) steps.hold(sha256);
  const git = description.build.withoutHistory ? [] : await gitFor(run, root);
  const first = {
    required: [...required, ...extra],
    optional: [...((options.runtimeDepends && optional) || []), ...git],
    conflicts,
    local: brought,
  };
  const request = description.askAgain
    ? await (await import('./ask-again.ts')).wholeRequest(run, source, root, first, description.askAgain)
    : first;
  return { ...described, root: await addTier(steps, root, { role: 'deps', request }), brought };
}

/** git, for a build that asks it. A lock file decides for itself, so that it suits a checkout and a tarball alike. */
async function gitFor(run: Run, { lock }: Root): Promise<Requirement[]> {
  const [asked] = (await run.scan()).asked;
  const git = requirementsOf(['git'], asked ? `${asked.by}, which asks git` : LOCK_FILE);
  const [line] = requestLines({ required: [], optional: git });
  const wanted = lock ? lock.target.tiers.some(({ request }) => request.includes(line!)) : asked;
  return wanted ? git : [];
}

/** Returns the layer that has the packages in /output. */
export async function makePackages(run: Run, { root, source, description }: Ready): Promise<Planned> {
  const { steps } = run;
  const files = await source.layer();
  if (description instanceof NotMade)
    return steps.unknown('package', [steps.unknown('build', layersOf(root), description)], description);
  const scan = await run.scan();
  const { ignored } = scan;
  const upstream = await source.upstream(root, description.upstream);
  const taskOn = (on: Root, action: BuildAction): Task =>
    buildTask(run, upstream ? withLayer(on, upstream.layer) : on, files, source.epoch, action);
  const history = description.build.withoutHistory ? undefined : await source.history(root);
  const action = onThisProcessor(description.build, scan);
  const task = history
    ? (await import('./history/build.ts')).askingBuild(history, action, taskOn)
    : taskOn(root, action);
  const built = await steps.step(keptHere(steps, task, scan));
  if (ignored && isMade(built)) await (await import('./shipped/check.ts')).checkShipped(steps, root, built, ignored);
  return steps.step(packageTask(run, root, built, source.epoch, description.package));
}

/** The first two stages, for a command that wants the build root. */
export async function prepare(run: Run): Promise<Ready> {
  return addDependencies(run, await describe(run));
}

function epochFromEnvironment(): number | undefined {
  const text = process.env.SOURCE_DATE_EPOCH;
  if (!text) return undefined;
  if (/^\d{1,10}$/.test(text)) return Number(text);
  throw new MplayerError('bad-value', `SOURCE_DATE_EPOCH is "${text}", which is not a time`, {
    hint: 'Set it to seconds since 1970, or unset it.',
    usage: true,
  });
}

/** A base that is not made yet has no date. The last build's is the best guess. */
function epochOfBase({ steps }: Run, root: Root): number {
  const base = layersOf(root)[0]!;
  return isMade(base) ? base.epoch : (steps.journal.previousLayers('source')[0]?.epoch ?? 0);
}
