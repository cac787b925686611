/** What the commands that work on a project share. */
import fs from 'node:fs';
import { resolve } from 'node:path';
import { usageError } from '../../../store/error.ts';
import { ifPresent } from '../../../store/files.ts';
import { neededPrograms } from '../../ecosystems/index.ts';
import type { Context, Result } from '../syntax/command.ts';
import { requirePrograms } from '../../host.ts';
import { runProject, type Driver } from '../../pipeline/each-triplet.ts';
import { crossBuilt } from '../../pipeline/planned-project.ts';
import type { ProjectOptions, Run, TargetReport } from '../../stages/run.ts';
import type { Labelled, SetDriver } from '../../pipeline/set/index.ts';
import type { Upstream } from '../../contracts/upstream.ts';
import { Building } from '../../engine/ways/building.ts';
import { Redoing } from '../../engine/ways/redoing.ts';
import { parseDuration } from '../../text/units.ts';
import { tripletName } from '../../triplet.ts';
import { namedProjects, openProjects, tripletsFor } from './open-projects.ts';
import { cacheFolders, withSharing, type Pulls } from './with-sharing.ts';

function wholeNumber(text: string, where: string): number {
  if (!/^\d{1,9}$/.test(text))
    throw usageError(`${where}: "${text}" is not a whole number`, `Write it like ${where} 2.`);
  return Number(text);
}

function upstreamChoice(text: string, where: string): Upstream {
  if (text === 'fetch' || text === 'project') return text;
  throw usageError(`${where}: "${text}" is neither fetch nor project`, `Write ${where} fetch or ${where} project.`);
}

function projectOptions({ args, config }: Context): Omit<ProjectOptions, 'ownFolders'> {
  if (args.flag('offline') && args.flag('network'))
    throw usageError('--offline and --network contradict each other', 'Leave one out.');
  if (args.flag('native') && args.flag('no-native'))
    throw usageError('--native and --no-native contradict each other', 'Leave one out.');
  const jobs = args.parsed('jobs', wholeNumber);
  if (jobs === 0) throw usageError('--jobs must be at least 1', 'Write it like --jobs 2.');
  const output = resolve(args.value('output') ?? '.');
  const afresh = args.flag('no-cache');
  const incremental = args.flag('incremental') || config.incremental;
  const compilerCache = args.flag('compiler-cache') || config.compilerCache;
  return {
    way: afresh ? Redoing : Building,
    record: 'always',
    revision: String(args.parsed('revision', wholeNumber) ?? 1),
    native: args.flag('native') || (args.flag('no-native') ? false : undefined),
    upstream: args.parsed('upstream', upstreamChoice),
    network: args.flag('network'),
    aur: args.flag('aur'),
    with: args.values('with'),
    runtimeDepends: !args.flag('no-runtime-depends'),
    lenient: args.flag('lenient'),
    strip: !/\bnostrip\b/.test(process.env.DEB_BUILD_OPTIONS ?? ''),
    debug: args.flag('debug-packages'),
    lock: args.flag('locked') ? 'require' : 'follow',
    incremental: incremental ? (afresh ? 'afresh' : 'resume') : undefined,
    compilerCache: compilerCache ? (afresh ? 'afresh' : 'reuse') : undefined,
    keepRoot: args.flag('noclean'),
    output: ifPresent(() => fs.realpathSync(output)) ?? output,
    jobs,
    // As for timeout(1), zero is no limit.
    timeoutMs: args.parsed('timeout', parseDuration) || undefined,
  };
}

type Overrides = Partial<ProjectOptions> & { pulls: Pulls };

/** Checks all that can be checked at once, then opens the named project and those of --also. */
export async function withProjects<T>(
  context: Context,
  [path, ...words]: string[],
  { pulls, ...overrides }: Overrides,
  use: (projects: Labelled[]) => Promise<T>,
): Promise<T> {
  const options = { ...projectOptions(context), ...overrides };
  const projects = namedProjects([path!, ...context.args.values('also')]);
  const named = await tripletsFor(projects, words, context.config);
  const chosen = context.args.flag('cross') ? named.map(crossBuilt) : named;
  const { GNUPGHOME } = process.env;
  const keyring = (GNUPGHOME && ifPresent(() => fs.realpathSync(GNUPGHOME))) || [];
  const ownFolders = (await cacheFolders(context)).concat(keyring);
  return withSharing(context, pulls, async (session) => {
    requirePrograms(neededPrograms());
    return use(await openProjects(session, projects, chosen, { ...options, ownFolders }));
  });
}

/** Drives each triplet. A command that takes --also gives a driver for sets too. */
export function forEachTriplet(
  context: Context,
  words: string[],
  overrides: Overrides,
  drive: Driver,
  driveSet?: SetDriver,
): Promise<TargetReport[]> {
  return withProjects(context, words, overrides, async (projects) =>
    projects.length > 1
      ? (await import('../../pipeline/set/index.ts')).runSet(projects, driveSet!)
      : runProject(projects[0]!.planned, drive),
  );
}

/** Drives one triplet, the named one or the first configured, and throws its failure. */
export async function forOneTriplet(
  context: Context,
  folder: string,
  words: string[],
  use: (run: Run) => Promise<void>,
): Promise<void> {
  const [first, ...others] = await tripletsFor(namedProjects([folder]), words, context.config);
  if (words.length > 0 && others.length > 0)
    throw usageError('This takes one triplet', 'Write it like debian bookworm amd64.');
  const [report] = await forEachTriplet(
    context,
    [folder, tripletName(first!.triplet)],
    { record: 'first', pulls: 'eager' },
    async (run) => {
      await use(run);
      return { status: 'built' };
    },
  );
  if (report!.error) throw report!.error;
}

/** A target's name in a summary. */
export const titleOf = ({ project, triplet }: TargetReport): string => (project ? `${project}, ${triplet}` : triplet);

export function targetsResult(targets: TargetReport[], text: string[]): Result {
  return {
    json: { targets },
    text,
    failures: targets.flatMap((target) => (target.error ? [{ triplet: titleOf(target), error: target.error }] : [])),
  };
}
