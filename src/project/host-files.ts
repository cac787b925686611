/** Reads files that are not source, and remembers their state, so that a later run can tell that none has changed. */
import fs from 'node:fs';
import { hasCode } from '../../store/error.ts';
import { readChunks } from '../../store/files.ts';
import { badInput } from '../text/read.ts';
import { formatSize } from '../text/units.ts';

export type Seen = [path: string, signature: string];

/** A file that changed within the last clock tick could change again without a new time. Some filesystems tick in 2 s. */
export function isSettled(stats: fs.BigIntStats, startedAt: number): boolean {
  return Number(stats.ctimeMs) < startedAt - (stats.ctimeNs % 1_000_000_000n === 0n ? 2500 : 30);
}

export function signatureOf(stats: fs.BigIntStats): string {
  return `${stats.size} ${stats.mtimeNs} ${stats.ctimeNs} ${stats.ino} ${stats.dev}`;
}

function statOf(path: string): fs.BigIntStats | undefined {
  try {
    return fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch (error) {
    if (hasCode(error, 'ENOTDIR', 'ELOOP', 'EACCES', 'ENAMETOOLONG', 'ERR_INVALID_ARG_VALUE')) return undefined;
    throw error;
  }
}

/** A folder's times change with every file in it, and do not count. */
const stateOf = (stats?: fs.BigIntStats): string =>
  !stats ? 'none' : stats.isFile() ? signatureOf(stats) : `${stats.uid} ${stats.ino} ${stats.dev}`;

export function areUnchanged(seen: Seen[]): boolean {
  return seen.every(([path, signature]) => stateOf(statOf(path)) === signature);
}

export class HostFiles {
  readonly seen: Seen[] = [];
  private readonly startedAt = Date.now();

  stat(path: string): fs.BigIntStats | undefined {
    const stats = statOf(path);
    this.seen.push([path, stats?.isFile() && !isSettled(stats, this.startedAt) ? 'too new' : stateOf(stats)]);
    return stats;
  }

  /** Nothing for what is not a regular file. */
  bytes(path: string, limit = 8 << 20): Buffer | undefined {
    const stats = this.stat(path);
    if (!stats?.isFile()) return undefined;
    if (stats.size > limit)
      throw badInput(path, undefined, `it is over the limit of ${formatSize(limit)}`, 'Check that it is undamaged.');
    return Buffer.concat([...readChunks(fs.realpathSync(path))]);
  }

  text(path: string): string {
    return this.bytes(path)?.toString() ?? '';
  }
}
