import fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { MplayerError } from '../../store/error.ts';
import { readXattrs, removeXattr } from '../../store/syscalls.ts';
import { OPAQUE_XATTR, OVERLAY_XATTRS, WHITEOUT_PREFIX, childOf, pathIn, toText, type Bytes } from './entry.ts';
import { pacer } from './pacer.ts';
import { isWhiteout, namesIn, ownXattrs } from './scan.ts';
import { findInStack, type Stack } from './stack.ts';

export interface Normalisation {
  /** Later times are set back to this one, in seconds. */
  epoch: number;
  /** The layers that the tree was made on. */
  lowers?: Stack;
  /** Regular expressions for whole paths, without a leading slash, to leave out with all that is under them. */
  exclude?: readonly string[];
}

export function refuseWhiteoutName(name: Bytes, path: Bytes): void {
  if (!name.startsWith(WHITEOUT_PREFIX)) return;
  throw new MplayerError(
    'reserved-name',
    `A layer cannot hold ${toText(path)}: in a layer's tar, ${WHITEOUT_PREFIX} marks a deletion`,
    { hint: 'Rename the file, or list it in .mplayerignore.' },
  );
}

/** Takes out of a tree all that depends on the clock, the host or the kernel's version. */
export async function normaliseTree(
  root: string,
  { epoch, lowers = [], exclude = [] }: Normalisation,
  signal?: AbortSignal,
): Promise<void> {
  const excluded = new RegExp(`^(?:${exclude.join('|')})$`, 's');
  const pace = pacer(signal);

  /** Returns whether anything is left in the folder. */
  async function cleanFolder(folder: Bytes, hidesLowers: boolean, dropAll: boolean): Promise<boolean> {
    let left = false;
    for (const name of namesIn(root, folder)) {
      await pace();
      const path = childOf(folder, name);
      const file = pathIn(root, path);
      const stats = fs.lstatSync(file);
      const drop = dropAll || excluded.test(path) || stats.isSocket();
      if (!drop) refuseWhiteoutName(name, path);
      if (await keep(path, file, stats, hidesLowers, drop)) {
        left = true;
        const mtime = Math.max(0, Math.min(Math.floor(stats.mtimeMs / 1000), epoch));
        if (stats.isDirectory() || stats.mtimeMs !== mtime * 1000) fs.lutimesSync(file, mtime, mtime);
      } else if (stats.isDirectory()) fs.rmdirSync(file);
      else fs.unlinkSync(file);
    }
    return left;
  }

  async function keep(path: Bytes, file: Buffer, stats: fs.Stats, hidden: boolean, drop: boolean): Promise<boolean> {
    if (isWhiteout(stats)) return !drop && !hidden && findInStack(lowers, path) !== undefined;
    if (drop) return stats.isDirectory() && cleanFolder(path, true, true);
    const xattrs = readXattrs(file);
    const lower = stats.isDirectory() && !hidden ? findInStack(lowers, path) : undefined;
    const merges = lower?.stats.isDirectory() ?? false;
    // Kernels differ in whether they mark a new folder as opaque. It counts only over a lower folder.
    const opaque = merges && xattrs[OPAQUE_XATTR] === 'y';
    for (const name of Object.keys(xattrs)) {
      if (name.startsWith(OVERLAY_XATTRS) && !(opaque && name === OPAQUE_XATTR)) removeXattr(file, name);
    }
    if (!stats.isDirectory() || (await cleanFolder(path, opaque || !merges, false)) || !lower || !merges || opaque)
      return true;
    // An empty folder that only repeats the lower one is a trace of something that came and went.
    const facts = ({ mode, uid, gid }: fs.Stats, at: Buffer): unknown => [mode, uid, gid, ownXattrs(readXattrs(at))];
    return !isDeepStrictEqual(facts(stats, file), facts(lower.stats, lower.file));
  }

  await cleanFolder('', false, false);
  fs.chownSync(root, 0, 0);
  fs.chmodSync(root, 0o755);
}
