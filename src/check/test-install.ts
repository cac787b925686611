/** The test-install step: install the finished packages on the bare base, run a command, and remove them. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../../layers/sandbox/job.ts';
import type { Stack } from '../../layers/tree/stack.ts';
import { recipeOf } from '../../layers/work/recipe.ts';
import type { Work } from '../../layers/work/work.ts';
import { MplayerError } from '../../store/error.ts';
import { PACKAGES, type LocalPackage, type Change, type Package } from '../contracts/manager.ts';
import { made, type Planned } from '../engine/planned.ts';
import type { Steps } from '../engine/steps.ts';
import { inOrder, rowsOf } from '../roots/install-task.ts';
import { withIndex } from '../roots/package-index.ts';
import { storeLocalPackage } from '../roots/request.ts';
import { resolve, Unmet } from '../roots/resolve.ts';
import { layersOf, namesInBase, toolsOf, withOnly, type Root } from '../roots/root.ts';
import { outputsOf, handoverOf, requireInstallable } from './packages.ts';

/** Returns the solver's answer for a set of package files, or its error when they cannot be installed together. */
export type Attempt<Answer> = (files: LocalPackage[]) => Promise<Answer | Error>;

/** The search for the files that one package needs grows quickly, and each attempt runs the solver. */
const MOST_ATTEMPTS = 40;

function* subsets<Item>(items: Item[], size: number): Generator<Item[]> {
  if (size === 0) return yield [];
  for (const [place, item] of items.entries())
    for (const rest of subsets(items.slice(place + 1), size - 1)) yield [item, ...rest];
}

/** Installs `wanted` with as few of `spare` as will do, so that an undeclared one is not there by luck. */
async function withFewest<Answer>(
  attempt: Attempt<Answer>,
  wanted: LocalPackage[],
  spare: LocalPackage[],
): Promise<Answer | Error> {
  const alone = await attempt(wanted);
  if (!(alone instanceof Error) || spare.length === 0) return alone;
  let best = await attempt([...wanted, ...spare]);
  if (!(best instanceof Error)) {
    let kept = spare;
    for (const file of spare) {
      const fewer = kept.filter((other) => other !== file);
      const answer = await attempt([...wanted, ...fewer]);
      if (!(answer instanceof Error)) [best, kept] = [answer, fewer];
    }
    return best;
  }
  // Some of the spare ones may conflict with each other.
  let attempts = 0;
  for (let size = 1; size < spare.length; size++) {
    for (const some of subsets(spare, size)) {
      if (attempts++ === MOST_ATTEMPTS) return alone;
      const answer = await attempt([...wanted, ...some]);
      if (!(answer instanceof Error)) return answer;
    }
  }
  return alone;
}

/**
 * One answer for all the built packages where they go together, else one for each. `brought` are the project's local
 * packages. Throws for a package that cannot be installed at all.
 */
export async function installSets<Answer>(
  attempt: Attempt<Answer>,
  built: LocalPackage[],
  brought: LocalPackage[],
): Promise<Answer[]> {
  const together = await withFewest(attempt, built, brought);
  if (!(together instanceof Error)) return [together];
  if (built.length === 1) throw together;
  const answers: Answer[] = [];
  for (const file of built) {
    const answer = await withFewest(attempt, [file], [...built.filter((other) => other !== file), ...brought]);
    if (answer instanceof Error) throw answer;
    answers.push(answer);
  }
  return answers;
}

export interface InstallTest {
  /** The package step's layer. */
  packages: Planned;
  /** The project's local packages. Each is installed only when a dependency asks for it. */
  brought: LocalPackage[];
  /** Those that are installed in any case, in place of the repository's. */
  along: LocalPackage[];
  command?: string;
  timeoutMs?: number;
}

/** One root's life, as plain data. */
interface Trial {
  packages: Package[];
  install: Job;
  command?: Job;
  remove?: Job;
}

const FAILURES = {
  install: ['Installing the packages', 'Read the log. An install script may use only what the package depends on.'],
  command: ['The test command', 'Read the log. If a library or a program is missing, declare it as a dependency.'],
  remove: ['Removing the packages', "Read the log, and correct the package's removal scripts."],
} as const;

