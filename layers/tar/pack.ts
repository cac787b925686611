import { createHash } from 'node:crypto';
import type fs from 'node:fs';
import { finishDigest, type Digest } from '../../store/digest.ts';
import { readChunks } from '../../store/files.ts';
import { pathIn, type Entry } from '../tree/entry.ts';
import { pacer } from '../tree/pacer.ts';
import { scanTree } from '../tree/scan.ts';
import { BLOCK, encodeEntry, padding } from './header.ts';

const ZEROS = Buffer.alloc(2 * BLOCK);

interface PackHooks {
  /** Called after each entry, with the hash of its content filled in. */
  onEntry?: (entry: Entry) => void;
  onInode?: (stats: fs.Stats) => void;
  /** The caller is done with each chunk before it waits for anything. */
  reuse?: boolean;
}

/** A tree's canonical tar. */
export function* packTree(root: string, { onEntry, onInode, reuse }: PackHooks = {}): Generator<Buffer> {
  for (const entry of scanTree(root, onInode)) {
    yield encodeEntry(entry);
    if (entry.type === 'file') {
      const hash = onEntry && createHash('sha256');
      for (const chunk of readChunks(pathIn(root, entry.path), reuse)) {
        hash?.update(chunk);
        yield chunk;
      }
      if (padding(entry.size) > 0) yield ZEROS.subarray(0, padding(entry.size));
      if (hash) entry.content = finishDigest(hash);
    }
    onEntry?.(entry);
  }
  yield ZEROS;
}

export interface Measured {
  digest: Digest;
  entries: Entry[];
  /** Disk space. */
  bytes: number;
}

/** Reads a whole tree once, for its digest, its entries and its size. */
export async function measureTree(root: string, signal?: AbortSignal): Promise<Measured> {
  const hash = createHash('sha256');
  const entries: Entry[] = [];
  let bytes = 0;
  const pace = pacer(signal);
  for (const chunk of packTree(root, {
    onEntry: (entry) => entries.push(entry),
    onInode: (stats) => (bytes += stats.blocks * 512),
    reuse: true,
  })) {
    hash.update(chunk);
    await pace();
  }
  return { digest: finishDigest(hash), entries, bytes };
}
