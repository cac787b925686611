/** The test-install step: install the finished packages on the bare base, run a command, and remove them. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../../../layers/sandbox/job.ts';
import { recipeOf, type Recipe } from '../../../layers/work/recipe.ts';
import type { Stack } from '../../../layers/tree/stack.ts';
import type { Work } from '../../../layers/work/work.ts';
import { MplayerError, hasCode } from '../../../store/error.ts';
import type { Layer } from '../../../store/store.ts';
import { PACKAGES, type Change, type LocalPackage, type Package } from '../../contracts/manager.ts';
import { outputsOf } from './deliver.ts';
import { packageRows } from '../../engine/explain.ts';
import { rowsOf } from '../../roots/install-step.ts';
import { resolve } from '../../roots/resolve.ts';
import type { Target } from '../../engine/target.ts';
import { storeLocalPackage } from '../local-packages.ts';
import type { Handover } from '../../contracts/handover.ts';
import { installSets } from './install-sets.ts';
import { kindOf } from './kinds.ts';

export interface InstallTest {
  base: Layer;
  /** The package step's layer. */
  packages: Layer;
  /** The project's local packages. Each is installed only when a dependency asks for it. */
  brought: LocalPackage[];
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

async function solve(target: Target, base: Layer, local: LocalPackage[]): Promise<Change | Error> {
  try {
    return await resolve(target, [base], { required: [], local });
  } catch (error) {
    if (!hasCode(error, 'unmet-dependency')) throw error;
    return failed(
      (error as Error).message.replace('the local ', ''),
      `Check the names and versions of the package's run-time dependencies for ${target.name}.`,
    );
  }
}

async function runTrial(
  target: Target,
  work: Work,
  { base, timeoutMs }: InstallTest,
  { scriptFailure }: Handover,
  trial: Trial,
): Promise<void> {
  const [{ stagePackages }, { runJob }] = await Promise.all([
    import('../../roots/fetch-packages.ts'),
    import('../../../layers/sandbox/run-job.ts'),
  ]);
  const { folder, epoch } = await stagePackages(target, work, trial.packages);
  let stack: Stack = [base];
  for (const phase of ['install', 'command', 'remove'] as const) {
    const job = trial[phase];
    if (!job) continue;
    const logged = work.log.content().length;
    const { status, upper } = await runJob(work, job, {
      stack,
      cpu: target.cpu,
      binds: phase === 'install' ? [{ host: folder, guest: PACKAGES }] : [],
      hostEnv: { SOURCE_DATE_EPOCH: String(Math.max(epoch, base.epoch)) },
      timeoutMs,
    });
    const [what, hint] = FAILURES[phase];
    if (status !== 0) throw failed(`${what} failed with status ${status}`, hint);
    const complaint =
      phase === 'command' ? undefined : scriptFailure?.exec(work.log.content().toString('utf8', logged));
    if (complaint) throw failed(`${what} failed: ${complaint[0]}`, hint);
    stack = [...stack, { path: upper }];
  }
}

/** Its layer is empty: that it exists says that the test passed. */
export async function testInstall(target: Target, test: InstallTest): Promise<void> {
  const { store, journal, manager } = target;
  const outputs = outputsOf(test.packages);
  const kind = kindOf(
    outputs.map(({ name }) => name),
    '--test-install',
  );
  const handover = await kind.load();
  const built = outputs
    .filter(({ name }) => kind.pattern.test(name))
    .map(({ name, file }) => storeLocalPackage(store, name, file));
  const changes = await installSets((files) => solve(target, test.base, files), built, test.brought);
  for (const { sha256 } of changes.flatMap(({ install }) => install)) journal.holds.add(sha256);

  // The root cannot do without a package of the base, so a rebuilt one stays.
  const baseRecipe: Recipe | undefined = journal.done.find(({ role }) => role === 'base')?.recipe;
  const inBase = new Set(packageRows(baseRecipe).map(([name]) => name));
  const trials = changes.map((change): Trial => {
    const packages = change.install.toSorted((a, b) => (a.name + a.architecture < b.name + b.architecture ? -1 : 1));
    const names = packages
      .filter(({ name, sha256 }) => !inBase.has(name) && built.some((file) => file.sha256 === sha256))
      .map(({ name }) => name);
    return {
      packages,
      install: manager.installJob({ install: packages, remove: change.remove.toSorted() }),
      command: test.command === undefined ? undefined : { script: 'exec /bin/sh -c "$1"', args: [test.command] },
      remove: names.length > 0 ? handover.removeJob(names) : undefined,
    };
  });
  const recipe = recipeOf('test-install', [test.base, test.packages], {
    architecture: target.triplet.architecture,
    trials: trials.map((trial) => ({ ...trial, packages: rowsOf(trial.packages) })),
    scriptFailure: handover.scriptFailure?.source,
    facts: { 'test command': test.command },
  });
  await target.step('test-install', {
    recipe,
    async make(work) {
      for (const trial of trials) await runTrial(target, work, test, handover, trial);
      return { tree: fs.mkdtempSync(join(work.folder, 'empty')), epoch: test.packages.epoch };
    },
  });
}
