import fs from 'node:fs';
import { join } from 'node:path';
import type { Finished } from '../../../layers/sandbox/run-job.ts';
import { keyOf, recipeOf, type Recipe } from '../../../layers/work/recipe.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import { digestOf } from '../../../store/digest.ts';
import { removeTree } from '../../../store/remove.ts';
import type { BuildAction } from '../../contracts/format.ts';
import { made, type Planned } from '../../engine/planned.ts';
import type { Task } from '../../engine/task.ts';
import { proxyEnv } from '../../net/url.ts';
import { layersOf, withOnlyPackages, type Root } from '../../roots/root.ts';
import { WRAPPER, openCompilerCache, type CompilerCache } from './compiler-cache/index.ts';
import type { Run } from '../run.ts';
import { actionFailed, warningsIn, withEpoch, type RunBuild } from '../action.ts';
import { relinkingOf } from './relinking.ts';
import { DIED } from './retry.ts';
import { copySource } from '../source/source.ts';

const HINT = 'Read the log. `mplayer shell --project` has the same environment, and --noclean keeps the root.';

/** Runs the build on a copy of the source, and keeps its result alone. */
export function buildTask(run: Run, root: Root, source: Planned, filesEpoch: number, bare: BuildAction): Task {
  const { steps, project, options } = run;
  const action = { ...bare, job: { ...withEpoch(bare.job, filesEpoch), network: options.network || undefined } };
  const epoch = Number(action.job.env!.SOURCE_DATE_EPOCH);
  const stack = layersOf(root);
  const id = options.incremental && digestOf(`workspace ${steps.name} ${project.identity}`);
  steps.journal.workspace = id;
  const incremental = (id && action.resumable) || undefined;
  // An incremental build must see the compiler itself read each file.
  const usesCache = options.compilerCache && !incremental;
  const recipeOn = (parents: Planned[]): Recipe =>
    recipeOf('build', parents, {
      architecture: root.platform.triplet.architecture,
      job: action.job,
      output: action.output,
      facts: action.facts,
      sourcePath: action.sourcePath,
      incremental,
      ...(usesCache && { facts: { ...action.facts, 'compiler cache': 'on' }, compilers: { script: WRAPPER } }),
      keeps: 'accounts',
      without: action.without,
      adopts: action.adopts,
    });
  const relinking = relinkingOf(run, action, [...layersOf(withOnlyPackages(root)), source]);
  let adopted: string[] = [];
  let remembered = {};
  let cache: CompilerCache | undefined;

  async function runBuild(work: Work, { resume, onAccess }: Parameters<RunBuild>[0] = {}): Promise<Finished> {
    const { runJob } = await import('../../../layers/sandbox/run-job.ts');
    const lowers = stack.map(made);
    const job = { ...action.job, files: { ...action.job.files, ...remembered } };
    let started = 0;
    const finished = await runJob(work, job, {
      stack: [...lowers, ...(relinking?.layers() ?? []), ...(cache?.stack ?? [])],
      binds: cache?.binds,
      cpu: root.platform.cpu,
      async prepare(upper) {
        fs.mkdirSync(join(upper, action.output));
        await (resume ? resume(upper) : copySource(made(source), join(upper, action.sourcePath)));
        if (!resume && epoch > filesEpoch)
          (await import('../source/release/redate.ts')).dateForward(join(upper, action.sourcePath), epoch, filesEpoch);
        await removeTree(...(action.without ?? []).map((path) => join(upper, action.sourcePath, path)));
        started = Date.now();
      },
      hostEnv: { ...(resume ? { RESUME: '1' } : {}), ...(action.job.network ? proxyEnv() : {}) },
      timeoutMs: options.timeoutMs,
      onAccess,
    });
    if (options.keepRoot)
      await (await import('./keep-root.ts')).keepRoot(run, work, [...lowers, { path: finished.upper }]);
    if (finished.status !== 0) return finished;
    if (action.adopts) adopted = (await import('./result.ts')).adoptStrays(finished.upper);
    if (action.keeps)
      await (await import('./products.ts')).gatherProducts(work, finished.upper, made(source), action.keeps, started);
    return finished;
  }

  async function runIncrementally(work: Work): Promise<Finished> {
    return (await import('./incremental/index.ts')).buildIncrementally(steps, work, {
      id: id!,
      setting: keyOf(recipeOn(stack)),
      afresh: options.incremental === 'afresh',
      source: made(source),
      action,
      run: (how) => runBuild(work, how),
    });
  }

  async function make(work: Work): Promise<Made> {
    remembered = await (await import('./remembered.ts')).rememberedFor(run, withOnlyPackages(root), action);
    if (usesCache) cache = await openCompilerCache(run, root, work);
    else if (options.compilerCache) steps.emit({ type: 'notice', text: 'an incremental build uses no compiler cache' });
    const { status, upper } = await (incremental ? runIncrementally(work) : runBuild(work));
    if (status !== 0 || isSpoilt(work.log.content().toString('latin1'), action)) {
      const error = await actionFailed('build', status, work, action.job, HINT);
      steps.journal.failure = { message: error.message, commands: (await import('./trail.ts')).commandsIn(upper) };
      throw error;
    }
    await relinking?.keep(upper, epoch);
    cache?.report();
    const said = [...((await action.remarks?.(work.log.content())) ?? []), ...warningsIn(upper)];
    const { takeResult } = await import('./result.ts');
    const { tree, warnings = [] } = await takeResult(work, upper, action, root.platform.manager.database);
    return { tree, warnings: [...said, ...adopted, ...warnings], epoch };
  }

  return {
    role: 'build',
    kind: incremental && 'incremental',
    recipe: recipeOn([...stack, source]),
    reads: [...stack, source],
    force: options.keepRoot ? '--noclean' : undefined,
    make,
  };
}

/** A project's script may go on after a failure, and end well. */
const isSpoilt = (log: string, { retries = [] }: BuildAction): boolean =>
  DIED.test(log) || retries.some((retry) => retry.isCalledFor(log, false));
