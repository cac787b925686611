/** Changes an output folder: one run at a time, and all of a change or none. */
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import pLimit from 'p-limit';
import { pollFor } from '../../store/claim.ts';
import { MplayerError, hasCode } from '../../store/error.ts';
import { flush, listFolder, stat, lstat } from '../../store/files.ts';
import { removeTree } from '../../store/remove.ts';
import { tryLock } from '../../store/syscalls.ts';
import { TOOL_ENV } from '../../store/tool.ts';

/** Gives a new file or folder to the user who called sudo. */
export function handOver(path: string): void {
  const [uid, gid] = [process.env.SUDO_UID, process.env.SUDO_GID ?? '-1'].map((id) => parseInt(id ?? '', 10)) as [
    number,
    number,
  ];
  if (uid >= 0) fs.lchownSync(path, uid, Number.isNaN(gid) ? -1 : gid);
}

/** Runs work that writes where an option says. The store's advice for a full disk would not help there. */
export async function inOutput<T>(path: string, write: () => T | Promise<T>, option = '--output'): Promise<T> {
  try {
    return await write();
  } catch (cause) {
    if (!hasCode(cause, 'ENOSPC', 'EDQUOT')) throw cause;
    throw new MplayerError('disk-full', `No space left on the disk of ${path}`, {
      hint: `Free some there, or choose another place with ${option}.`,
      cause,
    });
  }
}

export function makeOutputFolder(folder: string, option = '--output'): void {
  if (stat(folder)?.isDirectory()) return;
  if (lstat(folder))
    throw new MplayerError('bad-output', `${folder} is not a folder`, {
      hint: `Name a folder with ${option}.`,
      usage: true,
    });
  makeOutputFolder(dirname(folder), option);
  try {
    // With `recursive`, Node tries for ever where a folder cannot be made for ENOENT, as under /proc.
    fs.mkdirSync(folder);
  } catch (error) {
    if (hasCode(error, 'EEXIST')) return;
    throw error;
  }
  handOver(folder);
}

/** Replaces a file in one step, with one that belongs to the user. */
export function writeAtomically(path: string, text: string): void {
  const temporary = join(dirname(path), `.mplayer-${randomBytes(8).toString('hex')}.tmp`);
  try {
    fs.writeFileSync(temporary, text, { flag: 'wx' });
    flush(temporary);
    handOver(temporary);
    fs.renameSync(temporary, path);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

const STAGED = /^\.mplayer-staged\w+\.tmp$/;

/** The disk takes those that come together as one. */
const FLUSHES_AT_ONCE = 8;

async function finish(staged: string): Promise<void> {
  fs.chmodSync(staged, 0o644);
  handOver(staged);
  const fd = fs.openSync(staged, 'r');
  await promisify(fs.fsync)(fd).finally(() => fs.closeSync(fd));
}

/** A server answers If-Modified-Since in whole seconds, so two versions of an index must not share one. */
function outdate(path: string, staged: string): void {
  const next = Math.floor((lstat(path)?.mtimeMs ?? 0) / 1000) + 1;
  if (fs.statSync(staged).mtimeMs < next * 1000) fs.utimesSync(staged, next, next);
}

/** Who changes a folder. */
export interface Writer {
  signal: AbortSignal;
  activity(text: string): void;
  /** Such as `build`. */
  command: string;
  /** The one that names the folder. */
  option: string;
}

/** Files are first written under other names, so a full disk or a failure changes nothing. */
export class OutputFolder {
  private readonly moves = new Map<string, string>();
  private readonly staged: string[] = [];

  private constructor(
    readonly path: string,
    private readonly lock: number,
    private readonly writer: Writer,
  ) {}

  /** The lock is on the folder itself, so it holds between stores and users, and ends with its process. */
  static async with<T>(writer: Writer, path: string, use: (folder: OutputFolder) => Promise<T>): Promise<T> {
    await inOutput(path, () => makeOutputFolder(path, writer.option), writer.option);
    const folder = new OutputFolder(path, fs.openSync(path, 'r'), writer);
    try {
      await pollFor(writer.signal, (turn) => {
        if (turn === 20) writer.activity(`waiting for another ${writer.command}, which writes in ${path}`);
        return tryLock(folder.lock);
      });
      await removeTree(...listFolder(path).flatMap((name) => (STAGED.test(name) ? join(path, name) : [])));
      return await use(folder);
    } finally {
      for (const staged of folder.staged) fs.rmSync(staged, { force: true, recursive: true });
      fs.closeSync(folder.lock);
    }
  }

  /** Runs work that writes in it. */
  writing<T>(write: () => T | Promise<T>): Promise<T> {
    return inOutput(this.path, write, this.writer.option);
  }

  /** A free name in it. What has that name goes with the lock, or with the next one after a kill. */
  temporary(): string {
    this.staged.push(join(this.path, `.mplayer-staged${randomBytes(8).toString('hex')}.tmp`));
    return this.staged.at(-1)!;
  }

  /** Makes a file ready to take the place of `path`, which is in the folder or near it. */
  async stage(path: string, from: string | Buffer): Promise<void> {
    if (this.moves.has(path)) return;
    const staged = this.temporary();
    await this.writing(() => {
      if (typeof from !== 'string') fs.writeFileSync(staged, from, { flag: 'wx' });
      else fs.copyFileSync(from, staged, fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE);
    });
    this.adopt(path, staged);
  }

  /** The same, for a file that is written already, at or below a `temporary` name. */
  adopt(path: string, staged: string): void {
    this.moves.set(path, staged);
  }

  /**
   * Puts the files in their places, in the order in which they were staged. Those that `isTogether` holds for come last.
   * A process of its own moves them, which keeps the lock and finishes even if mplayer is killed: a repository's files
   * are right only together.
   */
  async commit(isTogether: (path: string) => boolean): Promise<void> {
    const [moves, list] = [[...this.moves], this.temporary()];
    const together = moves.filter(([path]) => isTogether(path));
    await this.writing(async () => {
      for (const [path, staged] of together) outdate(path, staged);
      await pLimit(FLUSHES_AT_ONCE).map(this.moves.values(), finish);
      if (together.length > 0)
        fs.writeFileSync(list, together.map(([path, staged]) => `${staged}\0${path}\0`).join(''));
      this.writer.signal.throwIfAborted();
      for (const [path] of moves) makeOutputFolder(dirname(path), this.writer.option);
    });
    const { spawnSync } = together.length > 0 ? await import('node:child_process') : {};
    for (const [path, staged] of moves) if (!isTogether(path)) fs.renameSync(staged, path);
    this.moves.clear();
    if (!spawnSync) return;
    const words = ['--wait', 'xargs', '--null', '--max-args=2', `--arg-file=${list}`];
    const { status, stderr, error } = spawnSync('setsid', [...words, 'mv', '--force', '--no-target-directory', '--'], {
      env: TOOL_ENV,
      stdio: ['ignore', 'ignore', 'pipe', this.lock],
    });
    if (status !== 0)
      throw new MplayerError(
        'bad-output',
        `Cannot put the files in ${this.path}: ${error?.message ?? stderr.toString().trim()}`,
        { hint: `Remove the cause and ${this.writer.command} again, which mends the index.` },
      );
  }
}
