import { join } from 'node:path';
import type { Context, Result } from '../syntax/command.ts';
import type { Driver } from '../../pipeline/each-triplet.ts';
import { outputsOf } from '../../stages/outputs.ts';
import { makePackages, prepare, type Packed } from '../../pipeline/pipeline.ts';
import type { Outcome, Run } from '../../stages/run.ts';
import { isMade } from '../../engine/planned.ts';
import { Predicting } from '../../engine/ways/predicting.ts';
import { forEachTriplet, targetsResult, titleOf } from './project-command.ts';

async function foresee(run: Run, { packages: layer }: Packed): Promise<Outcome> {
  const outputs = isMade(layer) ? await outputsOf(run.steps, layer) : [];
  const packages = outputs.map(({ name }) => join(run.folder, name));
  return { status: run.steps.journal.allCached() ? 'cached' : 'stale', packages };
}

/** Says what a build would reuse and redo. It fetches nothing, installs nothing and records nothing. */
export async function predict(context: Context, folder: string): Promise<Result> {
  const session = await context.session();
  const emit: Context['emit'] = (event) =>
    event.type === 'step-start' || event.type === 'step-end' ? undefined : context.emit(event);
  const quiet = { ...context, session: async () => ({ ...session, emit }) };
  const options = { way: Predicting, record: 'never', pulls: 'known' } as const;
  const drive: Driver = async (run) => foresee(run, await makePackages(run, await prepare(run)));
  const targets = await forEachTriplet(quiet, [folder, ...context.args.words], options, drive, { each: foresee });
  const text = targets.flatMap((target) => [
    `${titleOf(target)}: ${target.status}`,
    ...target.steps.map(({ name, cached, reason }) => `  ${name.padEnd(9)} ${cached ? 'reuse' : `redo   ${reason}`}`),
  ]);
  return targetsResult(targets, text);
}
