/** Runs one project for several triplets, and turns each outcome into a report. */
import { availableParallelism } from 'node:os';
import { basename, join, resolve } from 'node:path';
import pLimit from 'p-limit';
import { isDigest } from '../../store/digest.ts';
import { expectedError } from '../../store/error.ts';
import type { Config } from '../config/config.ts';
import type { Distribution } from '../contracts/distribution.ts';
import type { Plan } from '../contracts/format.ts';
import { FAMILIES, OUTPUTS, distributionOf, hostTriplet, loadTraces } from '../ecosystems/index.ts';
import { Journal } from '../engine/journal.ts';
import { PROGRAM } from '../engine/program.ts';
import { projectRef } from '../engine/refs.ts';
import { saveProject } from '../engine/save-refs.ts';
import type { Session } from '../engine/session.ts';
import type { Steps } from '../engine/steps.ts';
import type { StepReport } from '../events.ts';
import type { Project } from '../project/project.ts';
import { Reader } from '../project/reader.ts';
import { withLock } from '../roots/follow-lock.ts';
import { holdLock } from '../roots/hold-lock.ts';
import { readLock, type LockedTarget } from '../roots/lock-file.ts';
import { platformOf } from '../roots/platform.ts';
import { requirementsOf } from '../roots/request.ts';
import { withRestarts } from '../roots/restarts.ts';
import { emptyRoot } from '../roots/root.ts';
import { isPythonProject } from '../rules/python/project.ts';
import { parseTriplets, tripletName, uniqueTriplets, type Triplet } from '../triplet.ts';
import type { Outcome, ProjectOptions, Run, TargetReport } from './run.ts';

/** What a command does for one triplet. It may be started again. */
export type Driver = (run: Run) => Promise<Outcome>;

export interface Chosen {
  triplet: Triplet;
  distribution: Distribution;
}

/** The triplets that were named, else the configured ones, else the host's. */
export function chooseTriplets(words: string[], config: Config, project: Project): Promise<Chosen[]> {
  const configured =
    isPythonProject(project) && config.pythonDistros.length > 0 ? config.pythonDistros : config.distros;
  const triplets =
    words.length > 0 ? parseTriplets(words) : configured.length > 0 ? uniqueTriplets(configured) : [hostTriplet()];
  return Promise.all(
    triplets.map(async (triplet) => ({ triplet, distribution: await distributionOf(triplet, config) })),
  );
}

/** One triplet's failure does not stop the others. */
export async function runProject(
  session: Session,
  project: Project,
  chosen: Chosen[],
  options: ProjectOptions,
  drive: Driver,
): Promise<TargetReport[]> {
  const { store, config } = session;
  const lock = options.lock === 'ignore' ? undefined : readLock(project);
  const skip = [store.layout.root, resolve(config.cachePath), config.workingPath, ...options.ownFolders];
  const reader = new Reader(store, project, PROGRAM, {
    outputs: OUTPUTS,
    traces: loadTraces,
    skip,
    output: options.output,
  });

  const plans = await Promise.allSettled(
    chosen.map(async ({ triplet, distribution }) => {
      const warn = (text: string): void => session.emit({ type: 'warning', text, triplet: tripletName(triplet) });
      return distribution.format.plan(project, triplet, { ...options, warn, reader, families: FAMILIES });
    }),
  );
  const scopes = plans.map((plan) => (plan.status === 'fulfilled' ? plan.value.nameScope : undefined));

  async function runOne({ triplet, distribution }: Chosen, plan: Plan): Promise<TargetReport> {
    const wanted = options.with.flatMap((value) => distribution.format.requirements(value, triplet));
    const extra = requirementsOf(wanted, '--with');
    const platform = platformOf(triplet, distribution.manager(triplet, config));
    const steps = new options.way(session, platform.scope, Journal.open(store, platform.scope, project.folder));
    // Triplets whose files would have the same names each get a folder.
    const clash = scopes.filter((scope) => scope === plan.nameScope).length > 1;
    const folder = clash ? join(options.output, tripletName(triplet, '-')) : options.output;
    const report = await withRestarts(steps, async () => {
      const empty = await withLock(steps, emptyRoot(platform), project, lock, options.lock === 'require');
      const {
        status,
        packages = [],
        ...more
      } = await drive({
        steps,
        empty,
        project,
        format: distribution.format,
        plan,
        options,
        extra,
        folder,
        reader,
        scan: () => reader.scan(plan.bare),
      });
      return { triplet: steps.name, status, packages, steps: steps.journal.reports(), ...more };
    }).catch((error: unknown) => failed(triplet, error, steps.journal.reports()));
    reader.holds.forEach((key) => steps.hold(key));
    record(steps, triplet, project, options, report, lock?.targets[steps.name]);
    return { ...report, root: steps.journal.kept };
  }

  const limit = pLimit(options.jobs ?? defaultJobs());
  const runs = chosen.map((one, place) =>
    limit(async () => {
      const plan = plans[place]!;
      const report =
        plan.status === 'rejected'
          ? failed(one.triplet, plan.reason)
          : await runOne(one, plan.value).catch((error: unknown) => failed(one.triplet, error));
      session.emit({ type: 'target-end', triplet: report.triplet });
      return report;
    }),
  );
  // Even after a bug or a signal, the store closes only when every triplet has let go of it.
  await Promise.allSettled(runs);
  session.signal.throwIfAborted();
  return Promise.all(runs);
}

/** Builds use every processor themselves, but installs use one. */
const defaultJobs = (): number => Math.min(Math.max(Math.floor(availableParallelism() / 2), 2), 4);

function failed(triplet: Triplet, error: unknown, steps: StepReport[] = []): TargetReport {
  const expected = expectedError(error);
  if (!expected) throw error;
  return { triplet: tripletName(triplet), status: 'failed', packages: [], steps, error: expected };
}

/** Makes the run the project's last build. Its ref also holds the log of a failure. */
function record(
  steps: Steps,
  triplet: Triplet,
  { folder }: Project,
  options: ProjectOptions,
  { error }: TargetReport,
  locked?: LockedTarget,
): void {
  const log = `sha256:${basename(error?.log ?? '')}`;
  if (isDigest(log)) steps.hold(log);
  if (options.record === 'never' || steps.journal.done.length === 0) return;
  try {
    steps.store.transaction(() => {
      if (locked) holdLock(steps, folder, locked);
      if (options.record === 'always' || !steps.store.ref(projectRef(steps.name, folder)))
        saveProject(steps, triplet, folder);
    });
  } catch (thrown) {
    // On a full disk, the first failure says more than this one.
    if (!error) throw thrown;
  }
}
