/** Runs one project for several triplets, and turns each outcome into a report. */
import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import type { Session } from '../engine/session.ts';
import { OpenRun, failed } from './open-run.ts';
import type { PlannedProject } from './planned-project.ts';
import type { Outcome, Run, TargetReport } from '../stages/run.ts';

/** What a command does for one triplet. It may be started again. */
export type Driver = (run: Run) => Promise<Outcome>;

/** Builds use every processor themselves, but installs use one. */
export const defaultJobs = (): number => Math.min(Math.max(Math.floor(availableParallelism() / 2), 2), 4);

/** Even after a bug or a signal, the store closes only when every run has let go of it. */
export async function allEnded<T>({ signal }: Session, runs: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(runs);
  signal.throwIfAborted();
  return Promise.all(runs);
}

/** One triplet's failure does not stop the others. */
export function runProject(planned: PlannedProject, drive: Driver): Promise<TargetReport[]> {
  const limit = pLimit(planned.options.jobs ?? defaultJobs());
  const runs = planned.triplets.map((_, place) =>
    limit(async () => {
      const open = new OpenRun(planned, place);
      return open.finish(await open.attempt(drive).catch(failed));
    }),
  );
  return allEnded(planned.session, runs);
}
