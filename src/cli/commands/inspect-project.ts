import { join } from 'node:path';
import type { Context, Result } from '../syntax/command.ts';
import { outputsOf } from '../../build/handover/deliver.ts';
import { isPending } from '../../engine/target.ts';
import { forEachTriplet, targetsResult, workspaceOf } from './project-command.ts';

/** Says what a build would reuse and redo. It fetches nothing, installs nothing and records nothing. */
export async function predict(context: Context, folder: string): Promise<Result> {
  const session = await context.session();
  const emit: Context['emit'] = (event) =>
    event.type === 'step-start' || event.type === 'step-end' ? undefined : context.emit(event);
  const quiet = { ...context, session: async () => ({ ...session, emit }) };
  const targets = await forEachTriplet(quiet, [folder, ...context.args.words], { mode: 'predict' }, async (run) => {
    const { steps, target, inputs } = run;
    inputs.workspace = workspaceOf(context, run);
    await steps.describe();
    await steps.environment();
    const layer = await steps.packages();
    const packages = isPending(layer) ? [] : outputsOf(layer).map(({ name }) => join(run.folder, name));
    return { status: target.journal.done.every(({ report }) => report.cached) ? 'cached' : 'stale', packages };
  });
  const text = targets.flatMap(({ triplet, status, steps }) => [
    `${triplet}: ${status}`,
    ...steps.map(({ name, cached, reason }) => `  ${name.padEnd(9)} ${cached ? 'reuse' : `redo   ${reason}`}`),
  ]);
  return targetsResult(targets, text);
}
