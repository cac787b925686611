import fs from 'node:fs';
import { MplayerError, hasCode } from '../../store/error.ts';
import { lstat } from '../../store/files.ts';
import { ROOTLESS, idRanges } from '../../store/ids.ts';
import { makeNode, setXattr } from '../../store/syscalls.ts';
import {
  OPAQUE_MARKER,
  OPAQUE_XATTR,
  WHITEOUT_PREFIX,
  childOf,
  pathIn,
  splitPath,
  toText,
  type Bytes,
  type Entry,
} from '../tree/entry.ts';
import { pacer } from '../tree/pacer.ts';
import { namesIn } from '../tree/scan.ts';
import { BLOCK, badTar } from './header.ts';
import { readTar, type Chunks } from './reader.ts';

const { S_IFBLK, S_IFCHR, S_IFIFO } = fs.constants;
const NODE_TYPES: Partial<Record<string, number>> = {
  fifo: S_IFIFO,
  'character-device': S_IFCHR,
  'block-device': S_IFBLK,
};
const ZEROS = Buffer.alloc(1 << 20);

type Pace = ReturnType<typeof pacer>;

export interface UnpackOptions {
  /** Refuses an archive whose entries, at one block each plus their content, add up to more. */
  maxBytes?: number;
  signal?: AbortSignal;
}

/** A path inside the tree. A leading slash means the tree's root. */
function safePath(written: Bytes): Bytes {
  const parts = written.split('/').filter((part) => part !== '' && part !== '.');
  if (parts.includes('..') || written.includes('\0')) throw badTar(`${toText(written)} leads out of its folder`);
  return parts.join('/');
}

/** Refuses what a user's store cannot hold. */
function checkForUser({ path, type, uid, gid, xattrs = {} }: Entry): void {
  const isMapped = (kind: 'uid' | 'gid', id: number): boolean =>
    id < 65535 || idRanges(kind).some(([first, , count]) => id >= first && id < first + count);
  const refuse = (what: string, remedy = ''): never => {
    throw new MplayerError('needs-root', `${toText(path)} ${what}`, { hint: `${remedy}Root's mplayer can store it.` });
  };
  if (!isMapped('uid', uid) || !isMapped('gid', gid))
    refuse(
      `belongs to ${uid}:${gid}, beyond your subordinate ids`,
      'Lengthen your range in /etc/subuid and /etc/subgid. ',
    );
  if (type.endsWith('-device')) refuse('is a device, which only root can make');
  const name = Object.keys(xattrs).find((each) => /^(trusted\.|user\.overlay\.|security\.(?!capability$))/.test(each));
  if (name) refuse(`has the attribute ${name}, which a user's layer cannot have`);
}

function applyMetadata(file: Buffer, entry: Entry): void {
  // A change of owner clears setuid bits and capabilities, so it comes first.
  fs.lchownSync(file, entry.uid, entry.gid);
  if (entry.type !== 'symlink') fs.chmodSync(file, entry.mode);
  for (const [name, value] of Object.entries(entry.xattrs ?? {})) setXattr(file, name, value);
  fs.lutimesSync(file, entry.mtime, entry.mtime);
}

async function writeContent(file: Buffer, size: number, content: AsyncIterable<Buffer>, pace: Pace): Promise<void> {
  const fd = fs.openSync(file, 'wx', 0o600);
  try {
    let [position, endsInHole] = [0, false];
    for await (const chunk of content) {
      const hole = chunk.length >= 4096 && chunk.equals(ZEROS.subarray(0, chunk.length));
      for (let done = hole ? chunk.length : 0; done < chunk.length;) {
        done += fs.writeSync(fd, chunk, done, chunk.length - done, position + done);
      }
      position += chunk.length;
      endsInHole = hole;
      await pace();
    }
    if (endsInHole) fs.ftruncateSync(fd, size);
  } finally {
    fs.closeSync(fd);
  }
}

/**
 * Writes tars into a new folder.
 *
 * It writes only into folders that it made itself, and keeps the list of them true, so no symlink or hard link in an
 * archive can lead it outside.
 */
class Unpacker {
  private readonly folders = new Map<Bytes, Entry | undefined>([['', undefined]]);
  /** When flattening: the paths that the present tar wrote, which its own deletions do not touch. */
  private readonly fresh = new Set<Bytes>();
  private readonly pace: Pace;
  private bytes = 0;

  /** When it `flattens`, a deletion is carried out. Otherwise it is recorded in OverlayFS form. */
  constructor(
    private readonly root: string,
    private readonly flattens: boolean,
    private readonly options: UnpackOptions,
  ) {
    fs.mkdirSync(root, 0o755);
    this.pace = pacer(options.signal);
  }

