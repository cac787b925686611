/** Lists the files of a project's folder that may be source, with their contents' digests. */
import { childOf, pathIn, toText, type Entry, type Bytes } from '../../layers/tree/entry.ts';
import { digestOf, finishDigest, type Digest } from '../../store/digest.ts';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { refuseWhiteoutName } from '../../layers/tree/normalise.ts';
import { keyOf, recipeOf } from '../../layers/work/recipe.ts';
import { namesIn } from '../../layers/tree/scan.ts';
import { ifPresent, readChunks } from '../../store/files.ts';
import type { Store } from '../../store/store.ts';
import { looksLikeWindowsText } from '../text/read.ts';
import { isSettled, signatureOf } from './host-files.ts';
import { IGNORE_FILE, leftOutOf, type OutputNames, type Verdict } from './left-out.ts';
import type { Project } from './project.ts';
import { looksSecret } from './secrets.ts';

/** All that counts of a source file. */
export interface SourceEntry extends Pick<Entry, 'path' | 'type' | 'mode' | 'target' | 'content'> {
  /** It is dated before the other files, so that a build which has a rule for it makes it again. */
  old?: true;
  /** In a source package, in seconds. */
  time?: number;
}

export const digestOfEntries = (entries: SourceEntry[]): Digest => digestOf(JSON.stringify(entries));

export type Watched = [path: Bytes, stats: fs.BigIntStats];

export interface SourceScan {
  entries: SourceEntry[];
  /** Sockets, fifos and devices, which are left out. */
  special: string[];
  /** The paths of all that is named .git or .gitignore, left out or not. */
  marks: Bytes[];
  /** The files that have CRLF or a byte-order mark. */
  windows: Bytes[];
  /** The files that look like secrets, tracked or not. */
  secretive: [path: Bytes, content: Digest][];
  /** Of the entries. */
  digest: Digest;
  /** The memos and blobs that the next scan will want. */
  holds: string[];
}

export interface ScanOptions {
  /** Absolute paths of mplayer's own folders, which are left out when they lie inside the project. */
  skip: string[];
  /** The output folder, which is left out while it holds nothing of the project's. */
  output?: string;
  outputs: OutputNames[];
}

type StatRow = [path: Bytes, signature: string, content: Digest, windows?: boolean, secret?: true];

function rowOf(path: Bytes, signature: string, file: Buffer): StatRow {
  const hash = createHash('sha256');
  let [windows, secret]: (boolean | undefined)[] = [];
  for (const chunk of readChunks(file)) {
    hash.update(chunk);
    windows ??= looksLikeWindowsText(chunk);
    secret ??= looksSecret(path, chunk);
  }
  const row = [path, signature, finishDigest(hash)] as const;
  return secret ? [...row, windows, true] : windows ? [...row, true] : [...row];
}

/** A path whose verdict depends on more than its name: on the packaging files, or on what the store has delivered. */
export type Doubt = [path: Bytes, verdict: Verdict, content?: Digest];

export interface Scanner {
  store: Store;
  project: Project;
  options: ScanOptions;
  /** A package counts as an output when mplayer has delivered that content there. */
  verdictOn(path: Bytes, isFolder: boolean, content?: Digest): Verdict;
  stillHolds(doubt: Doubt): boolean;
  /** The top folder's names, less outputs, which come and go with each build. */
  top: Bytes[];
  /** All that decides a scan besides the doubts and the state of what is below the top. */
  inputs: unknown;
}

export async function scannerOf(store: Store, project: Project, options: ScanOptions): Promise<Scanner> {
  const byName = await leftOutOf(project, options.outputs);

  /** For outputs whose names cannot be told from the packaging files. They lie in the output folder, or a triplet's. */
  function wasDelivered(path: string, content: Digest): boolean {
    const folder = dirname(project.path(path)).replace(/\/[^/]+\.src$/, '');
    return [folder, dirname(folder)].includes(options.output!) && store.wroteOutput(content, basename(path));
  }

  function verdictOn(path: Bytes, isFolder: boolean, content?: Digest): Verdict {
    const verdict = byName(toText(path), isFolder);
    return verdict === 'package' && content && wasDelivered(toText(path), content) ? 'output' : verdict;
  }

  const verdicts = (ifPresent(() => fs.readdirSync(project.folder, { encoding: 'latin1', withFileTypes: true })) ?? [])
    .map((entry) => [entry.name, verdictOn(entry.name, entry.isDirectory())] as const)
    .filter(([, verdict]) => verdict !== 'output')
    .sort(([a], [b]) => (a < b ? -1 : 1));
  const top = verdicts.map(([name]) => name);
  const inside = (path?: string): boolean => path?.startsWith(join(project.folder, '/')) ?? false;
  const ignored = project.has(IGNORE_FILE) && project.text(IGNORE_FILE);
  const inputs = [verdicts, ignored, options.skip.filter(inside), inside(options.output) && options.output];
  const stillHolds = ([path, verdict, content]: Doubt): boolean => verdictOn(path, false, content) === verdict;
  return { store, project, options, verdictOn, stillHolds, top, inputs };
}

