import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { MplayerError, hasCode } from '../../store/error.ts';
import { flush, listFolder, lstat, stat } from '../../store/files.ts';
import type { Planned } from '../engine/planned.ts';
import type { Steps } from '../engine/steps.ts';

/** A file in the store, and the name that the user gets it under. */
export interface Output {
  name: string;
  file: string;
}

/** The files of a package layer. */
export async function outputsOf(steps: Steps, packages: Planned): Promise<Output[]> {
  const [layer] = await steps.bring([packages]);
  const folder = join(layer!.path, 'output');
  return listFolder(folder)
    .map((name) => ({ name, file: join(folder, name) }))
    .filter(({ file }) => lstat(file)?.isFile());
}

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
export function writeAtomically(path: string, fill: (temporary: string) => void): void {
  const temporary = join(dirname(path), `.mplayer-${randomBytes(8).toString('hex')}.tmp`);
  try {
    fill(temporary);
    flush(temporary);
    handOver(temporary);
    fs.renameSync(temporary, path);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}
