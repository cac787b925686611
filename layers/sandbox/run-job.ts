import fs from 'node:fs';
import { join } from 'node:path';
import { MplayerError } from '../../store/error.ts';
import { readTextIfPresent } from '../../store/files.ts';
import { prepareContainer } from './container.ts';
import type { Cpu } from './cpu.ts';
import { decodeContent, FILES, HOST_NAME, INPUTS, JOB_ENV, STRICT, type Job } from './job.ts';
import { runLogged } from './logged.ts';
import type { Bind } from './mount.ts';
import { Namespace } from './namespace.ts';
import { MERGED, makeUpper } from './overlay.ts';
import { RUNTIME } from './runtimes/index.ts';
import { watchFiles, type Access } from './watch.ts';
import type { Stack } from '../tree/stack.ts';
import type { Work } from '../work/work.ts';

export interface Sandbox {
  stack: Stack;
  /** Set when the job runs programs of another architecture. */
  cpu?: Cpu;
  binds?: readonly Bind[];
  /** Variables that stay out of recipes: a proxy's address, or a value that the recipe's other inputs decide. */
  hostEnv?: Record<string, string>;
  /** Puts files in the upper folder before it is mounted. */
  prepare?: (upper: string) => Promise<void> | void;
  timeoutMs?: number;
  /** Is told of each file in the root that the job reads, writes or runs. */
  onAccess?: (access: Access) => void;
}

export interface Finished {
  status: number;
  /** What the job changed. Treat every path in it as a possible symlink to the host. */
  upper: string;
  /** Whether `onAccess` was told of everything. */
  watched: boolean;
}

/** The files that the sandbox supplies. They hide whatever the root has, a dangling link included. */
export function writeNetworkFiles(upper: string, network: boolean): void {
  fs.mkdirSync(join(upper, 'etc'), { recursive: true });
  const host = (path: string): string => (network && readTextIfPresent(path)) || '';
  fs.writeFileSync(join(upper, 'etc/resolv.conf'), host('/etc/resolv.conf'));
  fs.writeFileSync(join(upper, 'etc/hosts'), `127.0.0.1 localhost ${HOST_NAME}\n::1 localhost\n${host('/etc/hosts')}`);
}

/** Writes a job's script and files into `folder`. Returns the binds that show them, and the command that runs it. */
export function stageJob(
  folder: string,
  job: Job,
  hostEnv: Record<string, string> = {},
): { binds: Bind[]; command: string[] } {
  const [files, script] = [join(folder, 'files'), join(folder, 'job')];
  for (const path of [files, script]) fs.mkdirSync(path);
  for (const [name, content] of Object.entries(job.files ?? {})) {
    fs.writeFileSync(join(files, name), decodeContent(content));
  }
  fs.writeFileSync(join(script, 'run'), `${STRICT}; umask 022; cd /\n${job.script}\n`);
  const env = Object.entries({ ...JOB_ENV, ...job.env, ...hostEnv }).map(([name, value]) => `${name}=${value}`);
  return {
    binds: [
      { host: files, guest: FILES },
      { host: script, guest: `${INPUTS}/job` },
    ],
    // A runtime adds variables that describe the host, so the environment starts afresh.
    command: ['/usr/bin/env', '-i', ...env, '/bin/bash', `${INPUTS}/job/run`, ...(job.args ?? [])],
  };
}

/** Runs a job in a container on an overlay of the stack. Nothing of it runs or stays mounted afterwards. */
export async function runJob(work: Work, job: Job, sandbox: Sandbox): Promise<Finished> {
  const folder = fs.mkdtempSync(join(work.folder, 'run'));
  const upper = makeUpper(folder);
  const network = job.network ?? false;
  writeNetworkFiles(upper, network);
  await sandbox.prepare?.(upper);
  const staged = stageJob(folder, job, sandbox.hostEnv);
  const binds = [...staged.binds, ...(sandbox.binds ?? [])];
  const contents = { root: sandbox.stack, cpu: sandbox.cpu, network, privileged: job.privileged ?? false, binds };

  const stop = new AbortController();
  const forward = (): void => stop.abort(work.signal?.reason);
  const timeout = (): void =>
    stop.abort(
      new MplayerError('timeout', `The step was stopped after ${sandbox.timeoutMs! / 1000} s`, {
        hint: 'Raise --timeout if it needs longer.',
      }),
    );
  const timer =
    sandbox.timeoutMs === undefined ? undefined : setTimeout(timeout, Math.min(sandbox.timeoutMs, 2 ** 31 - 1));
  work.signal?.throwIfAborted();
  work.signal?.addEventListener('abort', forward);
  try {
    return await Namespace.with(folder, stop.signal, async (namespace) => {
      const command = await prepareContainer(work, namespace, contents, staged.command);
      const stopWatching = sandbox.onAccess && watchFiles(namespace.reach(MERGED), sandbox.onAccess);
      let watched = false;
      const status = await runLogged(namespace, command, RUNTIME.env, work).finally(() => {
        watched = stopWatching?.() ?? false;
      });
      stop.signal.throwIfAborted();
      return { status, upper, watched };
    });
  } finally {
    clearTimeout(timer);
    work.signal?.removeEventListener('abort', forward);
  }
}