/**
 * Lists a project's source. A file is read only when its size, times or inode differ from the last scan's. `watched` has
 * all that it went by, unless some of that is too new to be trusted.
 */
export function scanSource(scanner: Scanner, program: string): SourceScan & { watched?: Watched[]; doubts: Doubt[] } {
  const { store, project, options, verdictOn } = scanner;
  const memo = keyOf(recipeOf('stat-cache', [], { folder: project.folder, program }));
  const known = new Map(store.memo<StatRow[]>(memo)?.map((row) => [row[0], row]));
  const [rows, watched, doubts]: [StatRow[], Watched[], Doubt[]] = [[], [], []];
  const scan: Omit<SourceScan, 'digest'> = {
    entries: [],
    special: [],
    marks: [],
    windows: [],
    secretive: [],
    holds: [memo],
  };
  const startedAt = Date.now();

  function contentOf(path: Bytes, file: Buffer, stats: fs.BigIntStats): Digest | undefined {
    const signature = signatureOf(stats);
    const old = known.get(path);
    const row = old?.[1] === signature ? old : ifPresent(() => rowOf(path, signature, file));
    if (row && (row === old || isSettled(stats, startedAt))) rows.push(row);
    if (row?.[3]) scan.windows.push(path);
    if (row?.[4]) scan.secretive.push([path, row[2]]);
    return row?.[2];
  }

  /** A source package's files keep their times and modes. */
  const stateOf = (stats: fs.BigIntStats, mode: number): Pick<SourceEntry, 'mode' | 'time'> =>
    project.isReleased ? { mode: Number(stats.mode & 0o777n), time: Number(stats.mtimeMs / 1000n) } : { mode };

  /** Returns whether the folder had outputs in it. */
  function walk(folder: Bytes): boolean {
    let outputs = false;
    for (const name of folder === '' ? scanner.top : (ifPresent(() => namesIn(project.folder, folder)) ?? [])) {
      const path = childOf(folder, name);
      const file = pathIn(project.folder, path);
      const stats = fs.lstatSync(file, { bigint: true, throwIfNoEntry: false });
      const verdict = stats && verdictOn(path, stats.isDirectory());
      outputs ||= verdict === 'output';
      if (name === '.git' || name === '.gitignore') scan.marks.push(path);
      if (verdict === 'output') doubts.push([path, verdict]);
      if (!stats || verdict === 'ignore' || verdict === 'output') continue;
      refuseWhiteoutName(name, path);
      const isOurs = stats.isDirectory() && options.skip.includes(file.toString());
      if (!isOurs) watched.push([path, stats]);
      if (stats.isFile()) {
        const content = contentOf(path, file, stats);
        const final = verdict === 'package' ? verdictOn(path, false, content) : verdict;
        if (verdict === 'package') doubts.push([path, final!, content]);
        if (final === 'output') outputs = true;
        else if (content)
          scan.entries.push({ path, type: 'file', ...stateOf(stats, stats.mode & 0o100n ? 0o755 : 0o644), content });
      } else if (stats.isSymbolicLink()) {
        if (verdict === 'package') doubts.push([path, verdict]);
        scan.entries.push({ path, type: 'symlink', ...stateOf(stats, 0o777), target: fs.readlinkSync(file, 'latin1') });
      } else if (!stats.isDirectory()) {
        scan.special.push(toText(path));
      } else {
        const length = scan.entries.push({ path, type: 'directory', ...stateOf(stats, 0o755) });
        const ours = isOurs || walk(path) || file.toString() === options.output;
        if (ours && scan.entries.length === length) scan.entries.pop();
        outputs ||= ours;
      }
    }
    return outputs;
  }

  walk('');
  if (rows.length !== known.size || rows.some((row) => known.get(row[0]) !== row)) store.putMemo(memo, rows);
  const settled = watched.every(([, stats]) => isSettled(stats, startedAt));
  return { ...scan, digest: digestOfEntries(scan.entries), watched: settled ? watched : undefined, doubts };
}
