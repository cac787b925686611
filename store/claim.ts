import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { digestOf, hexOf } from './digest.ts';
import { lstat } from './files.ts';
import type { Layout } from './layout.ts';
import { tryLock } from './syscalls.ts';

export interface Waiting {
  signal?: AbortSignal;
  /** Called once, with the holder's process id, when there is a wait. */
  onWait?: (pid: string) => void;
}

/** Locks the file at `path`. Returns the function that releases and deletes it, or else the holder's process id. */
export function tryClaim(path: string): (() => void) | string {
  const fd = fs.openSync(path, fs.constants.O_RDWR | fs.constants.O_CREAT);
  // The last holder may have deleted the file between our open and our lock.
  if (!tryLock(fd) || lstat(path)?.ino !== fs.fstatSync(fd).ino) {
    const holder = fs.readFileSync(fd, 'utf8').trim();
    fs.closeSync(fd);
    return holder;
  }
  try {
    fs.writeSync(fd, String(process.pid).padEnd(10));
  } catch {
    // The id is only a courtesy to those who wait, and a full disk must not stop gc.
  }
  return () => {
    fs.rmSync(path, { force: true });
    fs.closeSync(fd);
  };
}

/** Runs `work` while no one else, in this process or another, works under the same name. */
export async function withClaim<T>(layout: Layout, name: string, waiting: Waiting, work: () => Promise<T>): Promise<T> {
  const path = join(layout.claims, hexOf(digestOf(name)));
  let announced = false;
  const release = await pollFor(waiting.signal, () => {
    const claim = tryClaim(path);
    if (typeof claim === 'function') return claim;
    if (claim && !announced) waiting.onWait?.(claim);
    announced ||= claim !== '';
  });
  return work().finally(release);
}

/** Tries for a lock, twenty times a second, until `attempt` returns something. */
export async function pollFor<T>(
  signal: AbortSignal | undefined,
  attempt: (turn: number) => T | undefined,
): Promise<T> {
  for (let turn = 0; ; await sleep(50)) {
    signal?.throwIfAborted();
    const got = attempt(turn++);
    if (got) return got;
  }
}
