import fs from 'node:fs';
import { join } from 'node:path';
import { runJob } from '../../../layers/sandbox/run-job.ts';
import { recipeOf } from '../../../layers/work/recipe.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import { MplayerError } from '../../../store/error.ts';
import { runTool } from '../../../store/tool.ts';
import type { Action } from '../../contracts/format.ts';
import { made, type Planned } from '../../engine/planned.ts';
import type { Task } from '../../engine/task.ts';
import { layersOf, type Root } from '../../roots/root.ts';
import type { Run } from '../run.ts';
import { actionFailed, actionRecipe, takeOutput, withEpoch } from './action.ts';

/** The package step: it wraps the build's result, or passes on the packages that the build made itself. */
export function packageTask({ options }: Run, root: Root, built: Planned, epoch: number, bare?: Action): Task {
  if (!bare) return passOn(built);
  const action = { ...bare, job: withEpoch(bare.job, epoch) };
  const stack = [...layersOf(root), built];
  async function make(work: Work): Promise<Made> {
    const { status, upper } = await runJob(work, action.job, {
      stack: stack.map(made),
      cpu: root.platform.cpu,
      prepare: (folder) => fs.mkdirSync(join(folder, action.output)),
      timeoutMs: options.timeoutMs,
    });
    if (status !== 0) throw await actionFailed('package', status, work, action.job);
    const tree = takeOutput(work, upper, action.output);
    if (!tree) throw new MplayerError('package-failed', 'The package step made no package', { hint: 'Read the log.' });
    return { tree, epoch: made(built).epoch };
  }
  return { role: 'package', recipe: actionRecipe('package', root, stack, action), reads: stack, make };
}

function passOn(built: Planned): Task {
  async function make(work: Work): Promise<Made> {
    const { path, epoch } = made(built);
    await runTool('cp', ['--archive', '--link', '--', path, join(work.folder, 'result')]);
    return { tree: join(work.folder, 'result'), epoch, normalised: true };
  }
  return { role: 'package', recipe: recipeOf('package', [built], {}), reads: [built], make };
}