  async add(chunks: Chunks): Promise<void> {
    this.fresh.clear();
    for await (const [entry, content] of readTar(chunks)) {
      await this.pace();
      try {
        await this.write(entry, content);
      } catch (error) {
        if (!hasCode(error, 'ENAMETOOLONG', 'EFBIG')) throw error;
        throw badTar(`${toText(entry.path).slice(0, 200)} is too long for the filesystem`);
      }
    }
  }

  /** Folders come last: filling one changes its time, and its default ACL would pass to new files. */
  finish(): void {
    for (const [path, entry] of this.folders) {
      if (entry) applyMetadata(pathIn(this.root, path), entry);
      else fs.lutimesSync(pathIn(this.root, path), 0, 0);
    }
  }

  private spend(bytes: number): void {
    const { maxBytes = Infinity } = this.options;
    if ((this.bytes += bytes) > maxBytes) throw badTar(`it holds more than the stated ${maxBytes} bytes`);
  }

  private makeFolder(path: Bytes, listed = false): void {
    if (path === '' || (this.folders.has(path) && (!this.flattens || this.fresh.has(path)))) return;
    this.makeFolder(splitPath(path)[0]);
    if (!this.folders.has(path)) {
      if (!listed) this.spend(BLOCK);
      if (listed && this.flattens) this.remove(path);
      if (lstat(pathIn(this.root, path))) throw badTar(`${toText(path)} is used as a folder, but is a link or a file`);
      fs.mkdirSync(pathIn(this.root, path), 0o755);
      this.folders.set(path, undefined);
    }
    if (this.flattens) this.fresh.add(path);
  }

  /** The path's own folder must be one of `folders`. */
  private remove(path: Bytes): void {
    const file = pathIn(this.root, path);
    if (this.folders.delete(path)) {
      for (const name of namesIn(this.root, path)) this.remove(childOf(path, name));
      fs.rmdirSync(file);
    } else if (lstat(file)) fs.unlinkSync(file);
  }

  private removeLower(path: Bytes): void {
    if (path !== '' && !this.fresh.has(path)) this.remove(path);
    else if (this.folders.has(path)) for (const name of namesIn(this.root, path)) this.removeLower(childOf(path, name));
  }

  private async write(entry: Entry, content: AsyncIterable<Buffer>): Promise<void> {
    const { root, folders, flattens } = this;
    this.spend(BLOCK + entry.size);
    const path = safePath(entry.path);
    // A container gets its devices from the sandbox, so no root keeps these.
    if (ROOTLESS && flattens && entry.type.endsWith('-device') && /^([^/]+\/)?dev\//.test(path)) return;
    if (ROOTLESS) checkForUser(entry);
    if (entry.type === 'directory') {
      this.makeFolder(path, true);
      if (path !== '') folders.set(path, entry);
      return;
    }
    const [folder, name] = splitPath(path);
    this.makeFolder(folder);
    if (name === OPAQUE_MARKER)
      return flattens ? this.removeLower(folder) : setXattr(pathIn(root, folder), OPAQUE_XATTR, 'y');
    const whiteout = name.startsWith(WHITEOUT_PREFIX);
    const target = whiteout ? safePath(childOf(folder, name.slice(WHITEOUT_PREFIX.length))) : path;
    if (target === folder || (folders.has(target) && !flattens))
      throw badTar(`${toText(entry.path)} would replace a folder`);
    if (whiteout && flattens) return this.removeLower(target);
    this.remove(target);
    if (flattens) this.fresh.add(target);
    const file = pathIn(root, target);
    if (whiteout) return makeNode(file, S_IFCHR);
    if (entry.type === 'link') {
      const first = safePath(entry.target!);
      if (!folders.has(splitPath(first)[0]) || folders.has(first) || !lstat(pathIn(root, first)))
        throw badTar(`${toText(path)} is a hard link to a file that the archive does not hold`);
      return fs.linkSync(pathIn(root, first), file);
    }
    if (entry.type === 'file') await writeContent(file, entry.size, content, this.pace);
    else if (entry.type === 'symlink') fs.symlinkSync(Buffer.from(entry.target!, 'latin1'), file);
    else makeNode(file, NODE_TYPES[entry.type]!, ...(entry.device ?? [0, 0]));
    applyMetadata(file, entry);
  }
}

/** Unpacks a layer's tar into a new folder, in OverlayFS form. */
export async function unpackTar(chunks: Chunks, root: string, options: UnpackOptions = {}): Promise<void> {
  const unpacker = new Unpacker(root, false, options);
  await unpacker.add(chunks);
  unpacker.finish();
}

/** Unpacks tars one over another, from the lowest, into a new, ordinary folder. */
export async function unpackFlat(
  tars: Iterable<Chunks> | AsyncIterable<Chunks>,
  root: string,
  options: UnpackOptions = {},
): Promise<void> {
  const unpacker = new Unpacker(root, true, options);
  for await (const chunks of tars) await unpacker.add(chunks);
  unpacker.finish();
}
