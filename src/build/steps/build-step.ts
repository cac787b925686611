import fs from 'node:fs';
import { join } from 'node:path';
import { toText } from '../../../layers/tree/entry.ts';
import { keyOf, type Recipe } from '../../../layers/work/recipe.ts';
import { runJob } from '../../../layers/sandbox/run-job.ts';
import { scanTree } from '../../../layers/tree/scan.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import type { Digest } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import { removeTree } from '../../../store/remove.ts';
import type { Layer } from '../../../store/store.ts';
import type { BuildAction } from '../../contracts/format.ts';
import { proxyEnv } from '../../net/url.ts';
import { someOf } from '../../text/words.ts';
import { actionFailed, actionRecipe, takeOutput } from './action.ts';
import { copySource } from './source-step.ts';
import type { Target } from '../../engine/target.ts';
import { WORK_FOLDERS, Workspace } from './workspace.ts';

export interface BuildSettings {
  timeoutMs?: number;
  /** The workspace's id, for an incremental build. */
  workspace?: Digest;
  /** Called with the root's layers after the build, failed or not. */
  keepRoot?: (work: Work, stack: { path: string }[]) => Promise<void>;
}

/** Where a build may write without meaning to install anything. */
const SCRATCH =
  /^(tmp|run|root|home|nonexistent|var\/(tmp|cache|log|lib\/(dpkg|rpm|pacman))|usr\/lib\/sysimage|etc\/(hosts|resolv\.conf|ld\.so\.cache))(\/|$)|\/__pycache__\//;

/** A fault in the source, which a fresh build would only find again. */
const COMPILER_ERROR = /^\S+:\d+(:\d+)?: (fatal )?error\b/m;

function strayFiles(upper: string): string[] {
  const files = [...scanTree(upper)].filter(
    ({ type, path }) => type !== 'directory' && type !== 'whiteout' && !SCRATCH.test(path),
  );
  return files.map(({ path }) => `/${toText(path)}`);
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

/** Runs the build on a copy of the source, and keeps its result alone. */
export function buildLayer(
  target: Target,
  stack: Layer[],
  source: Layer,
  action: BuildAction,
  settings: BuildSettings,
): Promise<Layer> {
  const incremental = action.resumable && settings.workspace !== undefined;
  const inputs = { sourcePath: action.sourcePath, incremental: incremental || undefined };
  const recipeOn = (parents: Layer[]): Recipe =>
    actionRecipe('build', parents, target.triplet.architecture, action, inputs);

  async function build(work: Work, workspace?: Workspace): Promise<Made> {
    const prepare = async (upper: string): Promise<void> => {
      fs.mkdirSync(join(upper, action.output));
      if (!workspace?.resume(upper)) await copySource(source, join(upper, action.sourcePath));
    };
    const hostEnv = { ...(workspace?.resumes ? { RESUME: '1' } : {}), ...(action.job.network ? proxyEnv() : {}) };
    const { status, upper } = await runJob(work, action.job, {
      stack,
      cpu: target.cpu,
      prepare,
      hostEnv,
      timeoutMs: settings.timeoutMs,
    });
    await settings.keepRoot?.(work, [...stack, { path: upper }]);
    await workspace?.save(upper, status === 0);
    if (status !== 0 && workspace?.resumes && !COMPILER_ERROR.test(work.log.tail(200))) {
      target.emit({ type: 'notice', text: 'building afresh: the build failed on what the last one left' });
      workspace.abandon();
      return build(work, workspace);
    }
    if (status !== 0) throw actionFailed('build', status, work, action.job);
    const tree = takeOutput(work, upper, action.output);
    await removeTree(...[...WORK_FOLDERS, action.output].map((name) => join(upper, name)));
    const strays = action.output === 'install_root' ? strayFiles(upper) : [];
    if (!tree) throw nothingInstalled(action, strays);
    const warnings =
      strays.length > 0 ? [`installed outside /install_root, and so not in the package: ${someOf(strays, 20)}`] : [];
    return { tree, epoch: source.epoch, warnings };
  }

  const make = (work: Work): Promise<Made> =>
    incremental
      ? Workspace.with(target, settings.workspace!, keyOf(recipeOn(stack)), source, action, (workspace) =>
          build(work, workspace),
        )
      : build(work);
  return target.step(
    'build',
    { recipe: recipeOn([...stack, source]), make },
    { force: settings.keepRoot && '--noclean' },
  );
}
