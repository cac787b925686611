import fs from 'node:fs';
import { join } from 'node:path';
import { open, type Database, type RootDatabase } from 'lmdb';
import type { Digest, Key } from './digest.ts';
import { MplayerError, diskFull, expectedError, hasCode } from './error.ts';
import { stat, withFile } from './files.ts';
import { STORE_FORMAT, refuseNewerFormat } from './format.ts';
import type { Layout } from './layout.ts';
import type { RefRecord, ResultRecord, TreeRecord } from './records.ts';

const LMDB_MAGIC = Buffer.from([0xde, 0xc0, 0xef, 0xbe]);
/** MDB_PAGE_NOTFOUND, MDB_CORRUPTED, MDB_PANIC, MDB_VERSION_MISMATCH, MDB_INVALID, MDB_INCOMPATIBLE, MDB_BAD_TXN. */
const DAMAGE_CODES = [-30797, -30796, -30795, -30794, -30793, -30784, -30782];

export function damagedIndex(layout: Layout, why: string): MplayerError {
  return new MplayerError('index-damaged', `The store's index in ${layout.index} ${why}`, {
    hint: 'Run `mplayer verify --repair`. It starts a new index, and the next build remakes its layers.',
  });
}

/** What is left of a disk after a write has failed for lack of room is less than this. */
const FULL_BYTES = 1 << 20;

function isFull(layout: Layout): boolean {
  const { bavail, bsize } = fs.statfsSync(layout.index);
  return bavail * bsize < FULL_BYTES;
}

/** LMDB maps its file and trusts it, so a short or foreign file would crash the process instead of failing. */
export function checkIndexFile(layout: Layout): void {
  const file = join(layout.index, 'data.mdb');
  if (!stat(file)?.size) throw damagedIndex(layout, 'is missing');
  withFile(file, 'r', (fd) => {
    // A header has the magic, a version, an address and a map size, then two tables of 48 bytes that end with their root page.
    const header = (position: number): { pageSize: number; roots: number[] } => {
      const page = Buffer.alloc(256);
      fs.readSync(fd, page, 0, page.length, position);
      const tables = page.indexOf(LMDB_MAGIC) + 24;
      if (tables < 24 || tables > 56) throw damagedIndex(layout, 'is damaged');
      return {
        pageSize: page.readUInt32LE(tables),
        roots: [40, 88].map((offset) => Number(page.readBigInt64LE(tables + offset))),
      };
    };
    const { pageSize, roots } = header(0);
    const lastRoot = Math.max(1, ...roots, ...header(pageSize).roots);
    // The size is read last: a writer extends the file before it names the new pages.
    if (fs.fstatSync(fd).size < (lastRoot + 1) * pageSize) throw damagedIndex(layout, 'is cut short');
  });
}

/** The LMDB index. Every access happens inside `transaction`, which also excludes other processes. */
export class Index {
  readonly trees: Database<TreeRecord, Digest>;
  readonly results: Database<ResultRecord, Key>;
  /** Apart from the results, because they are large and seldom read. */
  readonly recipes: Database<unknown, Key>;
  /** Answers that are not trees: resolved packages, file hashes, a project's metadata. */
  readonly memos: Database<unknown, Key>;
  readonly refs: Database<RefRecord, string>;
  /** The digests of files that were handed to the user, with their names. */
  readonly outputs: Database<string, Digest>;
  private readonly root: RootDatabase<number, string>;

  constructor(private readonly layout: Layout) {
    // Without overlappingSync, a commit is on disk when it returns.
    this.root = this.guarded(() =>
      open({ path: layout.index, noSubdir: false, encoding: 'json', overlappingSync: false }),
    );
    // Killed processes leave their reader slots taken.
    this.root.readerCheck();
    const table = <Value, Name extends string>(name: string): Database<Value, Name> =>
      this.guarded(() => this.root.openDB<Value, Name>(name, { encoding: 'json' }));
    const meta = table<number, 'format'>('meta');
    this.transaction(() => {
      const format = meta.get('format');
      if (format === undefined) meta.putSync('format', STORE_FORMAT);
      else refuseNewerFormat(layout.root, format);
    });
    this.trees = table('trees');
    this.results = table('results');
    this.recipes = table('recipes');
    this.memos = table('memos');
    this.refs = table('refs');
    this.outputs = table('outputs');
  }

  transaction<T>(work: () => T): T {
    // The result is boxed, because LMDB would wait for anything that looks like a promise.
    return this.guarded(() => this.root.transactionSync(() => ({ value: work() })).value);
  }

  close(): Promise<void> {
    return this.root.close();
  }

  private guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      const damaged = error instanceof SyntaxError || DAMAGE_CODES.includes((error as { code: number }).code);
      if (damaged) throw damagedIndex(this.layout, `is damaged (${(error as Error).message})`);
      // LMDB reports a write that the disk cut short as EIO.
      if (hasCode(error, '5') && isFull(this.layout)) throw diskFull('the index cannot grow', error);
      throw expectedError(error) ?? error;
    }
  }
}
