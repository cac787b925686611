/** The copy of a project's files that becomes its source layer. */
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { childOf, pathIn } from '../../../layers/tree/entry.ts';
import { readManifest } from '../../../layers/tree/manifest.ts';
import { pacer } from '../../../layers/tree/pacer.ts';
import { canShare } from '../../../layers/tree/share.ts';
import { finishDigest } from '../../../store/digest.ts';
import { hasCode } from '../../../store/error.ts';
import { readChunks, withFile } from '../../../store/files.ts';
import type { Layer, Store } from '../../../store/store.ts';
import type { Project } from '../../project/project.ts';
import type { SourceEntry } from '../../project/source-entry.ts';
import type { SourceFiles } from '../../project/source-files.ts';
import { withUnixLines } from '../../text/windows.ts';

/** Some archives keep times to two seconds. */
const OLD_BY_SECONDS = 2;

type Twins = (entry: SourceEntry, time: number) => Buffer | undefined;

function copyFile(from: Buffer, to: Buffer, clean: boolean): SourceEntry['content'] {
  const hash = createHash('sha256');
  withFile(to, 'wx', (fd) => {
    for (const chunk of clean ? [withUnixLines(Buffer.concat([...readChunks(from)]))] : readChunks(from)) {
      hash.update(chunk);
      fs.writeFileSync(fd, chunk);
    }
  });
  return finishDigest(hash);
}

/** Returns a function that gives the file of an earlier source layer that is just what an entry's copy would be. */
export function twinsIn(store: Store, layer: Layer | undefined, folder: string): Twins {
  const known = new Map(layer && readManifest(store, layer)?.map((entry) => [entry.path, entry]));
  return ({ path, content, mode }, time) => {
    const old = known.get(childOf(folder, path));
    if (!old || !isDeepStrictEqual([old.content, old.mode, old.mtime], [content, mode, time])) return undefined;
    const file = pathIn(layer!.path, old.path);
    return canShare(file, old) ? file : undefined;
  };
}

/** Copies the source, or links to the twins, and returns the entries of the copy: a file may have changed or gone since the scan. */
export async function snapshot(
  project: Project,
  { entries, cleaned }: Pick<SourceFiles, 'entries' | 'cleaned'>,
  root: string,
  epoch: number,
  twinOf: Twins,
  signal?: AbortSignal,
): Promise<SourceEntry[]> {
  fs.mkdirSync(root, { recursive: true });
  const copied: SourceEntry[] = [];
  const toClean = new Map(cleaned);
  const pace = pacer(signal);
  const timeOf = ({ old, time = epoch }: Pick<SourceEntry, 'old' | 'time'>): number =>
    Math.max(Math.min(time, old ? epoch - OLD_BY_SECONDS : epoch), 0);
  const linked = new Set<object>();
  for (const entry of entries) {
    await pace();
    const to = pathIn(root, entry.path);
    const twin = entry.type === 'file' && twinOf(entry, timeOf(entry));
    if (twin) {
      fs.linkSync(twin, to);
      copied.push(entry);
      linked.add(entry);
      continue;
    }
    try {
      if (entry.type === 'directory') fs.mkdirSync(to);
      if (entry.type === 'symlink') fs.symlinkSync(Buffer.from(entry.target!, 'latin1'), to);
      copied.push(
        entry.type === 'file'
          ? { ...entry, content: copyFile(pathIn(project.folder, entry.path), to, toClean.has(entry.path)) }
          : entry,
      );
      if (entry.type !== 'symlink') fs.chmodSync(to, entry.mode);
    } catch (error) {
      if (!hasCode(error, 'ENOENT', 'ELOOP', 'EISDIR', 'ENOTDIR')) throw error;
      fs.rmSync(to, { force: true });
    }
  }
  for (const entry of [...copied, { path: '', old: undefined }])
    if (!linked.has(entry)) fs.lutimesSync(pathIn(root, entry.path), timeOf(entry), timeOf(entry));
  return copied;
}
