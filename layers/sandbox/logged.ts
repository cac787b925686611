import { once } from 'node:events';
import fs from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { makeNode } from '../../store/syscalls.ts';
import type { Log } from '../work/log.ts';
import type { Work } from '../work/work.ts';
import { runLimited } from './limits/index.ts';
import type { Namespace } from './namespace.ts';

/**
 * Runs a command with its output in a log, and returns its exit status.
 *
 * The output goes through a real pipe that anyone may open. Node's own pipes are sockets, on which a build's
 * `echo > /dev/stderr` fails.
 */
export async function runLogged(
  namespace: Namespace,
  command: string[],
  env: Record<string, string>,
  { log, bounds }: Pick<Work, 'bounds'> & { log: Pick<Log, 'write'> },
): Promise<number> {
  const fifo = join(namespace.folder, 'output');
  makeNode(fifo, fs.constants.S_IFIFO);
  fs.chmodSync(fifo, 0o666);
  const reader = new Socket({
    fd: fs.openSync(fifo, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK),
    writable: false,
  });
  const writer = fs.openSync(fifo, 'w');
  fs.unlinkSync(fifo);
  const drained = once(
    reader.on('data', (chunk: Buffer) => log.write(chunk)),
    'close',
  );
  // execa's types list only the descriptors up to 9.
  const ended = runLimited(namespace, bounds, command, {
    stdio: ['ignore', writer as 1, writer as 2],
    env,
    detached: true,
  });
  fs.closeSync(writer);
  // What a failure has left running may still hold the pipe.
  return ended.catch((error: unknown) => (namespace.end(), Promise.reject(error))).finally(() => drained);
}
