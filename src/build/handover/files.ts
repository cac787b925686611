import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { digestOfFile, type Digest } from '../../../store/digest.ts';
import { MplayerError, hasCode } from '../../../store/error.ts';
import { flush, listFolder, lstat, stat } from '../../../store/files.ts';
import type { Planned } from '../../engine/planned.ts';
import type { Steps } from '../../engine/steps.ts';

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

/** Hands files to the user. One instance serves a whole run, so that it can tell when two triplets want one name. */
export class Delivery {
  private readonly delivered = new Map<string, { digest: Digest; triplet: string }>();

  constructor(private readonly force: boolean) {}

  /** Writes all the files, or none when one would replace a file that is not mplayer's. Returns the paths of those. */
  deliver({ store, name: triplet }: Steps, outputs: Output[], folder: string): string[] {
    const files = outputs.map(({ name, file }) => {
      const path = join(folder, name);
      const present = lstat(path);
      const [digest, current] = [digestOfFile(file), present?.isFile() ? digestOfFile(path) : undefined];
      const foreign = present !== undefined && current !== digest && !(current && store.wroteOutput(current, name));
      return { name, file, path, digest, right: current === digest, foreign };
    });
    for (const { path, digest } of files) {
      const other = this.delivered.get(path);
      if (other && other.digest !== digest) {
        throw new MplayerError('name-clash', `${path} is also the name of a different package, for ${other.triplet}`, {
          hint: 'Build the two with different --output folders.',
        });
      }
    }
    const kept = this.force ? [] : files.filter(({ foreign }) => foreign).map(({ path }) => path);
    if (kept.length > 0) return kept;
    makeOutputFolder(folder);
    for (const { name, file, path, digest, right } of files) {
      this.delivered.set(path, { digest, triplet });
      store.noteOutput(digest, name);
      if (right) continue;
      writeAtomically(path, (temporary) => {
        fs.copyFileSync(file, temporary, fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE);
        fs.chmodSync(temporary, 0o644);
      });
    }
    return [];
  }
}
