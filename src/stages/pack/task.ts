import fs from 'node:fs';
import { join } from 'node:path';
import { readFromStack } from '../../../layers/tree/stack.ts';
import { keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import { MplayerError } from '../../../store/error.ts';
import { lstat } from '../../../store/files.ts';
import { removeTree } from '../../../store/remove.ts';
import { runTool } from '../../../store/tool.ts';
import type { Action } from '../../contracts/format.ts';
import { RECURRING } from '../../contracts/script.ts';
import { made, type Planned } from '../../engine/planned.ts';
import type { Task } from '../../engine/task.ts';
import { layersOf, type Root } from '../../roots/root.ts';
import type { Run } from '../run.ts';
import { actionFailed, actionRecipe, takeOutput, warningsIn, withEpoch } from '../action.ts';

const MAX_RECURRING = 1 << 20;

/** Runs the action on the root and a tree that has install_root. */
async function pack(
  { steps, options }: Run,
  root: Root,
  work: Work,
  built: string,
  action: Action,
): Promise<{ tree: string; warnings: string[] }> {
  const { runJob } = await import('../../../layers/sandbox/run-job.ts');
  const lowers = layersOf(root).map(made);
  const { files, warnings = [], recurring } = (await action.completion?.run(lowers, built)) ?? {};
  const completed = { ...action.job, files: { ...action.job.files, ...files } };
  const memo =
    recurring && keyOf(actionRecipe('recurring', root, lowers, { ...action, job: completed }, { recurring }));
  const known = memo && (await steps.recall<string>(memo, false));
  const job = known ? { ...completed, files: { ...completed.files, recurring: known } } : completed;
  const { status, upper } = await runJob(work, job, {
    stack: [...lowers, { path: built }],
    cpu: root.platform.cpu,
    prepare: (folder) => fs.mkdirSync(join(folder, action.output)),
    timeoutMs: options.timeoutMs,
  });
  if (status !== 0) throw await actionFailed('package', status, work, job);
  const tree = takeOutput(work, upper, action.output);
  if (!tree) throw new MplayerError('package-failed', 'The package step made no package', { hint: 'Read the log.' });
  if (memo) {
    const answer = readFromStack([{ path: upper }], RECURRING.slice(1));
    if (answer && answer.length <= MAX_RECURRING) steps.store.putMemo(memo, answer.toString());
    steps.hold(memo);
  }
  return { tree, warnings: [...warnings, ...warningsIn(upper)] };
}

/** The package step: it wraps the build's result, or passes on the packages that the build made itself. */
export function packageTask(run: Run, root: Root, built: Planned, epoch: number, bare?: Action): Task {
  if (!bare) return passOn(built);
  const action = { ...bare, job: withEpoch(bare.job, epoch) };
  const stack = [...layersOf(root), built];
  async function make(work: Work): Promise<Made> {
    return { ...(await pack(run, root, work, made(built).path, action)), epoch: made(built).epoch };
  }
  return { role: 'package', recipe: actionRecipe('package', root, stack, action), reads: stack, make };
}

/** Packs on all that a build left in `upper`, and puts the packages there too. Returns the warnings. */
export async function packWithin(
  run: Run,
  root: Root,
  work: Work,
  upper: string,
  epoch: number,
  action: Action,
): Promise<string[]> {
  // A symlink in its place would lead to the host.
  if (!lstat(join(upper, 'install_root'))?.isDirectory()) return [];
  const { tree, warnings } = await pack(run, root, work, upper, { ...action, job: withEpoch(action.job, epoch) });
  await removeTree(join(upper, action.output));
  fs.renameSync(join(tree, action.output), join(upper, action.output));
  return warnings;
}

function passOn(built: Planned): Task {
  async function make(work: Work): Promise<Made> {
    const { path, epoch } = made(built);
    await runTool('cp', ['--archive', '--link', '--', path, join(work.folder, 'result')]);
    return { tree: join(work.folder, 'result'), epoch, normalised: true };
  }
  return { role: 'package', recipe: recipeOf('package', [built], {}), reads: [built], make };
}
