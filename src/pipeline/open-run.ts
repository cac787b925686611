/** One project's run for each of its triplets, from the first step to the report. */
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import pLimit from 'p-limit';
import { isDigest } from '../../store/digest.ts';
import { expectedError, type MplayerError } from '../../store/error.ts';
import { lstat } from '../../store/files.ts';
import { OUTPUTS } from '../ecosystems/index.ts';
import { Journal, saveProject } from '../engine/journal.ts';
import { projectRef } from '../engine/refs.ts';
import type { Session } from '../engine/session.ts';
import type { Steps } from '../engine/steps.ts';
import { RECORD, readRecord, type Indexed } from '../project/repository-record.ts';
import { holdLock, withLock } from '../roots/follow-lock.ts';
import { emptyRoot, platformOf } from '../roots/root.ts';
import { requirementsOf } from '../roots/request.ts';
import { withRestarts } from '../roots/package-index.ts';
import type { Outcome, Run, TargetReport } from '../stages/run.ts';
import { scopeOf, tripletName, type Triplet } from '../triplet.ts';
import type { PlannedProject } from './planned-project.ts';

/** An expected failure as an outcome. A bug is thrown on. */
export function failed(thrown: unknown): Outcome & { error: MplayerError } {
  const error = expectedError(thrown);
  if (!error) throw thrown;
  return { status: 'failed', error };
}

/** A release's packages go on in the repository that has its earlier ones, whatever else a run builds. */
function folderFor(triplet: Triplet, apart: boolean, output: string, own: string): string {
  if (!apart) return lstat(join(own, RECORD)) ? own : output;
  const name = tripletName(triplet);
  const isItsOwn = ({ triplets = [] }: Indexed): boolean =>
    triplets.includes(name) && triplets.every((other) => other.startsWith(`${triplet.type} ${triplet.release} `));
  return !lstat(join(own, RECORD)) && Object.values(readRecord(output, OUTPUTS)).some(isItsOwn) ? output : own;
}

export class OpenRun {
  readonly steps: Steps;
  private run?: Run;

  /** `place` is the triplet's among the project's. With `apart`, its files go in a folder of their own. */
  constructor(
    private readonly planned: PlannedProject,
    private readonly place: number,
    private readonly apart = planned.triplets[place]!.clashes,
  ) {
    const { session, options, project } = planned;
    const name = scopeOf(planned.triplets[place]!.triplet);
    this.steps = new options.way(session, name, Journal.open(session.store, name, project.identity));
  }

  private get triplet(): Triplet {
    return this.planned.triplets[this.place]!.triplet;
  }

  /** Does a part of the run. After a restart, `work` begins again with an empty journal. */
  attempt<T>(work: (run: Run) => Promise<T>): Promise<T> {
    this.steps.journal.lap();
    return withRestarts(this.steps, async () => {
      if (this.steps.journal.done.length === 0) this.run = undefined;
      return work((this.run ??= await this.start()));
    }).catch(async (error: unknown) => {
      throw this.triplet.builtOn ? (await import('../check/cross.ts')).withWayOut(error) : error;
    });
  }

  /** Makes the run the project's last build, and reports it. */
  finish({ status, packages = [], ...more }: Outcome): TargetReport {
    const { steps, planned } = this;
    const named = { triplet: tripletName(this.triplet), builtOn: this.triplet.builtOn };
    const report = { ...named, status, packages, steps: steps.journal.reports(), ...more };
    for (const key of [...planned.reader.holds, ...(planned.options.holds ?? [])]) steps.hold(key);
    try {
      this.record(report.error);
      return { ...report, root: steps.journal.kept };
    } catch (error) {
      // On a full disk, the first failure says more than this one.
      return report.error ? report : { ...report, packages: [], ...failed(error) };
    } finally {
      steps.emit({ type: 'target-end' });
    }
  }

  private async start(): Promise<Run> {
    const { steps } = this;
    const { session, project, options, reader, lock, triplets } = this.planned;
    const { triplet, distribution, plan } = triplets[this.place]!;
    if (plan.status === 'rejected') throw plan.reason;
    const { format } = distribution;
    const wanted = options.with.flatMap((value) => format.requirements(value, triplet));
    const platform = platformOf(triplet, distribution.manager(triplet, session.config));
    const own = join(options.output, tripletName(triplet, '-'));
    return {
      steps,
      platform,
      empty: await withLock(steps, emptyRoot(platform), project, lock, options.lock === 'require'),
      project,
      format,
      plan: plan.value,
      options,
      extra: requirementsOf(wanted, '--with'),
      folder: folderFor(triplet, this.apart, options.output, own),
      sourceFolder: triplets.filter((other) => other.distribution.format === format).length > 1 ? own : options.output,
      ownFolder: own,
      reader,
      scan: () => reader.scan(plan.value.bare),
    };
  }

  /** Its ref also holds the log of a failure. */
  private record(error?: MplayerError): void {
    const { steps } = this;
    const { project, options, lock } = this.planned;
    const log = `sha256:${basename(error?.log ?? '')}`;
    if (isDigest(log)) steps.hold(log);
    if (options.record === 'never' || steps.journal.done.length === 0) return;
    const locked = lock?.targets[steps.name];
    steps.store.transaction(() => {
      if (locked) holdLock(steps, project.identity, locked);
      if (options.record === 'always' || !steps.store.ref(projectRef(steps.name, project.identity)))
        saveProject(steps, this.triplet, project.identity);
    });
  }
}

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
