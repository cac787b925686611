/** What a build installed, seen as a system will see it: on top of the root that it was built in. */
import fs from 'node:fs';
import { join } from 'node:path';
import { childOf, pathIn, splitPath, type Bytes, type Entry } from '../../layers/tree/entry.ts';
import { scanTree } from '../../layers/tree/scan.ts';
import { findInStack, type Stack } from '../../layers/tree/stack.ts';

/** Names at the top of /install_root that no package holds. */
const NOT_PACKED = /^(\.mplayer|DEBIAN)(\/|$)/;

/** As in the kernel. */
const MAX_LINKS = 40;

const MAX_TEXT = 1 << 20;

/** What a path leads to. */
export interface Place {
  /** Without symlinks, and without a leading slash. */
  path: Bytes;
  /** On the host. It is a regular file, unless `folder` is set. */
  file: Buffer;
  folder: boolean;
  /** The package has it, and not the root. */
  own: boolean;
}

export class InstalledTree {
  /** What the package will hold. A hard link is a file like its first name. */
  readonly entries: Entry[] = [];
  /** The files in DEBIAN, and what the build left for the package step. */
  readonly aside: Entry[] = [];
  /** The symlinks that the package step will add. */
  readonly addedLinks: Bytes[] = [];
  private readonly folder: string;
  /** By where each lands: on most systems, lib/a is usr/lib/a. */
  private readonly landed = new Map<Bytes, Pick<Entry, 'path' | 'type' | 'target'>>();

  /** `built` is a tree with install_root in it. `target` is as for a Completion. */
  constructor(
    readonly root: Stack,
    built: string,
    readonly target?: string,
  ) {
    this.folder = join(built, 'install_root');
    const files = new Map<Bytes, Entry>();
    const landings = new Map<Bytes, Bytes>([['', '']]);
    for (const scanned of scanTree(this.folder)) {
      const entry = scanned.type === 'link' ? { ...files.get(scanned.target!)!, path: scanned.path } : scanned;
      files.set(entry.path, entry);
      if (NOT_PACKED.test(entry.path)) {
        if (entry.type !== 'directory') this.aside.push(entry);
        continue;
      }
      this.entries.push(entry);
      const [parent, name] = splitPath(entry.path);
      const path = childOf(landings.get(parent)!, name);
      const existing = entry.type === 'directory' ? this.resolve(path) : undefined;
      if (entry.type === 'directory') landings.set(entry.path, existing?.folder ? existing.path : path);
      if (!existing?.folder) this.landed.set(path, entry);
    }
  }

  /** For an entry that is a regular file. */
  fileOf({ path }: Pick<Entry, 'path'>): Buffer {
    return pathIn(this.folder, path);
  }

  /** An entry's bytes as a string, or nothing for one that is not a small file. */
  textOf(entry: Entry): Bytes | undefined {
    return entry.type === 'file' && entry.size <= MAX_TEXT ? fs.readFileSync(this.fileOf(entry), 'latin1') : undefined;
  }

  /** Takes note of a symlink that the package step will add. */
  addLink(path: Bytes, target: Bytes): void {
    const [parent, name] = splitPath(path);
    this.addedLinks.push(path);
    this.landed.set(childOf(this.resolve(parent)?.path ?? parent, name), { path, type: 'symlink', target });
  }

  /** Follows symlinks as the installed system would, and so never to the host. */
  resolve(path: Bytes): Place | undefined {
    const ahead = path.split('/').reverse();
    let place: Place | undefined;
    let [at, links] = ['', 0];
    while (ahead.length > 0) {
      const name = ahead.pop()!;
      if (name === '' || name === '.') continue;
      if (name.length > 255 || at.length > 2048) return undefined;
      const next = name === '..' ? splitPath(at)[0] : childOf(at, name);
      const found = next === '' ? undefined : this.look(next);
      if (next !== '' && found === undefined) return undefined;
      if (typeof found === 'string') {
        if (++links > MAX_LINKS) return undefined;
        if (found.startsWith('/')) at = '';
        ahead.push(...found.split('/').reverse());
      } else [at, place] = [next, found];
    }
    return place;
  }

  /** A place, or a symlink's target. */
  private look(path: Bytes): Place | Bytes | undefined {
    const entry = this.landed.get(path);
    if (entry?.type === 'symlink') return entry.target;
    if (entry?.type === 'file' || entry?.type === 'directory')
      return { path, file: this.fileOf(entry), folder: entry.type === 'directory', own: true };
    const found = entry ? undefined : findInStack(this.root, path);
    if (found?.stats.isSymbolicLink()) return fs.readlinkSync(found.file, 'latin1');
    if (!found || !(found.stats.isFile() || found.stats.isDirectory())) return undefined;
    return { path, file: found.file, folder: found.stats.isDirectory(), own: false };
  }

  /** A file of the root that is for the package's own processor. */
  sample(): Buffer | undefined {
    const place = this.resolve(this.target ? `lib/${this.target}/libc.so.6` : 'bin/bash');
    return place && !place.folder ? place.file : undefined;
  }
}
