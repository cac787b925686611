/** A scan's entries, for those who look into them. */
import fs from 'node:fs';
import { pathIn, splitPath, type Bytes } from '../../../layers/tree/entry.ts';
import { digestOf } from '../../../store/digest.ts';
import { hasCode } from '../../../store/error.ts';
import { withFile } from '../../../store/files.ts';
import type { SourceEntry } from '../scan-source.ts';

/** No more is read of any file. */
const MAX_TEXT_BYTES = 4 << 20;

/** What a package manager put there is other people's work, and is not judged. */
export const THIRD_PARTY = /(^|\/)(node_modules|site-packages|dist-packages|vendor\/bundle)\//;

export const nameOf = (path: Bytes): Bytes => path.slice(path.lastIndexOf('/') + 1);
export const folderOf = (path: Bytes): Bytes => splitPath(path)[0];

export class Files {
  /** The regular files. */
  readonly all: Map<Bytes, SourceEntry>;
  /** A file was read that is no longer what the scan saw. */
  changed = false;

  constructor(
    private readonly folder: string,
    entries: SourceEntry[],
  ) {
    this.all = new Map();
    for (const entry of entries) if (entry.type === 'file') this.all.set(entry.path, entry);
  }

  has(path: Bytes): boolean {
    return this.all.has(path);
  }

  shown(path: Bytes): string {
    return pathIn(this.folder, path).toString();
  }

  /** A file's start, with one character for each byte. Empty when there is no such file. */
  head(path: Bytes, most = MAX_TEXT_BYTES): Bytes {
    const entry = this.all.get(path);
    if (!entry) return '';
    const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = fs.constants;
    try {
      return withFile(pathIn(this.folder, path), O_RDONLY | O_NOFOLLOW | O_NONBLOCK, (fd) => {
        const { size } = fs.fstatSync(fd);
        const buffer = Buffer.allocUnsafe(Math.min(size, most));
        const bytes = buffer.subarray(0, fs.readSync(fd, buffer));
        this.changed ||= size <= most && digestOf(bytes) !== entry.content;
        return bytes.toString('latin1');
      });
    } catch (error) {
      if (!hasCode(error, 'ENOENT', 'ELOOP', 'EISDIR', 'ENOTDIR', 'EAGAIN')) throw error;
      this.changed = true;
      return '';
    }
  }
}
