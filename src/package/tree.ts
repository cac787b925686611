/** What a build installed, as data, and as a system will see it: on top of the root that it was built in. */
import fs from 'node:fs';
import { childOf, pathIn, splitPath, toText, type Bytes, type Entry } from '../../layers/tree/entry.ts';
import { findInStack, type Stack } from '../../layers/tree/stack.ts';
import type { Digest } from '../../store/digest.ts';
import { someOf } from '../text/words.ts';
import { accountsIn, withDeclared, type Accounts, type Declared } from './accounts.ts';
import { parseElf, parseHeader, withReader, type Elf, type Patch, type Read } from './elf.ts';

/** As in the kernel. */
const MAX_LINKS = 40;

const MAX_TEXT = 1 << 20;
const START = 256;

/** No more of a file is searched for a path. */
export const MAX_SEARCHED = 1 << 28;

/** What the package step does to a file's bytes. A word names a program that runs on it. */
export type Edit = Patch | 'strip' | 'gzip' | 'gunzip' | 'unxz' | 'bunzip2';

/** A file's bytes: those of a file on the host, or a text. What is read of them is kept. Reading sees patches, and no other edit. */
export class Content {
  private first?: Bytes;
  private parsed?: { elf?: Elf };

  constructor(
    readonly size: number,
    readonly source: { file: Buffer; digest?: Digest } | { text: Bytes },
    readonly edits: readonly Edit[] = [],
  ) {}

  static of(text: Bytes): Content {
    return new Content(text.length, { text });
  }

  with(...edits: Edit[]): Content {
    return new Content(this.size, this.source, [...this.edits, ...edits]);
  }

  use<Value>(use: (read: Read) => Value): Value {
    const patched = (read: Read): Value =>
      use((offset, length) => {
        const bytes = read(offset, length);
        for (const edit of this.edits) {
          if (typeof edit !== 'string' && edit.offset >= offset && edit.offset < offset + bytes.length)
            edit.bytes.copy(bytes, edit.offset - offset);
        }
        return bytes;
      });
    const { source } = this;
    if ('file' in source) return withReader(source.file, patched);
    return patched((offset, length) => Buffer.from(source.text.slice(offset, offset + length), 'latin1'));
  }

  read(length = this.size): Buffer {
    return this.use((read) => read(0, Math.min(length, this.size)));
  }

  get start(): Bytes {
    return (this.first ??= this.read(START).toString('latin1'));
  }

  /** Nothing for a file that is large, or is no text. */
  get text(): Bytes | undefined {
    const text = this.size > MAX_TEXT || this.start.includes('\0') ? '\0' : this.read().toString('latin1');
    return text.includes('\0') ? undefined : text;
  }

  /** For an ELF file, what is equal among those that can be loaded together. */
  get machine(): string | undefined {
    return parseHeader(() => Buffer.from(this.start, 'latin1'))?.machine;
  }

  /** For one that is linked dynamically. */
  get elf(): Elf | undefined {
    return (this.parsed ??= { elf: this.machine ? this.use(parseElf) : undefined }).elf;
  }

  equals(other: Content): boolean {
    return this.size === other.size && String(this.edits) === String(other.edits) && this.read().equals(other.read());
  }
}

/** One path of a package. A hard link is a file like its first name. */
export interface Node extends Readonly<Pick<Entry, 'path' | 'type' | 'mode' | 'uid' | 'gid' | 'target' | 'xattrs'>> {
  readonly content?: Content;
  /** What it came of, by its path in the package step: below install_root, project or build. */
  readonly origin?: Node;
  /** The same for all names of one file. */
  readonly inode?: Bytes;
  /** The project has asked for it as it is, so its mode stays. */
  readonly pinned?: boolean;
}

export type File = Node & { readonly content: Content };

export const folderAt = (path: Bytes): Node => ({ path, type: 'directory', mode: 0o755, uid: 0, gid: 0 });

