/** What the commands that work on projects share: opening those that are named, with their options and remote caches. */
import fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { MplayerError, usageError } from '../../store/error.ts';
import { stat, ifPresent } from '../../store/files.ts';
import { needIds } from '../../store/ids.ts';
import type { Config } from '../config/config.ts';
import type { Ecosystem } from '../contracts/ecosystem.ts';
import type { Upstream } from '../contracts/upstream.ts';
import { ECOSYSTEMS, ecosystemOf, neededPrograms } from '../ecosystems/index.ts';
import { HAS_OFFERS, type Session } from '../engine/session.ts';
import { Building, Redoing } from '../engine/ways.ts';
import type { Emit } from '../events.ts';
import { requirePrograms } from '../host.ts';
import { runProject, type Driver } from '../pipeline/open-run.ts';
import { chooseTriplets, planProject, crossBuilt, type Chosen } from '../pipeline/planned-project.ts';
import type { Labelled, SetDriver } from '../pipeline/set/index.ts';
import { Project } from '../project/project.ts';
import type { Caches } from '../sharing/sharing.ts';
import type { ProjectOptions, Run, TargetReport } from '../stages/run.ts';
import { parseDuration } from '../text/units.ts';
import { tripletName } from '../triplet.ts';
import type { Context, Result } from './syntax/command.ts';

const NO_CACHES: Caches = { from: [], to: [], standing: true };

/** `known` contacts no cache, and goes by what they offered before. */
export type Pulls = 'none' | 'known' | 'lazy' | 'eager';

/** `folders` are those of the caches, which are no part of a project's source. */
type WithSession<T> = (session: Session, folders: string[]) => Promise<T>;

/** Opens the session with its remote caches, and waits for the pushes at the end, after a failure too. */
export async function withSharing<T>(context: Context, pulls: Pulls, use: WithSession<T>): Promise<T> {
  const { args, config } = context;
  const given = { from: args.values('cache-from'), to: args.values('cache-to'), offline: args.flag('offline') };
  const hasAny = config.remoteCache !== undefined || given.from.length + given.to.length > 0;
  // Without any, nothing of theirs is loaded.
  const sharing = hasAny ? await import('../sharing/sharing.ts') : undefined;
  const chosen = sharing?.chooseCaches(given, config);
  const folders = sharing?.layoutsAmong(chosen!) ?? [];
  const lazy = pulls === 'lazy' || pulls === 'known';
  const named = pulls === 'lazy' || pulls === 'eager' ? chosen : undefined;
  const session = await context.session();
  const caches = named ?? (lazy && session.store.memo(HAS_OFFERS) ? NO_CACHES : undefined);
  if (!caches) return use(session, folders);
  if (named) needIds();
  const remote = (await import('../sharing/sharing.ts')).openSharing(session, caches, lazy);
  return use({ ...session, remote }, folders).finally(remote.finish);
}

export type Named = { label: string; identity: string } & ({ project: Project } | { ecosystem: Ecosystem });

function named(label: string): Named {
  const ecosystem = ECOSYSTEMS.find(({ sourcePackages }) => sourcePackages?.ending.test(label));
  if (!ecosystem || stat(label)?.isDirectory()) {
    const project = new Project(label);
    return { label, identity: project.folder, project };
  }
  if (!stat(label)?.isFile())
    throw new MplayerError('no-project', `${resolve(label)} does not exist`, { hint: 'Check the path.', usage: true });
  // Its other parts lie beside the name that was given, wherever a link leads.
  return { label, identity: join(fs.realpathSync(dirname(label)), basename(label)), ecosystem };
}

/** One that is named twice counts once. */
export function namedProjects(paths: string[]): Named[] {
  return paths
    .map(named)
    .filter((one, place, all) => all.findIndex(({ identity }) => identity === one.identity) === place);
}

/** A source package suits one family. Of the configured triplets the others are passed over, and a named one is an error. */
export async function tripletsFor(projects: Named[], words: string[], config: Config): Promise<Chosen[]> {
  const [first] = projects;
  let chosen = await chooseTriplets(words, config, 'project' in first! ? first.project : undefined);
  for (const one of projects) {
    if ('project' in one) continue;
    const unfit = chosen.filter(({ triplet }) => ecosystemOf(triplet.type) !== one.ecosystem);
    if (unfit.length > 0 && (words.length > 0 || unfit.length === chosen.length)) {
      const types = Object.keys(one.ecosystem.distributions).join(', ');
      throw usageError(
        `${one.label} cannot be built for ${tripletName(unfit[0]!.triplet)}`,
        `Name a triplet of ${types}.`,
      );
    }
    chosen = chosen.filter((each) => !unfit.includes(each));
  }
  return chosen;
}

async function open(session: Session, one: Named, chosen: Chosen[], options: ProjectOptions): Promise<Labelled> {
  const { label, identity } = one;
  if ('project' in one) return { label, planned: await planProject(session, one.project, chosen, options) };
  const { unpackSource } = await import('../pipeline/source-in.ts');
  const source = await unpackSource(session, identity, await one.ecosystem.sourcePackages!.load(), chosen[0]!);
  return { label, planned: await planProject(session, source.project, chosen, { ...options, ...source.options }) };
}

/** With several projects, each one's events bear its name. */
function labelled(session: Session, label: string): Session {
  const emit: Emit = (event) => session.emit({ ...event, triplet: [label, event.triplet].filter(Boolean).join(', ') });
  return { ...session, emit };
}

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
  return withSharing(context, pulls, async (session, folders) => {
    requirePrograms(neededPrograms());
    const opened: Labelled[] = [];
    for (const one of projects) {
      const own = projects.length > 1 ? labelled(session, one.label) : session;
      opened.push(await open(own, one, chosen, { ...options, ownFolders: folders.concat(keyring) }));
    }
    return use(opened);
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
      ? (await import('../pipeline/set/index.ts')).runSet(projects, driveSet!)
      : runProject(projects[0]!.planned, drive),
  );
}

/** Drives one triplet, the named one or the first configured, and throws its failure. */
export async function forOneTriplet<T>(
  context: Context,
  folder: string,
  words: string[],
  use: (run: Run) => Promise<T>,
): Promise<T> {
  const [first, ...others] = await tripletsFor(namedProjects([folder]), words, context.config);
  if (words.length > 0 && others.length > 0)
    throw usageError('This takes one triplet', 'Write it like debian bookworm amd64.');
  let result: T;
  const drive: Driver = async (run) => {
    result = await use(run);
    return { status: 'built' };
  };
  const line = [folder, tripletName(first!.triplet)];
  const [report] = await forEachTriplet(context, line, { record: 'first', pulls: 'eager' }, drive);
  if (report!.error) throw report!.error;
  return result!;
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
