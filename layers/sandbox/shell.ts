import fs from 'node:fs';
import { join } from 'node:path';
import type { Work } from '../work/work.ts';
import { prepareContainer, type Contents } from './container.ts';
import { runLimited } from './limits/index.ts';
import { Namespace } from './namespace.ts';
import { makeUpper } from './overlay.ts';
import { RUNTIME } from './runtimes/index.ts';

export interface Shell extends Pick<Contents, 'root' | 'cpu' | 'network' | 'binds'> {
  command: string[];
  /** systemd-nspawn's own options. */
  options: string[];
  /** Puts files in a stack's upper folder before it is mounted. */
  prepare?: (upper: string) => Promise<void>;
}

/** Runs a command in a container on this process's own input and output, and returns its exit status. */
export async function runShell(work: Work, { command, options, prepare, ...contents }: Shell): Promise<number> {
  const own = fs.mkdtempSync(join(work.folder, 'shell'));
  await prepare?.(makeUpper(own));
  const shell = { terminal: Boolean(process.stdin.isTTY && process.stdout.isTTY), options };
  return Namespace.with(own, work.signal, async (namespace) => {
    const line = await prepareContainer(work, namespace, { ...contents, privileged: true, shell }, command);
    const env = { ...RUNTIME.env, TERM: process.env.TERM };
    const status = await runLimited(namespace, work.bounds, line, { stdio: 'inherit', env }, 'goes on');
    work.signal?.throwIfAborted();
    return status;
  });
}
