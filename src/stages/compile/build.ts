import fs from 'node:fs';
import { join } from 'node:path';
import type { Finished } from '../../../layers/sandbox/run-job.ts';
import { toText } from '../../../layers/tree/entry.ts';
import { scanTree } from '../../../layers/tree/scan.ts';
import { keyOf, type Recipe } from '../../../layers/work/recipe.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import { digestOf } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import { removeTree } from '../../../store/remove.ts';
import type { BuildAction } from '../../contracts/format.ts';
import { made, type Planned } from '../../engine/planned.ts';
import type { Task } from '../../engine/task.ts';
import { proxyEnv } from '../../net/url.ts';
import { layersOf, withOnlyPackages, type Root } from '../../roots/root.ts';
import { someOf } from '../../text/words.ts';
import { WRAPPER, openCompilerCache, type CompilerCache } from './compiler-cache/index.ts';
import type { Run } from '../run.ts';
import {
  WORK_FOLDERS,
  actionFailed,
  actionRecipe,
  takeOutput,
  warningsIn,
  withEpoch,
  type RunBuild,
} from '../action.ts';
import { ACCOUNT_FILES, keepAccounts } from './accounts.ts';
import { packWithin } from '../pack/task.ts';
import { DIED } from './retry.ts';
import { copySource } from '../source/source.ts';

/** Where a build may write without meaning to install anything. */
const SCRATCH =
  /^(tmp|run|root|home|\.cargo|nonexistent|var\/(tmp|cache|log)|etc\/(hosts|resolv\.conf|ld\.so\.cache))(\/|$)|\/__pycache__\//;

/** Runs the build on a copy of the source, and keeps its result alone. */
export function buildTask(run: Run, root: Root, source: Planned, epoch: number, bare: BuildAction): Task {
  const { steps, project, options } = run;
  const action = { ...bare, job: { ...withEpoch(bare.job, epoch), network: options.network || undefined } };
  const stack = layersOf(root);
  const id = options.incremental && digestOf(`workspace ${steps.name} ${project.identity}`);
  steps.journal.workspace = id;
  const incremental = (id && action.resumable) || undefined;
  // An incremental build must see the compiler itself read each file.
  const usesCache = options.compilerCache && !incremental;
  const recipeOn = (parents: Planned[]): Recipe =>
    actionRecipe('build', root, parents, action, {
      sourcePath: action.sourcePath,
      incremental,
      ...(usesCache && { facts: { ...action.facts, 'compiler cache': 'on' }, compilers: { script: WRAPPER } }),
      keeps: 'accounts',
      without: action.without,
      pack: action.pack && actionRecipe('package', root, [], action.pack),
    });
  let packWarnings: string[] = [];
  let remembered = {};
  let cache: CompilerCache | undefined;

  async function runBuild(work: Work, { resume, onAccess }: Parameters<RunBuild>[0] = {}): Promise<Finished> {
    const { runJob } = await import('../../../layers/sandbox/run-job.ts');
    const lowers = stack.map(made);
    const job = { ...action.job, files: { ...action.job.files, ...remembered } };
    const finished = await runJob(work, job, {
      stack: [...lowers, ...(cache?.stack ?? [])],
      binds: cache?.binds,
      cpu: root.platform.cpu,
      async prepare(upper) {
        fs.mkdirSync(join(upper, action.output));
        await (resume ? resume(upper) : copySource(made(source), join(upper, action.sourcePath)));
        await removeTree(...(action.without ?? []).map((path) => join(upper, action.sourcePath, path)));
      },
      hostEnv: { ...(resume ? { RESUME: '1' } : {}), ...(action.job.network ? proxyEnv() : {}) },
      timeoutMs: options.timeoutMs,
      onAccess,
    });
    if (options.keepRoot)
      await (await import('./keep-root.ts')).keepRoot(run, work, [...lowers, { path: finished.upper }]);
    if (action.pack && finished.status === 0)
      packWarnings = await packWithin(run, root, work, finished.upper, epoch, action.pack);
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
    if (status !== 0 || isSpoilt(work.log.content().toString('latin1'), action))
      throw await actionFailed('build', status, work, action.job);
    cache?.report();
    const said = [...((await action.remarks?.(work.log.content())) ?? []), ...warningsIn(upper)];
    const { tree, warnings = [] } = await takeResult(work, upper, action, root.platform.manager.database);
    return { tree, warnings: [...said, ...warnings, ...packWarnings], epoch };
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

async function takeResult(
  work: Work,
  upper: string,
  action: BuildAction,
  database: string[],
): Promise<Pick<Made, 'tree' | 'warnings'>> {
  const tree = takeOutput(work, upper, action.output);
  await removeTree(...[...WORK_FOLDERS, action.output].map((name) => join(upper, name)));
  const strays = action.output === 'install_root' ? strayFiles(upper, database) : [];
  if (!tree) throw nothingInstalled(action, strays);
  if (action.output === 'install_root') keepAccounts(upper, tree);
  const warnings =
    strays.length > 0 ? [`installed outside /install_root, and so not in the package: ${someOf(strays, 20)}`] : [];
  return { tree, warnings };
}

function strayFiles(upper: string, database: string[]): string[] {
  const files = [...scanTree(upper)].filter(
    ({ type, path }) => type !== 'directory' && type !== 'whiteout' && !SCRATCH.test(path) && !ACCOUNT_FILES.test(path),
  );
  return files
    .map(({ path }) => `/${toText(path)}`)
    .filter((path) => !database.some((folder) => path.startsWith(`/${folder}/`)));
}

function nothingInstalled(action: BuildAction, strays: string[]): MplayerError {
  if (action.output === 'output')
    return new MplayerError('nothing-installed', 'The build made no package', { hint: 'Read the log.' });
  return new MplayerError(
    'nothing-installed',
    `The build installed nothing in /install_root${strays.length > 0 ? `, but it wrote ${someOf(strays)}` : ''}`,
    { hint: 'The install target must honour DESTDIR, and a multipackager.sh must install under its first argument.' },
  );
}
