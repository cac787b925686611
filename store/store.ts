import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { withClaim, type Waiting } from './claim.ts';
import { digestOf, type Digest, type Key } from './digest.ts';
import { ifRoom } from './error.ts';
import { flush, lstat } from './files.ts';
import { createFolders, markCreated, storeExists } from './format.ts';
import { needIds } from './ids.ts';
import { Index } from './index-db.ts';
import { Layout } from './layout.ts';
import { Lease } from './lease.ts';
import { probeIfChanged, stampIndex } from './probe.ts';
import type { RefRecord, ResultRecord, TreeRecord } from './records.ts';
import { removeTree } from './remove.ts';

/** A result with its tree. */
export interface Layer extends ResultRecord, TreeRecord {
  path: string;
}

export function layoutAt(cachePath: string): Layout {
  return new Layout(join(resolve(cachePath), 'mplayer'));
}

/**
 * Blobs, trees and the index that names them.
 *
 * Whatever `find`, `memo`, `hasBlob` or a write returns is leased, and stays until `close`. To outlive the process it
 * needs a ref. A write goes: temporary name, flush, then in one transaction lease, rename and row. So the index
 * never names what is not on disk, and a crash leaves only orphans.
 */
export class Store {
  private taken?: Lease;
  private readonly removals: Promise<void>[] = [];

  private constructor(
    readonly layout: Layout,
    readonly index: Index,
  ) {
    // gc must get by on a disk that has no room for a lease.
    ifRoom(() => this.lease);
  }

  private get lease(): Lease {
    return (this.taken ??= this.index.transaction(() => new Lease(this.layout)));
  }

