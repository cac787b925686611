/** The rows of the index. They are stored as JSON, and are part of the store's format. */
import type { Digest, Key } from './digest.ts';

/** A directory tree on disk, by its digest. */
export interface TreeRecord {
  /** Disk space, counting files that it shares with other trees. */
  bytes: number;
  /** The blob that lists its entries. */
  manifest: Digest;
}

/** What a recipe gave, by the recipe's key. */
export interface ResultRecord {
  key: Key;
  digest: Digest;
  name: string;
  /** What it was first made for. A label: it is not in the key. */
  triplet: string;
  parents: Digest[];
  /** No time in the tree is later than this, in seconds. */
  epoch: number;
  warnings: string[];
  log?: Digest;
  /** The downloads it was made from, which live as long as it does. */
  blobs: Digest[];
  /** It came from a remote cache, without its downloads. */
  pulled?: true;
  /** For downloads: whether they needed the user's credentials. */
  credentials?: boolean;
  /** The one that it was compiled for, where its build was seen to ask for that. No remote cache gets it. */
  processor?: string;
  createdAt: number;
}

/** A name that keeps things alive. */
export interface RefRecord<Data = unknown> {
  /** Keys of results and memos, digests of blobs, and ids of workspaces. */
  holds: string[];
  usedAt: number;
  data: Data;
}
