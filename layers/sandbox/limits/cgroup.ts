/** The kernel's files for control groups, in version 1 and version 2. */
import fs from 'node:fs';
import { join, relative } from 'node:path';
import { readTextIfPresent } from '../../../store/files.ts';
import type { Limits } from '../../work/work.ts';

export type Limit = keyof Limits;

/** The folder of a control group, in the hierarchy that has one limit's controller. */
export interface Group {
  folder: string;
  /** The hierarchy's top. */
  top: string;
  version: 1 | 2;
}

export const CONTROLLERS = { memory: 'memory', cpus: 'cpu', pids: 'pids' };

/** The kernel's default, in microseconds. */
const PERIOD = 100_000;

const lines = (path: string): string[] => readTextIfPresent(path)?.match(/.+/g) ?? [];

/** Where a process is: without a limit, in version 2. Nothing when no such hierarchy is mounted. */
export function groupOf(pid: number, limit?: Limit): Group | undefined {
  const controller = limit ? CONTROLLERS[limit] : 'none';
  const rows = lines(`/proc/${pid}/cgroup`).map((line) => /^\d+:([^:]*):(.*)/.exec(line)!);
  const own = rows.find(([, names]) => names!.split(',').includes(controller));
  const path = (own ?? rows.find(([, names]) => names === ''))?.[2];
  for (const line of lines('/proc/self/mountinfo').reverse()) {
    const [, root, top, type, options] = /^(?:\S+ ){3}(\S+) (\S+) .* - (\S+) \S* (\S+)$/.exec(line) ?? [];
    const fits = own ? type === 'cgroup' && options!.split(',').includes(controller) : type === 'cgroup2';
    if (!fits || path === undefined || relative(root!, path).startsWith('..')) continue;
    const folder = join(top!, relative(root!, path));
    if (fs.existsSync(join(folder, 'cgroup.procs'))) return { folder, top: top!, version: own ? 1 : 2 };
  }
  return undefined;
}

/** The files to write, in order. The first holds the limit, and the others keep a step from swapping past it. */
function settings({ version }: Group, limit: Limit, value: number): [file: string, value: number][] {
  if (limit === 'pids') return [['pids.max', value]];
  if (limit === 'cpus') return [[version === 1 ? 'cpu.cfs_quota_us' : 'cpu.max', Math.round(value * PERIOD)]];
  if (version === 2)
    return [
      ['memory.max', value],
      ['memory.swap.max', 0],
    ];
  return [
    ['memory.limit_in_bytes', value],
    ['memory.memsw.limit_in_bytes', value],
    ['memory.swappiness', 0],
  ];
}

export function setLimit(group: Group, limit: Limit, value: number): void {
  for (const [number, [name, written]] of settings(group, limit, value).entries()) {
    const file = join(group.folder, name);
    if (number === 0 || fs.existsSync(file)) fs.writeFileSync(file, String(written), { flag: 'r+' });
  }
}

/** Whether the kernel holds the group to this value, or to less. */
export function isEnforced(group: Group, limit: Limit, value: number): boolean {
  const [file, wanted] = settings(group, limit, value)[0]!;
  const present = parseInt(readTextIfPresent(join(group.folder, file)) ?? '');
  return present >= 0 && present <= wanted;
}

/** Whether a process was killed or refused. A step that has too little processor time only waits. */
export function wasHit({ folder, version }: Group, limit: Limit): boolean {
  const counts = (file: string, name: string): boolean =>
    lines(join(folder, file)).some((line) => line.startsWith(`${name} `) && line !== `${name} 0`);
  if (limit === 'pids') return counts('pids.events', 'max');
  return limit === 'memory' && counts(version === 1 ? 'memory.oom_control' : 'memory.events', 'oom_kill');
}