  /** Opens the store under a cache path, and creates it when there is none. */
  static async open(cachePath: string): Promise<Store> {
    const layout = layoutAt(cachePath);
    if (storeExists(layout)) {
      await probeIfChanged(layout);
      for (const folder of layout.folders()) ifRoom(() => fs.mkdirSync(folder, { recursive: true }));
      return new Store(layout, new Index(layout));
    }
    createFolders(layout);
    return withClaim(layout, 'create', {}, async () => {
      // A store that has lost its format file may have more damage.
      if (layout.list(layout.trees).length > 0) await probeIfChanged(layout);
      const index = new Index(layout);
      markCreated(layout);
      return new Store(layout, index);
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.removals);
    await this.taken?.end();
    await this.index.close();
    stampIndex(this.layout);
  }

  /** Closes it at once, for a process that is about to be replaced. It has used no scratch folder. */
  abandon(): void {
    this.taken?.abandon();
    void this.index.close();
    stampIndex(this.layout);
  }

  /** A free path on the store's filesystem. What is left there goes at `close`. */
  temporaryPath(): string {
    return this.lease.temporaryPath();
  }

  async withScratch<T>(use: (folder: string) => Promise<T>): Promise<T> {
    needIds();
    const folder = this.temporaryPath();
    fs.mkdirSync(folder);
    const result = await use(folder).catch(async (error: unknown) => {
      // It may have filled the disk.
      await removeTree(folder);
      throw error;
    });
    // The next step does not wait for this. What it fails to remove, `close` tries again and reports.
    this.removals.push(removeTree(folder).catch(() => {}));
    return result;
  }

  withClaim<T>(name: string, waiting: Waiting, work: () => Promise<T>): Promise<T> {
    needIds();
    return withClaim(this.layout, name, waiting, work);
  }

  find(key: Key): Layer | undefined {
    return this.index.transaction(() => {
      const result = this.index.results.get(key);
      const tree = result && this.index.trees.get(result.digest);
      if (!result || !tree || !lstat(this.layout.tree(result.digest))) return undefined;
      this.lease.hold([key, result.digest]);
      return { ...result, ...tree, path: this.layout.tree(result.digest) };
    });
  }

  /** Every result, without a lease: `find` one before using it. */
  results(): (ResultRecord & TreeRecord)[] {
    return this.index.transaction(() =>
      [...this.index.results.getRange()].flatMap(({ value }) => {
        const tree = this.index.trees.get(value.digest);
        return tree ? [{ ...value, ...tree }] : [];
      }),
    );
  }

  recipe<Recipe>(key: Key): Recipe | undefined {
    return this.index.transaction(() => this.index.recipes.get(key) as Recipe | undefined);
  }

  /**
   * Moves a flushed tree into the store, unless its digest is there already. Without a recipe the tree is only
   * leased, and no key leads to it.
   */
  publish(folder: string, tree: TreeRecord, result: ResultRecord, recipe?: unknown): Layer {
    const path = this.layout.tree(result.digest);
    return this.index.transaction(() => {
      this.lease.hold([result.key, result.digest]);
      let stored = lstat(path) && this.index.trees.get(result.digest);
      if (!stored) {
        // A tree without a row is left from a crash, and may be incomplete.
        if (lstat(path)) this.discard(path);
        fs.renameSync(folder, path);
        flush(this.layout.trees);
        this.index.trees.putSync(result.digest, (stored = tree));
      }
      if (recipe !== undefined) {
        this.index.results.putSync(result.key, result);
        this.index.recipes.putSync(result.key, recipe);
      }
      return { ...result, ...stored, path };
    });
  }

  /** Takes a path out of the store at once. Its space is freed at `close`, or by removing the returned path. */
  discard(path: string): string {
    const trash = this.temporaryPath();
    fs.renameSync(path, trash);
    return trash;
  }

  blobPath(digest: Digest): string {
    return this.layout.blob(digest);
  }

  hasBlob(digest: Digest): boolean {
    this.hold([digest]);
    return lstat(this.blobPath(digest)) !== undefined;
  }

  /** Moves a temporary file into the store. The caller vouches for its digest. */
  adoptBlob(file: string, digest: Digest): Digest {
    flush(file);
    this.hold([digest]);
    fs.renameSync(file, this.blobPath(digest));
    flush(this.layout.blobs);
    return digest;
  }

  putBlob(content: Uint8Array | string): Digest {
    const file = this.temporaryPath();
    fs.writeFileSync(file, content);
    return this.adoptBlob(file, digestOf(content));
  }

  memo<Value>(key: Key): Value | undefined {
    return this.index.transaction(() => {
      this.lease.hold([key]);
      return this.index.memos.get(key) as Value | undefined;
    });
  }

  putMemo(key: Key, value: unknown): void {
    this.index.transaction(() => {
      this.lease.hold([key]);
      this.index.memos.putSync(key, value);
    });
  }

  /** Reads a ref, and leases all that it holds. */
  ref<Data>(name: string): RefRecord<Data> | undefined {
    return this.index.transaction(() => {
      const ref = this.index.refs.get(name) as RefRecord<Data> | undefined;
      if (ref) this.lease.hold(ref.holds);
      return ref;
    });
  }

  /** The refs whose names start with `prefix`, without a lease. */
  refs<Data>(prefix = ''): Map<string, RefRecord<Data>> {
    return this.index.transaction(() => {
      const rows = [...this.index.refs.getRange()].filter(({ key }) => key.startsWith(prefix));
      return new Map(rows.map(({ key, value }) => [key, value as RefRecord<Data>]));
    });
  }

  putRef<Data>(name: string, ref: RefRecord<Data>): void {
    this.transaction(() => this.index.refs.putSync(name, { ...ref, holds: [...new Set(ref.holds)] }));
  }

  /** Makes several reads and writes atomic, and pays for one flush. */
  transaction<T>(work: () => T): T {
    return this.index.transaction(work);
  }

  /** A leased folder that may change, and that lasts while a ref holds its id. */
  workspace(id: Digest): string {
    this.hold([id]);
    return this.layout.workspace(id);
  }

  noteOutput(digest: Digest, name: string): void {
    this.transaction(() => this.wroteOutput(digest, name) || this.index.outputs.putSync(digest, name));
  }

  wroteOutput(digest: Digest, name: string): boolean {
    return this.transaction(() => this.index.outputs.get(digest) === name);
  }

  /** Notes that a file's content was written for `owner`, and who was the first. Like `noteOutput`, it outlasts gc. */
  noteOwner(digest: Digest, owner: string): void {
    const { outputs } = this.index;
    this.transaction(() => {
      for (const id of [digestOf(`${digest} first`), digestOf(`${digest} for ${owner}`)])
        if (!outputs.doesExist(id)) outputs.putSync(id, owner);
    });
  }

  /** Whom a file's content was first written for, unless it has been written for `owner` too. */
  otherOwner(digest: Digest, owner: string): string | undefined {
    const { outputs } = this.index;
    return this.transaction(() =>
      outputs.doesExist(digestOf(`${digest} for ${owner}`)) ? undefined : outputs.get(digestOf(`${digest} first`)),
    );
  }

  private hold(ids: string[]): void {
    this.transaction(() => this.lease.hold(ids));
  }
}
