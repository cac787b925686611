/**
 * The state of many files in one buffer, which is checked with one system call for each. fs.lstat takes several times
 * as long, for the objects that it makes.
 *
 * A sheet has a count, then that many rows of 32-bit words, then the paths, each with a NUL after it.
 */
import fs from 'node:fs';
import type { Bytes } from '../../layers/tree/entry.ts';
import { withFile } from '../../store/files.ts';
import { statsFrom } from '../../store/syscalls.ts';

/** Where a struct statx has the low words of the inode and the size, and the seconds and nanoseconds of both times. */
const WORDS = [8, 10, 24, 26, 28, 30];
/** A row has those after its path's offset. */
const ROW = WORDS.length + 1;

/** These give a folder a new time whenever its names change: ext4, XFS, Btrfs, tmpfs, F2FS, ZFS and OverlayFS. */
const FILESYSTEMS = [0xef53, 0x58465342, 0x9123683e, 0x01021994, 0xf2f52010, 0x2fc12fc1, 0x794c7630];

const SECOND = 1_000_000_000n;

export type Watched = [path: Bytes, stats: fs.BigIntStats];

/** Nothing where a folder's times would not tell of a new file. */
export function sheetOf(folder: string, watched: Watched[]): Buffer | undefined {
  const { dev } = fs.statSync(folder, { bigint: true });
  const isOne = watched.every(([, stats]) => !stats.isDirectory() || stats.dev === dev);
  if (!isOne || !FILESYSTEMS.includes(fs.statfsSync(folder).type)) return undefined;
  const words = new Uint32Array(1 + watched.length * ROW);
  words[0] = watched.length;
  let offset = 0;
  for (const [place, [path, { ino, size, ctimeNs, mtimeNs }]] of watched.entries()) {
    const facts = [ino, size, ctimeNs / SECOND, ctimeNs % SECOND, mtimeNs / SECOND, mtimeNs % SECOND];
    words.set([offset, ...facts.map((fact) => Number(BigInt.asUintN(32, fact)))], 1 + place * ROW);
    offset += path.length + 1;
  }
  return Buffer.concat([
    Buffer.from(words.buffer),
    Buffer.from(watched.map(([path]) => `${path}\0`).join(''), 'latin1'),
  ]);
}

/** Whether each file is as the sheet has it. */
export function isAsOnSheet(folder: string, sheet: Buffer): boolean {
  const end = 1 + new Uint32Array(sheet.buffer, sheet.byteOffset, 1)[0]! * ROW;
  const words = new Uint32Array(sheet.buffer, sheet.byteOffset, end);
  return withFile(folder, 'r', (fd) => {
    const statsAt = statsFrom(fd, sheet.subarray(end * 4));
    for (let row = 1; row < end; row += ROW) {
      const stats = statsAt(words[row]!);
      if (!stats) return false;
      for (let word = 0; word < WORDS.length; word++) if (stats[WORDS[word]!] !== words[row + 1 + word]) return false;
    }
    return true;
  });
}
