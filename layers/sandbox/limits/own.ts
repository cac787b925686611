/** Control groups that mplayer makes itself, where there is no systemd to ask. */
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { listFolder, readTextIfPresent } from '../../../store/files.ts';
import { TOOL_ENV } from '../../../store/tool.ts';
import type { Namespace } from '../namespace.ts';
import { CONTROLLERS, groupOf, setLimit, type Group, type Limit } from './cgroup.ts';
import REMOVE from './remove.sh';

const wordsIn = (folder: string, file: string): string[] => readTextIfPresent(join(folder, file))?.match(/\S+/g) ?? [];

/** In version 2, a group with processes passes no controllers down, unless it is the top of the whole machine. */
function passesDown(folder: string, controllers: string[]): boolean {
  const lacking = controllers.filter((name) => !wordsIn(folder, 'cgroup.subtree_control').includes(name));
  if (lacking.length === 0) return true;
  if (wordsIn(folder, 'cgroup.type').length > 0 && wordsIn(folder, 'cgroup.procs').length > 0) return false;
  if (!lacking.every((name) => wordsIn(folder, 'cgroup.controllers').includes(name))) return false;
  fs.writeFileSync(join(folder, 'cgroup.subtree_control'), lacking.map((name) => `+${name}`).join(' '));
  return true;
}

/** The nearest place to mplayer's own group that can hold the step's. */
function parentFor(limit: Limit, all: Limit[]): Group {
  const own = groupOf(process.pid, limit);
  if (!own) throw new Error(`no cgroup with the controller ${CONTROLLERS[limit]} is mounted`);
  if (own.version === 1) return own;
  // A process has one place in this hierarchy, for all its controllers.
  const controllers = all.filter((each) => groupOf(process.pid, each)?.version === 2).map((each) => CONTROLLERS[each]);
  for (let { folder } = own; folder.length >= own.top.length; folder = dirname(folder))
    if (passesDown(folder, controllers)) return { ...own, folder };
  throw new Error(`no cgroup under ${own.top} can pass on ${controllers.join(' and ')}`);
}

/** Those of a process that was killed together with its remover. */
function leftBehind(parent: string): string[] {
  const isDead = (name: string): boolean =>
    /^mplayer-\d+-[0-9a-f]{12}$/.test(name) && !fs.existsSync(`/proc/${name.split('-')[1]}`);
  return listFolder(parent)
    .filter(isDead)
    .map((name) => join(parent, name));
}

export const newGroupName = (): string => `mplayer-${process.pid}-${randomBytes(6).toString('hex')}`;

/** The groups go when the result is called, or when mplayer dies. */
function removerOf(folders: string[]): () => Promise<unknown> {
  const stale = folders.flatMap((folder) => leftBehind(dirname(folder)));
  const remover = spawn('sh', ['-c', REMOVE, 'sh', ...folders, ...stale], {
    env: TOOL_ENV,
    cwd: '/',
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  const removed = once(remover, 'close');
  return () => (remover.stdin.end(), removed);
}

/**
 * Lends the name for a group of version 2 that a job makes within its container's, and removes that group afterwards.
 * nspawn has its container in `payload`. That of a job with limits is in a group which goes as a whole.
 */
export async function withInnerGroup<T>(use: (name: string) => Promise<T>): Promise<T> {
  const [name, own] = [newGroupName(), groupOf(process.pid)];
  const remove = removerOf(own ? [join(own.folder, name), join(own.folder, 'payload', name)] : []);
  try {
    return await use(name);
  } finally {
    await remove();
  }
}

/** Puts a process in new groups, which go when the namespace has ended. */
export function enterOwnGroups(namespace: Namespace, name: string, limits: [Limit, number][], pid: number): void {
  const all = limits.map(([limit]) => limit);
  const parents = all.map((limit) => parentFor(limit, all));
  const groups = parents.map((parent) => ({ ...parent, folder: join(parent.folder, name) }));
  const folders = [...new Set(groups.map(({ folder }) => folder))];
  namespace.afterwards(removerOf(folders));
  for (const folder of folders) fs.mkdirSync(folder);
  for (const [number, [limit, value]] of limits.entries()) setLimit(groups[number]!, limit, value);
  for (const folder of folders) fs.writeFileSync(join(folder, 'cgroup.procs'), String(pid));
}
