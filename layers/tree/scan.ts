import fs from 'node:fs';
import { needIds } from '../../store/ids.ts';
import { readXattrs, type Xattrs } from '../../store/syscalls.ts';
import {
  OPAQUE_XATTR,
  OVERLAY_XATTRS,
  childOf,
  isHostXattr,
  pathIn,
  type Bytes,
  type Entry,
  type EntryType,
} from './entry.ts';

/** The names in a folder, in the order of their bytes. */
export function namesIn(root: string, folder: Bytes): Bytes[] {
  return fs.readdirSync(pathIn(root, folder), 'latin1').sort();
}

export function isWhiteout(stats: fs.Stats): boolean {
  return stats.isCharacterDevice() && stats.rdev === 0;
}

function typeOf(stats: fs.Stats): EntryType {
  if (stats.isFile()) return 'file';
  if (stats.isDirectory()) return 'directory';
  if (stats.isSymbolicLink()) return 'symlink';
  if (stats.isCharacterDevice()) return 'character-device';
  return stats.isBlockDevice() ? 'block-device' : 'fifo';
}

export function ownXattrs(all: Xattrs): Xattrs | undefined {
  const own = Object.entries(all).filter(([name]) => !isHostXattr(name) && !name.startsWith(OVERLAY_XATTRS));
  return own.length > 0 ? Object.fromEntries(own) : undefined;
}

function describe(file: Buffer, path: Bytes, stats: fs.Stats): Entry {
  if (isWhiteout(stats)) return { path, type: 'whiteout', mode: 0, uid: 0, gid: 0, mtime: 0, size: 0 };
  const { uid, gid, rdev } = stats;
  const type = typeOf(stats);
  const mtime = Math.floor(stats.mtimeMs / 1000);
  const entry: Entry = {
    path,
    type,
    mode: stats.mode & 0o7777,
    uid,
    gid,
    mtime,
    size: type === 'file' ? stats.size : 0,
  };
  if (type === 'symlink') entry.target = fs.readlinkSync(file, 'latin1');
  if (type.endsWith('device')) entry.device = [(rdev >>> 8) & 0xfff, (rdev & 0xff) | ((rdev >>> 20) << 8)];
  const all = readXattrs(file);
  const xattrs = ownXattrs(all);
  if (xattrs) entry.xattrs = xattrs;
  if (type === 'directory' && all[OPAQUE_XATTR] === 'y') entry.opaque = true;
  return entry;
}

/**
 * The entries of a tree in OverlayFS form, in canonical order: depth first, by the bytes of their names.
 * `onInode` sees each inode once.
 */
export function* scanTree(root: string, onInode?: (stats: fs.Stats) => void): Generator<Entry> {
  needIds();
  const firstNames = new Map<bigint, Bytes>();
  function* walk(folder: Bytes): Generator<Entry> {
    for (const name of namesIn(root, folder)) {
      const path = childOf(folder, name);
      const file = pathIn(root, path);
      const stats = fs.lstatSync(file);
      const entry = describe(file, path, stats);
      if (stats.nlink > 1 && entry.type !== 'directory' && entry.type !== 'whiteout') {
        const inode = Number.isSafeInteger(stats.ino) ? BigInt(stats.ino) : fs.lstatSync(file, { bigint: true }).ino;
        const target = firstNames.get(inode);
        if (target !== undefined) {
          yield {
            path,
            type: 'link',
            mode: entry.mode,
            uid: entry.uid,
            gid: entry.gid,
            mtime: entry.mtime,
            size: 0,
            target,
          };
          continue;
        }
        firstNames.set(inode, path);
      }
      onInode?.(stats);
      yield entry;
      if (entry.type === 'directory') yield* walk(path);
    }
  }
  yield* walk('');
}
