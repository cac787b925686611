/** A build's further tries, with other settings. Each is a step with a key of its own. */
import fs from 'node:fs';
import { keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import { MplayerError, hasCode } from '../../../store/error.ts';
import type { BuildAction, Retry } from '../../contracts/format.ts';
import type { Planned } from '../../engine/planned.ts';
import type { Task } from '../../engine/task.ts';
import type { Run } from '../run.ts';

/** A compiler that the machine has stopped. What follows in the log then says nothing of the project. */
export const DIED =
  /: (fatal error: Killed signal terminated program|internal compiler error: Killed)|^virtual memory exhausted|^cc1\w*: out of memory|\bld terminated with signal 9\b|error: unable to execute command: Killed/m;

/** Nothing is to be learned from such a failure, and no other try follows it. */
export const hasCrashed = (log: string): boolean =>
  DIED.test(log) ||
  /internal compiler error|: No space left on device|Cannot allocate memory|\*\*\* .* Killed$/m.test(log);

export interface Tried {
  built: Planned;
  /** What made it. Nothing in a prediction that cannot tell. */
  task?: Task;
  /** What the try that succeeded had in its environment, besides the job's own. */
  triedWith: Retry['env'];
}

const nameOf = ({ env }: Retry): string => Object.keys(env).join();

function calledFor(retries: Retry[], error: MplayerError): Retry | undefined {
  const log = fs.readFileSync(error.log!, 'latin1');
  if (hasCrashed(log)) return undefined;
  const called = retries.filter((one) => one.isCalledFor(log, true));
  return called.find(({ risk }) => !risk) ?? called[0];
}

/** Runs the build, and the tries that its failures call for. `taken` are those that have led here. */
export async function withRetries(
  run: Run,
  first: BuildAction,
  taskOf: (action: BuildAction) => Task,
  taken: Retry[] = [],
): Promise<Tried> {
  const { steps, options } = run;
  const triedWith = Object.assign({}, ...taken.map(({ env }) => env)) as Retry['env'];
  const left = (first.retries ?? []).filter((one) => !taken.includes(one));
  const allowed = left.filter(({ risk }) => !risk || options.lenient);
  const task = taskOf({
    ...first,
    job: taken.length > 0 ? { ...first.job, env: { ...first.job.env, ...triedWith } } : first.job,
    // It would take the workspace from the first try, at every edit.
    resumable: first.resumable && taken.length === 0,
    retries: allowed,
    remarks: async (log) => [...taken.map(({ warning }) => warning), ...((await first.remarks?.(log)) ?? [])],
  });
  const next = (retry: Retry): Promise<Tried> => withRetries(run, first, taskOf, [...taken, retry]);

  // It is written once the next try has succeeded, and spares later runs the failure that leads there.
  const signpost = keyOf(recipeOf('next try', [], { after: keyOf(task.recipe) }));
  const isShared = task.kind === undefined;
  // A remote cache is asked for it only when it lacks this try.
  const name =
    (await steps.recall<string>(signpost, false)) ??
    (isShared && allowed.length > 0 && !(await steps.has(task)) && (await steps.recall<string>(signpost, true)));
  let retry = allowed.find((one) => nameOf(one) === name);
  let failure: MplayerError | undefined;
  if (!retry) {
    try {
      return { built: await steps.step(task), task, triedWith };
    } catch (error) {
      if (!(error instanceof MplayerError) || error.code !== 'build-failed' || !error.log) throw error;
      retry = calledFor(left, (failure = error));
      if (!retry) throw error;
      if (!allowed.includes(retry)) {
        error.hint = `${error.hint} --lenient tries again ${retry.risk}.`;
        throw error;
      }
    }
    steps.journal.failed = undefined;
  }
  const tried = await next(retry).catch((error: unknown) => {
    throw (retry.isFallback && hasCode(error, 'build-failed') && failure) || error;
  });
  if (failure) steps.store.putMemo(signpost, nameOf(retry));
  steps.hold(signpost);
  if (isShared) steps.session.remote?.sendMemo(signpost, nameOf(retry));
  return tried;
}
