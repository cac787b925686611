import fs from 'node:fs';
import { join } from 'node:path';
import { recipeOf } from '../../../layers/work/recipe.ts';
import { runJob } from '../../../layers/sandbox/run-job.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import { MplayerError } from '../../../store/error.ts';
import type { Layer } from '../../../store/store.ts';
import { runTool } from '../../../store/tool.ts';
import type { Action } from '../../contracts/format.ts';
import { actionFailed, actionRecipe, takeOutput } from './action.ts';
import type { Target } from '../../engine/target.ts';

/** The package step: it wraps the build's result, or passes on the packages that the build made itself. */
export function packageLayer(
  target: Target,
  stack: Layer[],
  build: Layer,
  action: Action | undefined,
  timeoutMs?: number,
): Promise<Layer> {
  if (!action) {
    const passOn = async (work: Work): Promise<Made> => {
      await runTool('cp', ['--archive', '--link', '--', build.path, join(work.folder, 'result')]);
      return { tree: join(work.folder, 'result'), epoch: build.epoch, normalised: true };
    };
    return target.step('package', { recipe: recipeOf('package', [build], {}), make: passOn });
  }
  const make = async (work: Work): Promise<Made> => {
    const prepare = (upper: string): void => fs.mkdirSync(join(upper, action.output));
    const { status, upper } = await runJob(work, action.job, {
      stack: [...stack, build],
      cpu: target.cpu,
      prepare,
      timeoutMs,
    });
    if (status !== 0) throw actionFailed('package', status, work, action.job);
    const tree = takeOutput(work, upper, action.output);
    if (!tree) throw new MplayerError('package-failed', 'The package step made no package', { hint: 'Read the log.' });
    return { tree, epoch: build.epoch };
  };
  return target.step('package', {
    recipe: actionRecipe('package', [...stack, build], target.triplet.architecture, action),
    make,
  });
}
