/**
 * The owners of a layer's files. Root gives files any owner. A user's mplayer does that in a user namespace, where the
 * user is root and every other id is one of their subordinate ids. So both see the same numbers.
 */
import { readTextIfPresent } from './files.ts';

/** A range of ids: the first inside the namespace, the first on the host, and how many. */
export type IdRange = [inside: number, outside: number, count: number];

export function idRanges(kind: 'uid' | 'gid'): IdRange[] {
  const lines = readTextIfPresent(`/proc/self/${kind}_map`)?.match(/\S.*/g) ?? [`0 0 ${2 ** 32 - 1}`];
  return lines.map((line) => line.split(/\s+/).map(Number) as IdRange);
}

/** The id on the host that root has here. */
export const hostId = (kind: 'uid' | 'gid'): number => idRanges(kind)[0]![1];

/** Whether this process is an ordinary user's, inside the namespace or still outside. */
export const ROOTLESS = process.geteuid!() !== 0 || idRanges('uid')[0]?.[2] !== 2 ** 32 - 1;

/** Only the host's root may set trusted attributes. */
export const PRIVATE_XATTRS = ROOTLESS ? 'user.' : 'trusted.';

let enter: (() => void) | undefined;

/** Sets the way into the namespace, for a process that starts outside. */
export function enterIdsBy(way: () => void): void {
  enter = way;
}

/** Comes before any work with a tree's owners. Outside the namespace it does not return: the command starts again. */
export function needIds(): void {
  enter?.();
}

/** The start of a command line for one of the user's own programs, whose agent or bus goes by their real id. */
export function asUser(): string[] {
  if (!ROOTLESS || process.geteuid!() !== 0) return [];
  return ['unshare', `--map-user=${hostId('uid')}`, `--map-group=${hostId('gid')}`, '--'];
}