function failed(message: string, hint: string): MplayerError {
  return new MplayerError('test-install-failed', message, { hint });
}

/** Its layer is empty: that it exists says that the test passed. */
export async function testInstall(steps: Steps, buildRoot: Root, test: InstallTest): Promise<void> {
  const { manager, triplet } = buildRoot.platform;
  const handover = await handoverOf(buildRoot.platform);
  const outputs = await outputsOf(steps, test.packages);
  const names = outputs.map(({ name }) => name);
  requireInstallable(handover, names, '--test-install');
  const built = outputs
    .filter(({ name }) => handover.installable.test(name))
    .map(({ name, file }) => storeLocalPackage(steps.store, name, file));
  const root = await withIndex(steps, withOnly(buildRoot, 'base'));
  const changes = await installSets((files) => solve(steps, root, [...files, ...test.along]), built, test.brought);
  for (const { sha256 } of changes.flatMap(({ install }) => install)) steps.hold(sha256);

  // The root cannot do without a package of the base, so a rebuilt one stays.
  const inBase = new Set(namesInBase(root));
  const trials = changes.map(inOrder).map((change): Trial => {
    const removed = change.install
      .filter(({ name, sha256 }) => !inBase.has(name) && built.some((file) => file.sha256 === sha256))
      .map(({ name }) => name);
    return {
      packages: change.install,
      install: manager.installJob(change),
      command: test.command === undefined ? undefined : { script: 'exec /bin/sh -c "$1"', args: [test.command] },
      remove: removed.length > 0 ? handover.removeJob(removed) : undefined,
    };
  });
  const parents = [...layersOf(root), test.packages];
  await steps.step({
    role: 'test-install',
    recipe: recipeOf('test-install', parents, {
      architecture: triplet.architecture,
      trials: trials.map((trial) => ({ ...trial, packages: rowsOf(trial.packages) })),
      scriptFailure: handover.scriptFailure?.source,
      facts: { 'test command': test.command },
    }),
    reads: [...parents, ...toolsOf(root)],
    async make(work) {
      for (const trial of trials) await runTrial(steps, root, work, trial, test.timeoutMs);
      return { tree: fs.mkdtempSync(join(work.folder, 'empty')), epoch: made(test.packages).epoch };
    },
  });
}

async function solve(steps: Steps, root: Root, local: LocalPackage[]): Promise<Change | Error> {
  try {
    return (await resolve(steps, root, { required: [], local })).change;
  } catch (error) {
    if (!(error instanceof Unmet)) throw error;
    const message = error.local ? `Cannot install ${error.local.names.join(', ')}: ${error.local.why}` : error.message;
    return failed(message, `Check the names and versions of the package's run-time dependencies for ${steps.name}.`);
  }
}

async function runTrial(steps: Steps, root: Root, work: Work, trial: Trial, timeoutMs?: number): Promise<void> {
  const { scriptFailure } = await handoverOf(root.platform);
  const { stagePackages } = await import('../roots/fetch-packages.ts');
  const { runJob } = await import('../../layers/sandbox/run-job.ts');
  const { folder, epoch } = await stagePackages(steps, root, work, trial.packages);
  const base = made(layersOf(root)[0]!);
  let stack: Stack = [base];
  for (const phase of ['install', 'command', 'remove'] as const) {
    const job = trial[phase];
    if (!job) continue;
    const logged = work.log.content().length;
    const { status, upper } = await runJob(work, job, {
      stack,
      cpu: root.platform.cpu,
      binds: phase === 'install' ? [{ host: folder, guest: PACKAGES }] : [],
      hostEnv: { SOURCE_DATE_EPOCH: String(Math.max(epoch, base.epoch)) },
      timeoutMs,
    });
    const [what, hint] = FAILURES[phase];
    const complaint =
      phase === 'command' ? undefined : scriptFailure?.exec(work.log.content().toString('utf8', logged));
    if (complaint) throw failed(`${what} failed: ${complaint[0]}`, hint);
    if (status !== 0) throw failed(`${what} failed with status ${status}`, hint);
    stack = [...stack, { path: upper }];
  }
}
