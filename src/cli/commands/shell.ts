import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { stageJob } from '../../../layers/sandbox/run-job.ts';
import type { Bind } from '../../../layers/sandbox/mount.ts';
import { runShell } from '../../../layers/sandbox/shell.ts';
import { withWork, type Work } from '../../../layers/work/work.ts';
import { MplayerError, usageError } from '../../../store/error.ts';
import { listFolder, lstat, stat } from '../../../store/files.ts';
import { foreignCpu } from '../../architecture.ts';
import type { Context, Result } from '../syntax/command.ts';
import { parseBind } from '../../config/parse.ts';
import { hostTriplet } from '../../ecosystems/index.ts';
import { createRoot } from '../../roots/shell-root.ts';
import { placeFor, type Place } from '../../pipeline/shell.ts';
import { parseArchitecture, parseTriplet, rootTriplet, tripletWords } from '../../triplet.ts';
import { forOneTriplet } from '../projects.ts';

/** Not every root has bash. */
const DEFAULT_SHELL = ['/bin/sh', '-c', '[ -x /bin/bash ] && exec /bin/bash; exec /bin/sh'];

function bindsOf({ args, config }: Context): Bind[] {
  const binds = [
    ...config.mounts,
    ...args.values('bind').map((text) => parseBind(text, true)),
    ...args.values('bind-ro').map((text) => parseBind(text, false)),
  ];
  const missing = binds.find(({ host }) => !stat(host));
  if (missing)
    throw usageError(
      `Cannot bind ${missing.host}: it does not exist`,
      'Create it, or correct the option or the mount: line.',
    );
  return binds;
}

type Enter = (work: Work, place: Place, architecture: string) => Promise<void>;

async function inRoot(context: Context, enter: Enter): Promise<void> {
  const [path, ...typed] = context.args.words;
  const words = tripletWords(typed);
  if (path === undefined || words.length === 0)
    throw usageError(
      'shell needs a folder, and an architecture or a triplet',
      'For example: mplayer shell ./root debian trixie amd64',
    );
  const named = words.length === 1 ? undefined : parseTriplet(words);
  const architecture = named?.architecture ?? parseArchitecture(words[0]!);
  const folder = stat(path) ? fs.realpathSync(path) : resolve(path);
  const fresh = !lstat(folder) || (lstat(folder)!.isDirectory() && listFolder(folder).length === 0);
  if (folder === '/' || (!fresh && !['usr', 'bin'].some((name) => lstat(join(folder, name))))) {
    throw new MplayerError('not-a-root', `${folder} exists, and is not a container's root`, {
      hint: "Name a new folder. For a project's layers, use --project.",
      usage: true,
    });
  }
  const session = await context.session();
  await withWork(session.store, session, async (work) => {
    if (fresh)
      await createRoot(
        session,
        named ?? { ...(context.config.distros[0] ?? hostTriplet()), architecture },
        folder,
        work,
      );
    await enter(work, { root: folder }, architecture);
  });
}

function inProject(context: Context, folder: string, enter: Enter): Promise<void> {
  return forOneTriplet(context, folder, context.args.words, (one) =>
    withWork(one.steps.store, one.steps.session, async (work) => {
      await enter(work, await placeFor(one, work), rootTriplet(one.platform.triplet).architecture);
    }),
  );
}

export async function run(context: Context): Promise<Result> {
  const { args, config } = context;
  const given = bindsOf(context);
  const words = args.rest.length > 0 ? args.rest : (config.shell?.split(/\s+/) ?? DEFAULT_SHELL);
  let status = 0;
  const enter: Enter = async (work, { root, prepare, prelude }, architecture) => {
    context.releaseTerminal();
    const job = prelude && { ...prelude, args: words };
    const staged = job && stageJob(fs.mkdtempSync(join(work.folder, 'prelude')), job);
    // A shell keeps its environment, so `env` gets no -i.
    const command = staged?.command.toSpliced(1, 1) ?? words;
    const binds = [...(staged?.binds ?? []), ...given];
    const options = args.values('nspawn');
    const network = !args.flag('private-network') && !args.flag('offline');
    const cpu = foreignCpu(architecture);
    status = await runShell(work, { root, command, cpu, network, binds, options, prepare });
  };
  const project = args.value('project');
  await (project === undefined ? inRoot(context, enter) : inProject(context, project, enter));
  return { json: { status }, text: [], exitCode: status };
}
