import fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { digestOfFile } from '../../store/digest.ts';
import { lstat } from '../../store/files.ts';
import type { Layer, Store } from '../../store/store.ts';
import { readXattrs } from '../../store/syscalls.ts';
import { pathIn, type Bytes, type Entry } from './entry.ts';
import { readManifest } from './manifest.ts';
import { pacer } from './pacer.ts';
import { ownXattrs } from './scan.ts';

/** Well under what any filesystem allows. */
const MAX_LINKS = 30_000;

interface Inode {
  entry: Entry;
  names: Bytes[];
}

/** A tree's files, each by a text that is equal only for the same names, bytes and metadata. */
function inodesOf(entries: Entry[]): Map<string, Inode> {
  const inodes = new Map<Bytes, Inode>();
  for (const entry of entries) {
    if (entry.type === 'file' && entry.size > 0) inodes.set(entry.path, { entry, names: [entry.path] });
    if (entry.type === 'link') inodes.get(entry.target!)?.names.push(entry.path);
  }
  return new Map([...inodes.values()].map((inode) => [JSON.stringify(inode), inode]));
}

/** Whether a layer's file may get so many more names. Damage in an older layer must not spread to a new one. */
export function canShare(file: Buffer, entry: Entry, names = 1): boolean {
  const stats = lstat(file);
  if (!stats?.isFile() || stats.nlink + names > MAX_LINKS) return false;
  const facts = [stats.mode & 0o7777, stats.uid, stats.gid, stats.mtimeMs / 1000, ownXattrs(readXattrs(file))];
  return (
    isDeepStrictEqual(facts, [entry.mode, entry.uid, entry.gid, entry.mtime, entry.xattrs]) &&
    digestOfFile(file) === entry.content
  );
}

/**
 * Replaces a new tree's files with hard links to their twins in other layers. Only the same path is linked: different
 * paths on one inode would look like hard links in a container.
 */
export async function shareFiles(
  store: Store,
  root: string,
  entries: Entry[],
  others: Layer[],
  signal?: AbortSignal,
): Promise<void> {
  if (others.length === 0) return;
  const unshared = inodesOf(entries);
  const temporary = store.temporaryPath();
  const pace = pacer(signal);
  for (const other of others) {
    for (const [identity, { entry, names }] of inodesOf(readManifest(store, other) ?? [])) {
      await pace();
      const twin = pathIn(other.path, entry.path);
      if (!unshared.has(identity) || !canShare(twin, entry, names.length)) continue;
      for (const name of names) {
        fs.linkSync(twin, temporary);
        fs.renameSync(temporary, pathIn(root, name));
        fs.rmSync(temporary, { force: true });
      }
      unshared.delete(identity);
    }
  }
  for (const { type, path, mtime } of entries)
    if (type === 'directory') fs.lutimesSync(pathIn(root, path), mtime, mtime);
}
