/** Runs one project for several triplets, and turns each outcome into a report. */
import { availableParallelism } from 'node:os';
import { basename, join, resolve } from 'node:path';
import pLimit from 'p-limit';
import { isDigest } from '../../store/digest.ts';
import { expectedError, type MplayerError } from '../../store/error.ts';
import type { Config } from '../config/config.ts';
import type { Distribution } from '../contracts/distribution.ts';
import { distributionOf, OUTPUTS, hostTriplet } from '../ecosystems/index.ts';
import type { Plan } from '../contracts/format.ts';
import { attachLock } from '../roots/lock/follow.ts';
import { readLock, type LockFile } from '../roots/lock/lock-file.ts';
import type { Project } from '../project/project.ts';
import { isPythonProject } from '../rules/python/project.ts';
import { scanSource, type SourceScan } from '../project/scan-source.ts';
import type { StepReport } from '../events.ts';
import type { Session } from '../engine/session.ts';
import { parseTriplets, tripletName, uniqueTriplets, type Triplet } from '../triplet.ts';
import { openTarget, withCurrentIndex } from '../roots/open-target.ts';
import { ProjectSteps, type ProjectInputs } from './pipeline.ts';
import { projectRef, type ProjectRef } from '../engine/refs.ts';
import { saveProject } from '../engine/save-refs.ts';
import type { Mode, Target } from '../engine/target.ts';

export interface ProjectOptions {
  mode: Mode;
  revision: string;
  native: boolean;
  network: boolean;
  aur: boolean;
  with: string[];
  runtimeDepends: boolean;
  /** `ignore` is for writing a new lock file. */
  lock: 'follow' | 'require' | 'ignore';
  output: string;
  jobs?: number;
  /** A visit to the project's layers, which does not replace its last build. */
  visit?: boolean;
  timeoutMs?: number;
  /** More folders of mplayer's own, which are no part of the source. */
  ownFolders?: string[];
}

export interface TargetReport {
  triplet: string;
  status: string;
  packages: string[];
  steps: StepReport[];
  /** Why it was skipped. */
  notice?: string;
  /** The root that --noclean kept, and the command that enters it. */
  root?: string;
  enter?: string;
  sboms?: string[];
  error?: MplayerError;
}

/** One triplet's run, for a command to drive. */
export interface ProjectRun {
  target: Target;
  plan: Plan;
  /** The command may add to them before it starts the steps. */
  inputs: ProjectInputs;
  steps: ProjectSteps;
  /** Where its packages go. */
  folder: string;
  /** Saved in the project's ref. */
  remember: Pick<ProjectRef, 'kept' | 'workspace'> & { enter?: string };
}

export type Driver = (run: ProjectRun) => Promise<Pick<TargetReport, 'status'> & Partial<TargetReport>>;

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

/** Builds use every processor themselves, but installs use one. */
const defaultJobs = (): number => Math.min(Math.max(Math.floor(availableParallelism() / 2), 2), 4);

function failed(triplet: Triplet, error: unknown, steps: StepReport[] = []): TargetReport {
  const expected = expectedError(error);
  if (!expected) throw error;
  return { triplet: tripletName(triplet), status: 'failed', packages: [], steps, error: expected };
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
  const lock: LockFile | undefined = options.lock === 'ignore' ? undefined : readLock(project);
  let scan: Promise<SourceScan> | undefined;
  const scanOnce = (): Promise<SourceScan> =>
    (scan ??= scanSource(store, project, {
      outputs: OUTPUTS,
      skip: [store.layout.root, resolve(config.cachePath), config.workingPath, ...(options.ownFolders ?? [])],
      output: options.output,
    }));

  const plans = await Promise.allSettled(
    chosen.map(async ({ triplet, distribution }) => {
      const warn = (text: string): void => session.emit({ type: 'warning', text, triplet: tripletName(triplet) });
      return distribution.format.plan(project, triplet, { ...options, warn });
    }),
  );
  const scopes = plans.map((plan) => (plan.status === 'fulfilled' ? plan.value.nameScope : undefined));

  async function runOne({ triplet, distribution }: Chosen, plan: Plan): Promise<TargetReport> {
    const extra = options.with
      .flatMap((value) => distribution.format.requirements(value, triplet))
      .map((text) => ({ text, from: '--with' }));
    const target = openTarget(session, triplet, distribution, options.mode, project.folder);
    // Triplets whose files would have the same names each get a folder.
    const clash = scopes.filter((scope) => scope === plan.nameScope).length > 1;
    const folder = clash ? join(options.output, tripletName(triplet, '-')) : options.output;
    const inputs = { ...options, project, plan, extra, scan: scanOnce };
    const remember: ProjectRun['remember'] = {};
    const reports = (): StepReport[] => [
      ...target.journal.steps().map(({ report }) => report),
      ...(target.journal.failed ? [target.journal.failed] : []),
    ];
    let report: TargetReport;
    try {
      const outcome = await withCurrentIndex(target, async () => {
        await attachLock(target, lock, options.lock === 'require', project);
        return drive({ target, plan, inputs, steps: new ProjectSteps(target, inputs), folder, remember });
      });
      const { status, packages = [], ...more } = outcome;
      report = { triplet: target.name, status, packages, steps: reports(), ...more };
    } catch (error) {
      report = failed(triplet, error, reports());
    }
    const log = `sha256:${basename(report.error?.log ?? '')}`;
    if (isDigest(log)) target.journal.holds.add(log);
    try {
      const recorded =
        options.mode !== 'predict' && !(options.visit && store.ref(projectRef(target.scope, project.folder)));
      if (recorded && target.journal.done.length > 0) saveProject(target, project.folder, remember);
    } catch (error) {
      // On a full disk, the first failure says more than this one.
      if (!report.error) throw error;
    }
    return { ...report, root: remember.kept, enter: remember.enter };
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
