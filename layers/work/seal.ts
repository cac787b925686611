import type { Digest, Key } from '../../store/digest.ts';
import { flush } from '../../store/files.ts';
import type { Layer } from '../../store/store.ts';
import { flushFilesystem } from '../../store/syscalls.ts';
import { runTool } from '../../store/tool.ts';
import { pathIn, type Entry } from '../tree/entry.ts';
import { writeManifest } from '../tree/manifest.ts';
import { normaliseTree, type Normalisation } from '../tree/normalise.ts';
import { measureTree } from '../tar/pack.ts';
import type { Recipe } from './recipe.ts';
import { shareFiles } from '../tree/share.ts';
import type { Work } from './work.ts';

/** A step's result, before it is a layer. */
export interface Made extends Normalisation {
  /** A folder inside the step's scratch folder. */
  tree: string;
  /** The tree is in canonical form already, as one from another store is. */
  normalised?: boolean;
  /** Sees the digest before anything is published, and throws to refuse it. */
  check?: (digest: Digest) => void;
  warnings?: string[];
  blobs?: Digest[];
  /** It came from a remote cache, without its blobs. */
  pulled?: true;
  /** For downloads: whether they needed the user's credentials. */
  credentials?: boolean;
  /** The one that it was compiled for, where its build was seen to ask for that. No remote cache gets it. */
  processor?: string;
  /** Layers that probably hold some of the same files. */
  shareWith?: Layer[];
}

export interface Identity {
  key: Key;
  recipe: Recipe;
  triplet: string;
  /** Leave the key as it is in the index. */
  trial: boolean;
}

/** Flushing a whole filesystem waits for everyone's writes, so a small tree is flushed file by file. */
const FLUSH_ONE_BY_ONE = 64;

function flushTree(root: string, entries: Entry[]): void {
  if (entries.length > FLUSH_ONE_BY_ONE) return flushFilesystem(root);
  for (const { type, path } of entries) if (type === 'file' || type === 'directory') flush(pathIn(root, path));
  flush(root);
}

/** Turns a step's result into a layer: normalise, hash, share, flush, publish. */
export async function seal(
  { store, log, signal }: Work,
  made: Made,
  { key, recipe, triplet, trial }: Identity,
): Promise<Layer> {
  // A layer of packages is large, so the disk writes it while it is hashed. What would be shared need not be written.
  const isLarge = (made.blobs?.length ?? 0) > 1 && !made.shareWith?.length;
  const writing = isLarge && runTool('sync', ['--file-system', made.tree]).catch(() => {});
  if (!made.normalised) await normaliseTree(made.tree, made, signal);
  const { digest, entries, bytes } = await measureTree(made.tree, signal);
  made.check?.(digest);
  await shareFiles(store, made.tree, entries, made.shareWith ?? [], signal);
  await writing;
  flushTree(made.tree, entries);
  const output = log.content();
  const result = {
    key,
    digest,
    name: recipe.step,
    triplet,
    parents: recipe.parents,
    epoch: made.epoch,
    warnings: made.warnings ?? [],
    log: output.length > 0 ? store.putBlob(output) : undefined,
    blobs: made.blobs ?? [],
    pulled: made.pulled,
    credentials: made.credentials,
    processor: made.processor,
    createdAt: Date.now(),
  };
  return store.publish(
    made.tree,
    { bytes, manifest: writeManifest(store, entries) },
    result,
    trial ? undefined : recipe,
  );
}