export const linkAt = (path: Bytes, target: Bytes): Node => ({
  ...folderAt(path),
  type: 'symlink',
  mode: 0o777,
  target,
});

export const textAt = (path: Bytes, text: Bytes, mode = 0o644): Node => ({
  ...folderAt(path),
  type: 'file',
  mode,
  content: Content.of(text),
});

export const isWithin = (path: Bytes, folder: Bytes): boolean => path === folder || path.startsWith(`${folder}/`);

/** The folders that lead to a path, from the top. */
export const foldersTo = (path: Bytes): Bytes[] => [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));

/** For a message. */
export const shown = (path: Bytes): string => `/${toText(path)}`;

export const somePaths = (paths: Bytes[], most?: number): string => someOf([...new Set(paths)].map(shown), most);

/** The entries of a layer whose files lie in `top`. */
export function nodesOf(top: string, entries: readonly Entry[]): Node[] {
  const linked = new Set(entries.flatMap(({ type, target }) => (type === 'link' ? target! : [])));
  const nodes = new Map<Bytes, Node>();
  for (const { path, type, mode, uid, gid, target, xattrs, size, content: digest } of entries) {
    const content = type === 'file' ? new Content(size, { file: pathIn(top, path), digest }) : undefined;
    const own = { path, type, mode, uid, gid, target, xattrs, content, inode: linked.has(path) ? path : undefined };
    nodes.set(path, type === 'link' ? { ...nodes.get(target!)!, path } : own);
  }
  return [...nodes.values()];
}

/** The root that the package was built in, which stands for the installed system. */
export class System {
  private readonly known = new Map<Bytes, Node | undefined>();

  /** Those of the base, of the root before the build, and after it. */
  readonly accounts: Record<'base' | 'before' | 'after', Accounts>;

  /** `built` has etc/passwd if the build changed it. A cross build's root has the package's libraries in a folder named `target`. */
  constructor(
    private readonly root: Stack,
    built: Stack = [],
    readonly target?: string,
    declared: Declared = { users: [], groups: [] },
  ) {
    this.accounts = {
      base: accountsIn(root.slice(0, 1)),
      before: accountsIn(root),
      after: withDeclared(accountsIn([...root, ...built]), declared),
    };
  }

  /** It follows no link. */
  at(path: Bytes): Node | undefined {
    if (this.known.has(path)) return this.known.get(path);
    const [parent] = splitPath(path);
    const found = parent === '' || this.at(parent)?.type === 'directory' ? findInStack(this.root, path) : undefined;
    let node: Node | undefined;
    if (found) {
      const { file, stats } = found;
      const plain = { path, mode: stats.mode & 0o7777, uid: stats.uid, gid: stats.gid };
      if (stats.isSymbolicLink()) node = linkAt(path, fs.readlinkSync(file, 'latin1'));
      else if (stats.isDirectory()) node = { ...plain, type: 'directory' };
      else if (stats.isFile()) node = { ...plain, type: 'file', content: new Content(stats.size, { file }) };
    }
    this.known.set(path, node);
    return node;
  }

  inBase(path: Bytes): boolean {
    return findInStack(this.root.slice(0, 1), path) !== undefined;
  }

  /** The paths in a folder. */
  list(folder: Bytes): Bytes[] {
    return this.root.flatMap((layer) => {
      const found = findInStack([layer], folder);
      return found?.stats.isDirectory() ? fs.readdirSync(found.file, 'latin1').map((name) => `${folder}/${name}`) : [];
    });
  }
}

/** What a path leads to. */
export interface Place {
  /** Without symlinks. */
  path: Bytes;
  node: Node;
  /** The package has it, and not the system. */
  own: boolean;
}

export class Tree {
  /** Each folder comes before what it holds. */
  readonly nodes: readonly Node[];
  readonly files: readonly File[];
  private readonly byPath: Map<Bytes, Node>;
  /** By where each lands: on most systems, lib/a is usr/lib/a. */
  private readonly landed = new Map<Bytes, Node>();

