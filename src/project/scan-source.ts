import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname } from 'node:path';
import { childOf, pathIn, toText, type Bytes } from '../../layers/tree/entry.ts';
import { refuseWhiteoutName } from '../../layers/tree/normalise.ts';
import { keyOf, recipeOf } from '../../layers/work/recipe.ts';
import { namesIn } from '../../layers/tree/scan.ts';
import { finishDigest, type Digest, type Key } from '../../store/digest.ts';
import { ifPresent, readChunks } from '../../store/files.ts';
import type { Store } from '../../store/store.ts';
import { looksLikeWindowsText } from '../text/windows.ts';
import { isSettled, signatureOf } from './host-files.ts';
import { leftOutOf, type OutputNames } from './left-out.ts';
import type { Project } from './project.ts';
import type { SourceEntry } from './source-entry.ts';

export interface SourceScan {
  entries: SourceEntry[];
  /** Sockets, fifos and devices, which are left out. */
  special: string[];
  /** The paths of all that is named .git or .gitignore, left out or not. */
  marks: Bytes[];
  /** The files that have CRLF or a byte-order mark. */
  windows: Bytes[];
  /** The memo of the stat cache. */
  memo: Key;
}

export interface ScanOptions {
  /** Absolute paths of mplayer's own folders, which are left out when they lie inside the project. */
  skip: string[];
  /** The output folder, which is left out while it holds nothing of the project's. */
  output?: string;
  outputs: OutputNames[];
}

type StatRow = [path: Bytes, signature: string, content: Digest, windows?: true];

function rowOf(path: Bytes, signature: string, file: Buffer): StatRow {
  const hash = createHash('sha256');
  let windows: boolean | undefined;
  for (const chunk of readChunks(file)) {
    hash.update(chunk);
    windows ??= looksLikeWindowsText(chunk);
  }
  return windows ? [path, signature, finishDigest(hash), true] : [path, signature, finishDigest(hash)];
}

/** Lists a project's source. A file is read only when its size, times or inode differ from the last scan's. */
export async function scanSource(store: Store, project: Project, options: ScanOptions): Promise<SourceScan> {
  const verdictOn = await leftOutOf(project, options.outputs);
  const memo = keyOf(recipeOf('stat-cache', [], { folder: project.folder, columns: 4 }));
  const known = new Map(store.memo<StatRow[]>(memo)?.map((row) => [row[0], row]));
  const rows: StatRow[] = [];
  const scan: SourceScan = { entries: [], special: [], marks: [], windows: [], memo };
  const startedAt = Date.now();

  function contentOf(path: Bytes, file: Buffer, stats: fs.BigIntStats): Digest | undefined {
    const signature = signatureOf(stats);
    const old = known.get(path);
    const row = old?.[1] === signature ? old : ifPresent(() => rowOf(path, signature, file));
    if (row && (row === old || isSettled(stats, startedAt))) rows.push(row);
    if (row?.[3]) scan.windows.push(path);
    return row?.[2];
  }

  /** For outputs whose names cannot be told from the packaging files. They lie in the output folder, or a triplet's. */
  function wasDelivered(file: string, name: Bytes, content: Digest): boolean {
    const folder = dirname(file).replace(/\/[^/]+\.src$/, '');
    return [folder, dirname(folder)].includes(options.output!) && store.wroteOutput(content, toText(name));
  }

  /** Returns whether the folder had outputs in it. */
  function walk(folder: Bytes): boolean {
    let outputs = false;
    for (const name of ifPresent(() => namesIn(project.folder, folder)) ?? []) {
      const path = childOf(folder, name);
      const file = pathIn(project.folder, path);
      const stats = fs.lstatSync(file, { bigint: true, throwIfNoEntry: false });
      const verdict = stats && verdictOn(toText(path), stats.isDirectory());
      outputs ||= verdict === 'output';
      if (name === '.git' || name === '.gitignore') scan.marks.push(path);
      if (!stats || verdict === 'ignore' || verdict === 'output') continue;
      refuseWhiteoutName(name, path);
      if (stats.isFile()) {
        const content = contentOf(path, file, stats);
        if (content && verdict === 'package' && wasDelivered(file.toString(), name, content)) outputs = true;
        else if (content) scan.entries.push({ path, type: 'file', mode: stats.mode & 0o100n ? 0o755 : 0o644, content });
      } else if (stats.isSymbolicLink()) {
        scan.entries.push({ path, type: 'symlink', mode: 0o777, target: fs.readlinkSync(file, 'latin1') });
      } else if (!stats.isDirectory()) {
        scan.special.push(toText(path));
      } else {
        const length = scan.entries.push({ path, type: 'directory', mode: 0o755 });
        const ours = options.skip.includes(file.toString()) || walk(path) || file.toString() === options.output;
        if (ours && scan.entries.length === length) scan.entries.pop();
        outputs ||= ours;
      }
    }
    return outputs;
  }

  walk('');
  if (rows.length !== known.size || rows.some((row) => known.get(row[0]) !== row)) store.putMemo(memo, rows);
  return scan;
}
