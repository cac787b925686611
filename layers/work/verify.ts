import { join } from 'node:path';
import { digestOfFile, isDigest, type Digest } from '../../store/digest.ts';
import { listFolder, lstat } from '../../store/files.ts';
import type { Damaged } from '../../store/repair.ts';
import type { Layer, Store } from '../../store/store.ts';
import { compareEntries, readManifest, type Difference } from '../tree/manifest.ts';
import { pacer } from '../tree/pacer.ts';
import { measureTree } from '../tar/pack.ts';

export interface Problem {
  kind: 'layer' | 'blob';
  digest: Digest;
  /** The step's name and triplet, for a layer. */
  name?: string;
  triplet?: string;
  path: string;
  problem: string;
  files?: Difference[];
}

export interface Verification {
  problems: Problem[];
  damaged: Damaged;
  layers: number;
  blobs: number;
}

/** When the damage was done at the latest: the earliest change time among the files, or their folders where they are gone. */
function damagedAt(layer: Layer, files: Difference[]): number {
  const times = files.map(
    ({ path }) => (lstat(join(layer.path, path)) ?? lstat(join(layer.path, path, '..')))?.ctimeMs ?? Infinity,
  );
  return times.reduce((earliest, time) => Math.min(earliest, time), Infinity);
}

/** Rehashes every tree and blob, and checks that all that the index names is there. Other processes may work meanwhile. */
export async function verifyStore(
  store: Store,
  signal: AbortSignal,
  onProgress: (done: number, total: number) => void,
): Promise<Verification> {
  const problems: Problem[] = [];
  const damaged: Damaged = { keys: new Set(), trees: new Set(), blobs: new Set() };
  // One transaction leases them all, so that what is missing afterwards is truly lost.
  const { results, layers } = store.transaction(() => {
    const rows = store.results();
    return { results: rows, layers: new Map(rows.map((row) => [row.digest, store.find(row.key)])) };
  });

  let done = 0;
  for (const { digest, name, triplet } of new Map(results.map((row) => [row.digest, row])).values()) {
    onProgress(done++, layers.size);
    const layer = layers.get(digest);
    const measured = layer && lstat(layer.path)?.isDirectory() ? await measureTree(layer.path, signal) : undefined;
    const manifest = layer && readManifest(store, layer);
    if (measured?.digest === digest && manifest) continue;
    const files = measured && manifest && compareEntries(manifest, measured.entries);
    const problem = !measured
      ? 'is missing'
      : measured.digest === digest
        ? 'has lost its manifest'
        : 'does not match its digest';
    problems.push({ kind: 'layer', digest, name, triplet, path: store.layout.tree(digest), problem, files });
    damaged.trees.add(digest);
    // What was made on it since then has the right key, but may have the wrong content.
    const since = layer && files ? damagedAt(layer, files) : Infinity;
    for (const row of results) if (row.parents.includes(digest) && row.createdAt > since) damaged.keys.add(row.key);
  }

  const named = new Set(results.flatMap(({ log, blobs, pulled }) => [...(pulled ? [] : blobs), ...(log ? [log] : [])]));
  const blobs = new Set([
    ...named,
    ...listFolder(store.layout.blobs)
      .map((name) => `sha256:${name}`)
      .filter(isDigest),
  ]);
  const pace = pacer(signal);
  for (const digest of blobs) {
    await pace();
    const path = store.blobPath(digest);
    const present = store.hasBlob(digest);
    if (present ? lstat(path)!.isFile() && digestOfFile(path) === digest : !named.has(digest)) continue;
    problems.push({ kind: 'blob', digest, path, problem: present ? 'does not match its digest' : 'is missing' });
    damaged.blobs.add(digest);
  }
  return { problems, damaged, layers: layers.size, blobs: blobs.size };
}
