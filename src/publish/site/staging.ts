/** A site's next state, as a tree of the new files. It lies in the site's folder, so each gets to its place by a rename. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { digestOf, digestOfFile, type Digest } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import { lstat } from '../../../store/files.ts';
import { someOf } from '../../text/words.ts';
import type { OutputFolder } from '../folder.ts';
import { placeIn } from '../indexes.ts';

export class Staging {
  readonly top: string;
  private readonly plainFolders = new Set(['.']);

  constructor(private readonly held: OutputFolder) {
    this.top = held.temporary();
  }

  /** Whether no link lies on the way to a path of the site. */
  private isPlain(folder: string): boolean {
    if (this.plainFolders.has(folder)) return true;
    if (!this.isPlain(dirname(folder)) || lstat(join(this.held.path, folder))?.isSymbolicLink()) return false;
    return !!this.plainFolders.add(folder);
  }

  /** A file's place in the site. Nothing is read, written or deleted through a link, which may lead anywhere. */
  inSite(path: string): string {
    if (this.isPlain(dirname(path))) return join(this.held.path, path);
    throw new MplayerError('bad-site', `There is a symbolic link on the way to ${join(this.held.path, path)}`, {
      hint: 'Nothing was published. Put a folder in its place.',
    });
  }

  /** Of the site's file. Nothing for what is not a regular one. */
  digestAt(path: string): Digest | undefined {
    const file = this.inSite(path);
    return lstat(file)?.isFile() ? digestOfFile(file) : undefined;
  }

  has(path: string): boolean {
    return lstat(join(this.top, path)) !== undefined;
  }

  /** The new file, or else the site's. */
  readonly find = (path: string): string => (this.has(path) ? join(this.top, path) : this.inSite(path));

  /** Brings in those of the site's files that stay as they are, for a client that sees only this tree. */
  complete(paths: string[]): void {
    for (const path of paths)
      if (!this.has(path)) fs.copyFileSync(this.inSite(path), this.place(path), fs.constants.COPYFILE_FICLONE);
  }

  place(path: string): string {
    return placeIn(this.top, path);
  }

  write(path: string, content: string | Buffer): Digest {
    fs.writeFileSync(this.place(path), content);
    return digestOf(content);
  }

  /** As `write`, for a file that is most often in the site already. */
  renew(path: string, content: string | Buffer): Digest {
    const digest = digestOf(content);
    return this.digestAt(path) === digest ? digest : this.write(path, content);
  }

  copy(path: string, file: string): Digest {
    const staged = this.place(path);
    if (this.has(path)) fs.unlinkSync(staged);
    fs.copyFileSync(file, staged, fs.constants.COPYFILE_FICLONE);
    return digestOfFile(staged);
  }

  /** Those of some new files that the site does not have yet. `known` are the ones that it had from mplayer. */
  changedAmong(files: Record<string, Digest>, known: (path: string) => boolean): string[] {
    const changed = Object.keys(files).filter((path) => this.has(path) && this.digestAt(path) !== files[path]);
    const foreign = changed.filter((path) => !known(path) && lstat(this.inSite(path)));
    if (foreign.length === 0) return changed;
    throw new MplayerError('output-exists', `${this.held.path} has ${someOf(foreign)}, which mplayer did not write`, {
      hint: 'Nothing was published. Give --to a folder of its own, or move that away.',
    });
  }

  /** No client knows of `unseen` before it has one of `switched`, which change last, together and in that order. */
  async commit(unseen: string[], switched: string[]): Promise<void> {
    for (const path of [...unseen, ...switched]) this.held.adopt(this.inSite(path), join(this.top, path));
    const last = new Set(switched.map((path) => this.inSite(path)));
    await this.held.commit((path) => last.has(path));
  }

  /** Deletes a file of the site, and the folders that hold nothing else. */
  delete(path: string): void {
    if (lstat(this.inSite(path))?.isFile()) fs.unlinkSync(this.inSite(path));
    for (let folder = dirname(path); folder !== '.'; folder = dirname(folder)) {
      if (!lstat(this.inSite(folder)) || fs.readdirSync(this.inSite(folder)).length > 0) return;
      fs.rmdirSync(this.inSite(folder));
    }
  }
}
