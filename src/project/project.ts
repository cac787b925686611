import fs from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { MplayerError } from '../../store/error.ts';
import { listFolder, stat } from '../../store/files.ts';
import { badInput, decodeText, readBytes } from '../text/read.ts';

/** A project's folder on the host. mplayer reads its packaging files there, and runs nothing of it. */
export class Project {
  readonly folder: string;

  /** What the store knows it by: its folder, or the source package that this was unpacked from. */
  readonly identity: string;

  /** It is an unpacked source package: all of it is source, just as it is. */
  readonly isReleased: boolean;

  constructor(folder: string, origin?: string) {
    if (!stat(folder)?.isDirectory()) {
      throw new MplayerError('no-project', `${resolve(folder)} is not a folder`, {
        hint: 'Name the folder that holds the project.',
        usage: true,
      });
    }
    this.folder = fs.realpathSync(folder);
    this.identity = origin ?? this.folder;
    this.isReleased = origin !== undefined;
  }

  path(file: string): string {
    return join(this.folder, file);
  }

  has(file: string): boolean {
    return stat(this.path(file))?.isFile() ?? false;
  }

  list(folder: string): string[] {
    return listFolder(this.path(folder));
  }

  /** A link out of the project could put any file that mplayer can read into a package. */
  bytes(file: string): Buffer {
    if (!fs.realpathSync(this.path(file)).startsWith(join(this.folder, sep))) {
      throw badInput(this.path(file), undefined, 'this is a link out of the project', 'Put the file itself there.');
    }
    return readBytes(this.path(file));
  }

  /** `lenient` is as for `decodeText`. */
  text(file: string, lenient = false): string {
    return decodeText(this.bytes(file), this.path(file), lenient);
  }

  /** The first group of each match in a file, if there is such a file. */
  matches(file: string, pattern: RegExp): string[] {
    return this.has(file) ? [...this.text(file).matchAll(pattern)].map((match) => match[1]!) : [];
  }
}
