/** Runs a command within limits of memory, processor time and processes. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Options } from 'execa';
import { MplayerError } from '../../../store/error.ts';
import { ROOTLESS } from '../../../store/ids.ts';
import { tryLock } from '../../../store/syscalls.ts';
import type { Bounds } from '../../work/work.ts';
import type { Namespace } from '../namespace.ts';
import { CONTROLLERS, groupOf, isEnforced, wasHit, type Group, type Limit } from './cgroup.ts';
import { enterOwnGroups, newGroupName } from './own.ts';
import { enterScope, systemdRuns } from './scope.ts';

const POLL_MS = 200;

function written([limit, value]: [Limit, number]): string {
  const power = limit === 'memory' ? [3, 2, 1].find((each) => value % 1024 ** each === 0) : undefined;
  return `--${limit} ${power ? `${value / 1024 ** power}${'KMG'[power - 1]}` : value}`;
}

function remedy(): string {
  if (!ROOTLESS)
    return 'mplayer needs a writable /sys/fs/cgroup with that controller: in a container, a privileged one';
  if (!systemdRuns()) return 'Without systemd, start mplayer in a cgroup that belongs to you, or with sudo';
  return (
    'It needs cgroup v2, dbus-user-session, a login or `loginctl enable-linger`, and `Delegate=cpu memory pids` ' +
    'under [Service] in `sudo systemctl edit user@.service`'
  );
}

function unenforced(limits: [Limit, number][], why: string): MplayerError {
  return new MplayerError('limit-unenforced', `Cannot enforce ${limits.map(written).join(' ')}: ${why}`, {
    hint: `${remedy()}. Or leave the limit out.`,
  });
}

/** Returns the group that holds each limit. */
async function confine(namespace: Namespace, limits: [Limit, number][], pid: number): Promise<Group[]> {
  const name = newGroupName();
  const inOwnGroups = (first?: Error): void => {
    try {
      enterOwnGroups(namespace, name, limits, pid);
    } catch (error) {
      throw unenforced(limits, (first ?? (error as Error)).message);
    }
  };
  // The namespace's holder keeps the scope until its counters have been read.
  if (systemdRuns()) await enterScope(name, limits, [namespace.pid, pid]).catch(inOwnGroups);
  else inOwnGroups();
  return limits.map(([limit, value]) => {
    const group = groupOf(pid, limit);
    if (group?.folder.includes(name) && isEnforced(group, limit, value)) return group;
    throw unenforced([[limit, value]], `the step's cgroup has not got the controller ${CONTROLLERS[limit]}`);
  });
}

function exceeded(limit: [Limit, number]): MplayerError {
  const what = limit[0] === 'memory' ? 'more memory' : 'more processes and threads';
  return new MplayerError(`${limit[0]}-limit`, `The step needed ${what} than ${written(limit)} allows`, {
    hint: `Raise --${limit[0]}, or ${limit[0]}: in the configuration.`,
  });
}

/**
 * Returns the command's exit status. It starts before this function first waits.
 *
 * Limits are in no key, so a step that hits one `fails`, even if it would end well: it may have done without what
 * was killed. A person's shell `goes on`.
 */
export async function runLimited(
  namespace: Namespace,
  bounds: Bounds | undefined,
  command: string[],
  options: Options,
  afterHit: 'fails' | 'goes on' = 'fails',
): Promise<number> {
  const limits = Object.entries(bounds?.limits ?? {}).filter(([, value]) => value) as [Limit, number][];
  if (limits.length === 0) return (await namespace.spawn(command, options)).exitCode ?? 128;

  // flock waits at this gate, so that nothing forks before it is in its group.
  const gate = join(namespace.folder, 'gate');
  const lock = fs.openSync(gate, 'w');
  tryLock(lock);
  const child = namespace.spawn(command, options, ['flock', '--close', gate]);
  const groups = await confine(namespace, limits, child.pid!)
    .catch(async (error: unknown) => {
      child.kill('SIGKILL');
      await child;
      throw error;
    })
    .finally(() => fs.closeSync(lock));

  let hit: [Limit, number] | undefined;
  const check = (): boolean => Boolean((hit ??= limits.find(([limit], number) => wasHit(groups[number]!, limit))));
  const timer = setInterval(() => check() && afterHit === 'fails' && namespace.end(), POLL_MS);
  const { exitCode = 128 } = await child;
  clearInterval(timer);
  if (check() && (afterHit === 'fails' || exitCode !== 0)) throw exceeded(hit!);
  return exitCode;
}
