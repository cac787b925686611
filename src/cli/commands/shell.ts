import fs from 'node:fs';
import { join, resolve } from 'node:path';
import type { Job } from '../../../layers/sandbox/job.ts';
import { stageJob } from '../../../layers/sandbox/run-job.ts';
import type { Bind } from '../../../layers/sandbox/mount.ts';
import { runShell, type Shell } from '../../../layers/sandbox/shell.ts';
import { withWork, type Work } from '../../../layers/work/work.ts';
import { MplayerError, usageError } from '../../../store/error.ts';
import { listFolder, lstat, stat } from '../../../store/files.ts';
import { foreignCpu } from '../../architecture.ts';
import type { Context, Result } from '../syntax/command.ts';
import { parseBind } from '../../config/parse.ts';
import { hostTriplet } from '../../ecosystems/index.ts';
import { projectRef, type ProjectRef } from '../../engine/refs.ts';
import { comfortLayer, createRoot } from '../../roots/shell-root.ts';
import { layersOf } from '../../roots/root.ts';
import { preludeJob } from '../../stages/languages/build.ts';
import { addLanguages, prepare } from '../../pipeline/pipeline.ts';
import { copySource } from '../../stages/source/source.ts';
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

type Enter = (
  work: Work,
  root: Shell['root'],
  architecture: string,
  folder?: string,
  prepare?: Shell['prepare'],
  /** Runs before the command, which it gets as its arguments. */
  prelude?: Job,
) => Promise<void>;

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
    await enter(work, folder, architecture);
  });
}

function inProject(context: Context, folder: string, enter: Enter): Promise<void> {
  return forOneTriplet(context, folder, context.args.words, (one) =>
    withWork(one.steps.store, one.steps.session, async (work) => {
      const { steps, project } = one;
      const { architecture } = rootTriplet(one.platform.triplet);
      const kept = steps.store.ref<ProjectRef>(projectRef(steps.name, project.identity))?.data.kept;
      if (kept && stat(kept)) {
        steps.notice(`entering the root that --noclean kept, ${kept}`);
        return enter(work, kept, architecture, lstat(join(kept, 'project')) ? '/project' : '/build/source');
      }
      const ready = await prepare(one);
      const { root, source } = ready;
      // A shell is where one looks into a failure.
      const provided = await addLanguages(one, ready).catch((error: unknown) => {
        if (!(error instanceof MplayerError)) throw error;
        steps.warn(`entering without the dependencies from the registry: ${error.message}`);
        return [];
      });
      const stack = await steps.bring([...layersOf(root), ...provided.flatMap(({ layers }) => layers)]);
      const files = await source.readable();
      const copy = (upper: string): Promise<void> => copySource(files, join(upper, 'project'));
      const prelude = provided.length > 0 ? preludeJob(provided, 'project') : undefined;
      await enter(work, [...stack, comfortLayer(work, root.platform)], architecture, '/project', copy, prelude);
    }),
  );
}

export async function run(context: Context): Promise<Result> {
  const { args, config } = context;
  const given = bindsOf(context);
  const words = args.rest.length > 0 ? args.rest : (config.shell?.split(/\s+/) ?? DEFAULT_SHELL);
  let status = 0;
  const enter: Enter = async (work, root, architecture, folder, prepare, prelude) => {
    context.releaseTerminal();
    const job = prelude && { ...prelude, script: `${prelude.script}cd /project\nexec "$@"`, args: words };
    const staged = job && stageJob(fs.mkdtempSync(join(work.folder, 'prelude')), job);
    // A shell keeps its environment, so the command starts after `env -i`.
    const command = staged?.command.slice(staged.command.indexOf('/bin/bash')) ?? words;
    const binds = [...(staged?.binds ?? []), ...given];
    const options = args.values('nspawn');
    const network = !args.flag('private-network') && !args.flag('offline');
    const cpu = foreignCpu(architecture);
    status = await runShell(work, { root, command, cpu, network, binds, folder, options, prepare });
  };
  const project = args.value('project');
  await (project === undefined ? inRoot(context, enter) : inProject(context, project, enter));
  return { json: { status }, text: [], exitCode: status };
}
