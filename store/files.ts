import fs from 'node:fs';
import { hasCode } from './error.ts';

export type FilePath = string | Buffer;

const CHUNK_BYTES = 1 << 20;

let shared: Buffer | undefined;

/**
 * Reads a regular file piece by piece. A symlink in its place is an error, and a fifo does not block. With
 * `reuse`, a piece lasts only until the next one is read, by any caller.
 */
export function* readChunks(path: FilePath, reuse = false): Generator<Buffer> {
  const fd = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK);
  try {
    for (let left = fs.fstatSync(fd).size; left > 0;) {
      const size = Math.min(left, CHUNK_BYTES);
      const chunk = reuse
        ? (shared ??= Buffer.allocUnsafeSlow(CHUNK_BYTES)).subarray(0, size)
        : Buffer.allocUnsafe(size);
      const length = fs.readSync(fd, chunk);
      if (length === 0) return;
      left -= length;
      yield chunk.subarray(0, length);
    }
  } finally {
    fs.closeSync(fd);
  }
}

/** A file's first bytes, or those from `position`, with zeros for any that it lacks. */
export function readStart(path: FilePath, length: number, position?: number): Buffer {
  const bytes = Buffer.alloc(length);
  withFile(path, 'r', (fd) => fs.readSync(fd, bytes, { position }));
  return bytes;
}

export function withFile<T>(path: FilePath, flags: string | number, use: (fd: number) => T): T {
  const fd = fs.openSync(path, flags);
  try {
    return use(fd);
  } finally {
    fs.closeSync(fd);
  }
}

export function flush(path: FilePath): void {
  withFile(path, 'r', fs.fsyncSync);
}

/** Runs a filesystem call, and returns nothing when its path does not exist. */
export function ifPresent<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ENOTDIR')) return undefined;
    throw error;
  }
}

export function lstat(path: FilePath): fs.Stats | undefined {
  return ifPresent(() => fs.lstatSync(path, { throwIfNoEntry: false }));
}

export function stat(path: FilePath): fs.Stats | undefined {
  return ifPresent(() => fs.statSync(path, { throwIfNoEntry: false }));
}

/** The sorted names in a folder; none when it is missing. */
export function listFolder(path: string): string[] {
  return ifPresent(() => fs.readdirSync(path).sort()) ?? [];
}

export function readTextIfPresent(path: string): string | undefined {
  return ifPresent(() => fs.readFileSync(path, 'utf8'));
}
