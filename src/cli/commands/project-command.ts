/** What the commands that work on a project share. */
import fs from 'node:fs';
import { resolve } from 'node:path';
import { usageError } from '../../../store/error.ts';
import { digestOf, type Digest } from '../../../store/digest.ts';
import { ifPresent } from '../../../store/files.ts';
import type { Arguments, Context, Result } from '../syntax/command.ts';
import { requirePrograms } from '../../host.ts';
import {
  chooseTriplets,
  runProject,
  type Driver,
  type ProjectOptions,
  type ProjectRun,
  type TargetReport,
} from '../../build/each-triplet.ts';
import { Project } from '../../project/project.ts';
import { cacheFolders, withSharing } from '../../sharing/with-sharing.ts';
import { parseDuration } from '../../text/units.ts';
import { tripletName } from '../../triplet.ts';

function wholeNumber(text: string, where: string): number {
  if (!/^\d{1,9}$/.test(text))
    throw usageError(`${where}: "${text}" is not a whole number`, `Write it like ${where} 2.`);
  return Number(text);
}

function projectOptions(args: Arguments): ProjectOptions {
  if (args.flag('offline') && args.flag('network'))
    throw usageError('--offline and --network contradict each other', 'Leave one out.');
  const jobs = args.parsed('jobs', wholeNumber);
  if (jobs === 0) throw usageError('--jobs must be at least 1', 'Write it like --jobs 2.');
  const output = resolve(args.value('output') ?? '.');
  return {
    mode: args.flag('no-cache') ? 'redo' : 'build',
    revision: String(args.parsed('revision', wholeNumber) ?? 1),
    native: args.flag('native'),
    network: args.flag('network'),
    aur: args.flag('aur'),
    with: args.values('with'),
    runtimeDepends: !args.flag('no-runtime-depends'),
    lock: args.flag('locked') ? 'require' : 'follow',
    output: ifPresent(() => fs.realpathSync(output)) ?? output,
    jobs,
    // As for timeout(1), zero is no limit.
    timeoutMs: args.parsed('timeout', parseDuration) || undefined,
  };
}

/** Checks all that can be checked at once, then drives each triplet. A `lazy` driver brings the layers that it reads. */
export async function forEachTriplet(
  context: Context,
  [folder, ...words]: string[],
  { lazy, ...overrides }: Partial<ProjectOptions> & { lazy?: boolean },
  drive: Driver,
): Promise<TargetReport[]> {
  const options = { ...projectOptions(context.args), ...overrides };
  const project = new Project(folder!);
  const chosen = await chooseTriplets(words, context.config, project);
  // A prediction fetches nothing, and `lock` needs the package files, which a remote cache does not have.
  const caches = options.lock === 'ignore' ? 'none' : options.mode === 'predict' ? 'known' : lazy ? 'lazy' : 'eager';
  const ownFolders = await cacheFolders(context);
  return withSharing(context, caches, (session) => {
    requirePrograms();
    return runProject(session, project, chosen, { ...options, ownFolders }, drive);
  });
}

/** Drives one triplet, the named one or the first configured, and throws its failure. */
export async function forOneTriplet(
  context: Context,
  folder: string,
  words: string[],
  use: (run: ProjectRun) => Promise<void>,
): Promise<void> {
  const [first, ...others] = await chooseTriplets(words, context.config, new Project(folder));
  if (words.length > 0 && others.length > 0)
    throw usageError('This takes one triplet', 'Write it like debian bookworm amd64.');
  const [report] = await forEachTriplet(
    context,
    [folder, tripletName(first!.triplet)],
    { visit: true },
    async (run) => {
      await use(run);
      return { status: 'built' };
    },
  );
  if (report!.error) throw report!.error;
}

/** The id of the workspace that an incremental build uses, when it is one. */
export function workspaceOf({ args, config }: Context, { target, inputs }: ProjectRun): Digest | undefined {
  return args.flag('incremental') || config.incremental
    ? digestOf(`workspace ${target.name} ${inputs.project.folder}`)
    : undefined;
}

export function targetsResult(targets: TargetReport[], text: string[]): Result {
  return {
    json: { targets },
    text,
    failures: targets.flatMap(({ triplet, error }) => (error ? [{ triplet, error }] : [])),
  };
}
