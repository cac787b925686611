/**
 * Lets the last scan of a large project stand, unread, while a sheet shows that no file or folder has changed.
 *
 * A sheet is the state of many files in one buffer, which is checked with one system call for each. fs.lstat takes
 * several times as long, for the objects that it makes. It has a count, then that many rows of 32-bit words, then the
 * paths, each with a NUL after it.
 */
import fs from 'node:fs';
import { withFile, ifPresent } from '../../store/files.ts';
import { statsFrom } from '../../store/syscalls.ts';
import { keyOf, recipeOf } from '../../layers/work/recipe.ts';
import { digestOf, type Digest, type Key } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import type { Store } from '../../store/store.ts';
import type { Project } from './project.ts';
import {
  scanSource,
  scannerOf,
  type Doubt,
  type ScanOptions,
  type Scanner,
  type SourceScan,
  type SourceEntry,
  type Watched,
} from './scan-source.ts';

/** Where a struct statx has the low words of the inode and the size, and the seconds and nanoseconds of both times. */
const WORDS = [8, 10, 24, 26, 28, 30];
/** A row has those after its path's offset. */
const ROW = WORDS.length + 1;

/** These give a folder a new time whenever its names change: ext4, XFS, Btrfs, tmpfs, F2FS, ZFS and OverlayFS. */
const FILESYSTEMS = [0xef53, 0x58465342, 0x9123683e, 0x01021994, 0xf2f52010, 0x2fc12fc1, 0x794c7630];

const SECOND = 1_000_000_000n;

/** Nothing where a folder's times would not tell of a new file. */
function sheetOf(folder: string, watched: Watched[]): Buffer | undefined {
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
function isAsOnSheet(folder: string, sheet: Buffer): boolean {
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

/** Below this, writing a sheet takes longer than the scan that it would spare. */
const LARGE = 200;

interface Stored extends Pick<SourceScan, 'special' | 'marks' | 'windows' | 'secretive' | 'holds' | 'digest'> {
  inputs: string;
  doubts: Doubt[];
  sheet: Digest;
}

function readBlob(store: Store, digest: Digest): Buffer | undefined {
  const bytes = store.hasBlob(digest) ? ifPresent(() => fs.readFileSync(store.blobPath(digest))) : undefined;
  return bytes && digestOf(bytes) === digest ? bytes : undefined;
}

function entriesIn(store: Store, digest: Digest): SourceEntry[] {
  const bytes = readBlob(store, digest);
  if (bytes) return JSON.parse(bytes.toString()) as SourceEntry[];
  throw new MplayerError('damaged-blob', `The store's list of the project's files, ${digest}, is damaged`, {
    hint: 'Run `mplayer verify --repair`.',
  });
}

function recall(store: Store, key: Key, scanner: Scanner, inputs: string): SourceScan | undefined {
  const last = store.memo<Stored>(key);
  if (last?.inputs !== inputs || !store.hasBlob(last.digest)) return undefined;
  const sheet = readBlob(store, last.sheet);
  if (!sheet || !isAsOnSheet(scanner.project.folder, sheet) || !last.doubts.every(scanner.stillHolds)) return undefined;
  let entries: SourceEntry[] | undefined;
  return {
    ...last,
    get entries() {
      return (entries ??= entriesIn(store, last.digest));
    },
  };
}

/** `program` names this mplayer, since another may judge otherwise. */
export async function currentScan(
  store: Store,
  project: Project,
  program: string,
  options: ScanOptions,
): Promise<SourceScan> {
  const scanner = await scannerOf(store, project, options);
  const key = keyOf(recipeOf('last scan', [], { folder: project.folder }));
  const inputs = JSON.stringify([program, scanner.inputs]);
  const known = recall(store, key, scanner, inputs);
  if (known) return known;

  const { watched, doubts, entries, ...scan } = scanSource(scanner, program);
  const sheet = watched && entries.length >= LARGE && sheetOf(project.folder, watched);
  if (!sheet) return { ...scan, entries };
  const blobs = [store.putBlob(sheet), store.putBlob(JSON.stringify(entries))];
  const holds = [...scan.holds, key, ...blobs];
  store.putMemo(key, { ...scan, holds, inputs, doubts, sheet: blobs[0]! } satisfies Stored);
  return { ...scan, holds, entries };
}
