/** What is known of a project before any step runs. */
import { resolve } from 'node:path';
import type { Config } from '../config/config.ts';
import { DROP_CROSS } from '../contracts/cross.ts';
import type { Distribution } from '../contracts/ecosystem.ts';
import type { Plan } from '../contracts/format.ts';
import { OUTPUTS, SECTIONS, distributionOf, hostTriplet, loadTraces } from '../ecosystems/index.ts';
import { PROGRAM, type Session } from '../engine/session.ts';
import { planFor } from '../plan/index.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import type { Project } from '../project/project.ts';
import { Reader } from '../project/reader.ts';
import { readLock } from '../roots/lock-file.ts';
import { isPythonProject } from '../rules/python/index.ts';
import { badTriplet, crossed, parseTriplets, scopeOf, tripletName, uniqueTriplets, type Triplet } from '../triplet.ts';
import type { ProjectOptions } from '../stages/run.ts';

export interface Chosen {
  triplet: Triplet;
  distribution: Distribution;
}

export interface PlannedProject {
  readonly session: Session;
  readonly project: Project;
  readonly options: ProjectOptions;
  readonly reader: Reader;
  readonly lock: ReturnType<typeof readLock>;
  /** `clashes` says that another triplet's files would have the same names. */
  readonly triplets: (Chosen & { plan: PromiseSettledResult<Plan>; clashes: boolean })[];
}

/** Those of every section of mplayer.toml. */
export async function targetsOf(project?: Project): Promise<string[]> {
  const text = project?.has(MANIFEST_FILE) ? project.text(MANIFEST_FILE) : '';
  if (!text.includes('targets')) return [];
  const { parseManifest } = await import('../plan/manifest/index.ts');
  const { '': top, ...sections } = parseManifest(text, project!.path(MANIFEST_FILE), SECTIONS);
  return [top!, ...Object.values(sections)].flatMap(({ targets }) => targets);
}

/** The triplets that were named, else the project's, else the configured ones, else the host's. */
export async function chooseTriplets(named: string[], config: Config, project?: Project): Promise<Chosen[]> {
  const words = named.length > 0 ? named : await targetsOf(project);
  const configured =
    project && isPythonProject(project) && config.pythonDistros.length > 0 ? config.pythonDistros : config.distros;
  const triplets =
    words.length > 0 ? parseTriplets(words) : configured.length > 0 ? uniqueTriplets(configured) : [hostTriplet()];
  return Promise.all(
    triplets.map(async (triplet) => ({ triplet, distribution: await distributionOf(triplet, config) })),
  );
}

/** For --cross. A triplet of the host's own architecture stays as it is. */
export function crossBuilt({ triplet, distribution }: Chosen): Chosen {
  if (crossed(triplet).builtOn && !distribution.crossBuilds)
    throw badTriplet(
      `${tripletName(triplet)} cannot be cross-built: only Debian and Ubuntu have the packages for that`,
      DROP_CROSS,
    );
  return { triplet: crossed(triplet), distribution };
}

export async function planProject(
  session: Session,
  project: Project,
  chosen: Chosen[],
  options: ProjectOptions,
): Promise<PlannedProject> {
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
      const warn = (text: string): void => session.emit({ type: 'warning', text, triplet: scopeOf(triplet) });
      return planFor(distribution.format, project, triplet, { ...options, warn, reader, sections: SECTIONS });
    }),
  );
  const scopes = plans.map((plan) => (plan.status === 'fulfilled' ? plan.value.nameScope : undefined));
  const clashes = (place: number): boolean => scopes.filter((scope) => scope && scope === scopes[place]).length > 1;
  const triplets = chosen.map((one, place) => ({ ...one, plan: plans[place]!, clashes: clashes(place) }));
  return { session, project, options, reader, lock, triplets };
}