  constructor(
    readonly system: System,
    nodes: Iterable<Node>,
  ) {
    this.nodes = [...nodes].sort((a, b) => (a.path < b.path ? -1 : 1));
    this.files = this.nodes.filter((node): node is File => node.type === 'file');
    this.byPath = new Map(this.nodes.map((node) => [node.path, node]));
    const landings = new Map<Bytes, Bytes>([['', '']]);
    for (const node of this.nodes) {
      const [parent, name] = splitPath(node.path);
      const path = childOf(landings.get(parent)!, name);
      const isFolder = node.type === 'directory';
      const existing = isFolder && system.at(path) ? this.resolve(path) : undefined;
      const joins = existing?.node.type === 'directory';
      if (isFolder) landings.set(node.path, joins ? existing.path : path);
      if (!joins) this.landed.set(path, node);
    }
  }

  at(path: Bytes): Node | undefined {
    return this.byPath.get(path);
  }

  /** With the folder itself. */
  within(folder: Bytes): Node[] {
    return this.at(folder) ? this.nodes.filter(({ path }) => isWithin(path, folder)) : [];
  }

  matching(pattern: RegExp): File[] {
    return this.files.filter(({ path }) => pattern.test(path));
  }

  /** The path without links among its folders. */
  landing(path: Bytes): Bytes {
    const [parent, name] = splitPath(path);
    return parent === '' ? path : childOf(this.resolve(parent)?.path ?? this.landing(parent), name);
  }

  /** What the package has in the place where a path lands. */
  occupant(path: Bytes): Node | undefined {
    return this.at(path) ?? this.landed.get(this.landing(path));
  }

  /** Follows symlinks as the installed system would, and so never to the host. */
  resolve(path: Bytes): Place | undefined {
    const ahead = path.split('/').reverse();
    let place: Place | undefined;
    let [at, links] = ['', 0];
    while (ahead.length > 0) {
      const name = ahead.pop()!;
      if (name === '' || name === '.') continue;
      if (name.length > 255 || at.length > 2048 || (place && place.node.type !== 'directory')) return undefined;
      const next = name === '..' ? splitPath(at)[0] : childOf(at, name);
      const own = this.landed.get(next);
      const node = next === '' ? folderAt('') : (own ?? this.system.at(next));
      if (!node) return undefined;
      if (node.type === 'symlink') {
        if (++links > MAX_LINKS) return undefined;
        if (node.target!.startsWith('/')) at = '';
        ahead.push(...node.target!.split('/').reverse());
      } else [at, place] = [next, { path: next, node, own: own !== undefined }];
    }
    return place;
  }

  /** That of the package's own processor, as a `Content` has it. */
  get machine(): string | undefined {
    const { target } = this.system;
    return this.resolve(target ? `lib/${target}/libc.so.6` : 'bin/bash')?.node.content?.machine;
  }
}

/** The paths of an application's private Python environment. Its wheels' libraries are patched, and strip damages them. */
export const IN_ENVIRONMENT = /^usr\/lib\/[^/]+\/environment\/(bin\/|lib(64)?\/python3)/;

/** The paths of what an application brings from a language's registry. */
export const BUNDLED = new RegExp(`${IN_ENVIRONMENT.source}|^usr/lib/[^/]+/(.*/)?node_modules/`);

/** What a program copies for its users, or shows them. */
export const FOR_USERS = /(^|\/)(templates?|skel(eton)?s?|examples?|samples?|scaffold\w*|boilerplates?|doc)\//;

/** The paths of commands, of what lies in the loader's own folders, and of Python's public modules. */
export const COMMAND = /^(usr\/(local\/)?)?(s?bin|games)\/[^/]+$/;
export const IN_LIBRARY_FOLDER = /^usr\/lib(64|\/[^/]+-linux-[^/]+)?\/[^/]+$/;
export const MODULES = /^usr\/lib(64)?\/python3[^/]*\/(site|dist)-packages\//;
