/** Changes an output folder: one run at a time, and all of a change or none. */
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pollFor } from '../../store/claim.ts';
import { MplayerError, hasCode } from '../../store/error.ts';
import { flush, listFolder, stat, lstat } from '../../store/files.ts';
import { tryLock } from '../../store/syscalls.ts';
import { TOOL_ENV } from '../../store/tool.ts';
import type { Steps } from '../engine/steps.ts';

/** Gives a new file or folder to the user who called sudo. */
export function handOver(path: string): void {
  const [uid, gid] = [process.env.SUDO_UID, process.env.SUDO_GID ?? '-1'].map((id) => parseInt(id ?? '', 10)) as [
    number,
    number,
  ];
  if (uid >= 0) fs.lchownSync(path, uid, Number.isNaN(gid) ? -1 : gid);
}

/** Runs work that writes where --output says. The store's advice for a full disk would not help there. */
export async function inOutput<T>(path: string, write: () => T | Promise<T>): Promise<T> {
  try {
    return await write();
  } catch (cause) {
    if (!hasCode(cause, 'ENOSPC', 'EDQUOT')) throw cause;
    throw new MplayerError('disk-full', `No space left on the disk of ${path}`, {
      hint: 'Free some there, or choose another place with --output.',
      cause,
    });
  }
}

export function makeOutputFolder(folder: string): void {
  if (stat(folder)?.isDirectory()) return;
  if (lstat(folder))
    throw new MplayerError('bad-output', `${folder} is not a folder`, {
      hint: 'Name a folder with --output.',
      usage: true,
    });
  makeOutputFolder(dirname(folder));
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

/** Files are first written under other names, so a full disk or a failure changes nothing. */
export class OutputFolder {
  private readonly moves = new Map<string, string>();

  private constructor(
    readonly path: string,
    private readonly lock: number,
  ) {}

  /** The lock is on the folder itself, so it holds between stores and users, and ends with its process. */
  static async with<T>(steps: Steps, path: string, use: (folder: OutputFolder) => Promise<T>): Promise<T> {
    await inOutput(path, () => makeOutputFolder(path));
    const folder = new OutputFolder(path, fs.openSync(path, 'r'));
    try {
      await pollFor(steps.session.signal, (turn) => {
        if (turn === 20) steps.activity(`waiting for another build, which writes in ${path}`);
        return tryLock(folder.lock);
      });
      for (const name of listFolder(path)) if (STAGED.test(name)) fs.unlinkSync(join(path, name));
      return await use(folder);
    } finally {
      for (const staged of folder.moves.values()) fs.rmSync(staged, { force: true });
      fs.closeSync(folder.lock);
    }
  }

  /** Makes a file ready to take the place of `path`, which is in the folder or near it. */
  async stage(path: string, from: string | Buffer): Promise<void> {
    if (this.moves.has(path)) return;
    const staged = join(this.path, `.mplayer-staged${randomBytes(8).toString('hex')}.tmp`);
    this.moves.set(path, staged);
    await inOutput(this.path, () => {
      if (typeof from !== 'string') fs.writeFileSync(staged, from, { flag: 'wx' });
      else fs.copyFileSync(from, staged, fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE);
      fs.chmodSync(staged, 0o644);
      flush(staged);
      handOver(staged);
    });
  }

  /**
   * Puts the files in their places, in the order in which they were staged. With `whole`, a process of its own does that,
   * which keeps the lock and finishes even if mplayer is killed: a repository's files are right only together.
   */
  async commit(whole = false): Promise<void> {
    await inOutput(this.path, () => {
      for (const path of this.moves.keys()) makeOutputFolder(dirname(path));
      if (!whole) for (const [path, staged] of this.moves) fs.renameSync(staged, path);
    });
    if (whole) await this.moveApart();
    this.moves.clear();
  }

  private async moveApart(): Promise<void> {
    const { spawnSync } = await import('node:child_process');
    const list = join(this.path, '.mplayer-stagedlist.tmp');
    await this.stage(list, Buffer.from([...this.moves].map(([path, staged]) => `${staged}\0${path}\0`).join('')));
    const words = ['--wait', 'xargs', '--null', '--max-args=2', `--arg-file=${this.moves.get(list)}`];
    const { status, stderr, error } = spawnSync('setsid', [...words, 'mv', '--force', '--no-target-directory', '--'], {
      env: TOOL_ENV,
      stdio: ['ignore', 'ignore', 'pipe', this.lock],
    });
    fs.rmSync(this.moves.get(list)!);
    if (status !== 0)
      throw new MplayerError(
        'bad-output',
        `Cannot put the files in ${this.path}: ${error?.message ?? stderr.toString().trim()}`,
        { hint: 'Remove the cause and build again, which mends the index.' },
      );
  }
}
