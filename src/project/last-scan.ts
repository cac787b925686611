/** Lets the last scan of a large project stand, unread, while a sheet shows that no file or folder has changed. */
import fs from 'node:fs';
import { keyOf, recipeOf } from '../../layers/work/recipe.ts';
import { digestOf, type Digest, type Key } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import { ifPresent } from '../../store/files.ts';
import type { Store } from '../../store/store.ts';
import type { Project } from './project.ts';
import { scanSource, scannerOf, type Doubt, type ScanOptions, type Scanner, type SourceScan } from './scan-source.ts';
import type { SourceEntry } from './source-entry.ts';
import { isAsOnSheet, sheetOf } from './stat-sheet.ts';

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
