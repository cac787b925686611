/** Plays the dynamic loader on the installed files, and adds what it needs to find the package's own libraries. */
import { posix } from 'node:path';
import { childOf, splitPath, toText, type Bytes } from '../../layers/tree/entry.ts';
import { someOf } from '../text/words.ts';
import { capabilitiesOf } from './accounts.ts';
import type { Change } from './apply.ts';
import type { Elf, Patch, Tag } from './elf.ts';
import { linkAt, shown, type File, type Place, type Tree } from './tree.ts';

const STAGED = '/install_root';

/** They are gone on the installed system, where someone else may be able to make them. */
const BUILD_FOLDER = /^\/(install_root|project|build|tmp)(\/|$)/;

function searchPathStart(text: Bytes): number {
  let start = 0;
  for (const folder of text.split(':')) {
    if (folder.startsWith(`${STAGED}/`)) return start + STAGED.length;
    if (!BUILD_FOLDER.test(folder)) return start;
    start += folder.length + 1;
  }
  return text.length;
}

/** A library without a soname is recorded by the path that the linker was given. */
function neededStart(text: Bytes, isShipped: (name: Bytes) => boolean): number {
  if (text.startsWith(`${STAGED}/`)) return STAGED.length;
  const [, name] = splitPath(text);
  return (BUILD_FOLDER.test(text) || !/^[/$]/.test(text)) && isShipped(name) ? text.length - name.length : 0;
}

/**
 * Returns the file as it will be, and what to write to make it so. Only the start of a string can be cut off.
 * A search path that has none but the loader's `usual` folders goes altogether.
 */
export function withoutBuildPaths(
  elf: Elf,
  isShipped: (name: Bytes) => boolean,
  usual: Bytes[] = [],
): { elf: Elf; patches: Patch[] } {
  const patches: Patch[] = [];
  const from = (tag: Tag, start: number): Tag => {
    if (start > 0) patches.push(tag.skip(start));
    return { ...tag, text: tag.text.slice(start) };
  };
  const needed = elf.needed.map((tag) => from(tag, neededStart(tag.text, isShipped)));
  const searchPath = elf.searchPath && from(elf.searchPath, searchPathStart(elf.searchPath.text));
  const isIdle =
    elf.searchPath?.text &&
    searchPath!.text.split(':').every((folder) => usual.includes(folder.replace(/^\/|\/$/g, '')));
  if (isIdle) patches.push(elf.searchPath!.disable());
  return { elf: { ...elf, needed, searchPath: isIdle ? undefined : searchPath }, patches };
}

/** The package's own files that give the loader more folders. */
export const ownLoaderFiles = (tree: Tree): File[] => tree.matching(/^etc\/ld\.so\.conf\.d\/.*\.conf$/);

/** Where the installed system's loader looks for any program's libraries. Without symlinks. */
function loaderFolders(tree: Tree, builtIn: Bytes[]): Bytes[] {
  const { target } = tree.system;
  const listed = [
    ...tree.system.list('etc/ld.so.conf.d'),
    ...ownLoaderFiles(tree).map(({ path }) => path),
    'etc/ld.so.conf',
  ]
    .filter((path) => path.endsWith('.conf'))
    // In a cross build, those of the root's own architecture.
    .filter((path) => !target || !/-linux-\w+\.conf$/.test(path) || path.endsWith(`/${target}.conf`))
    .sort()
    .flatMap((path) => tree.resolve(path)?.node.content?.text?.match(/(?<=^[ \t]{0,80})\/[^\s#]+/gm) ?? []);
  return [...new Set([...listed, ...builtIn].map((folder) => tree.resolve(folder)?.path ?? folder.replace(/^\//, '')))];
}

/** A library here is meant for everyone, though not every distribution looks here. */
const MEANT_FOR_ALL = /^(usr\/(local\/)?)?lib(64)?$/;

export interface Libraries {
  changes: Change[];
  /** The files that the loader can load. */
  loadable: File[];
  /** The sonames that any program can load. */
  exported: Bytes[];
  /** The names that the package's files ask for and the package has, with the folders where they are. */
  supplied: Map<Bytes, Bytes>;
  /** The root's libraries that they load. */
  borrowed: Set<Bytes>;
  /** The loader's cache must be made again. */
  ldconfig: boolean;
  warnings: string[];
}

interface Loadable {
  entry: File;
  /** Where it lands. */
  path: Bytes;
  elf: Elf;
}

/** A file in a process: the path that it was opened by, and the RPATHs of those that led to it. */
type Loaded = [object: Loadable, openedAs: Bytes, inherited: Bytes[]];

class Loader {
  readonly changes: Change[] = [];
  ldconfig = false;
  readonly supplied = new Map<Bytes, Bytes>();
  readonly borrowed = new Set<Bytes>();
  /** What to say, and of which files. */
  readonly notes = new Map<string, Set<string>>();
  readonly objects = new Map<Bytes, Loadable>();
  readonly folders: Bytes[];
  private readonly byName = new Map<Bytes, Loadable[]>();
  private readonly places = new Map<Bytes, Place | undefined>();
  private wrapper?: File | false;

  constructor(
    private readonly tree: Tree,
    files: { entry: File; elf: Elf }[],
    private readonly home: Bytes,
  ) {
    this.folders = loaderFolders(tree, [home, 'usr/lib', 'lib']);
    const usual = ['', ...this.folders.filter((folder) => /^(usr\/)?lib(64|\/[^/]+-linux-[^/]+)?$/.test(folder))];
    const names = new Set(tree.nodes.map(({ path }) => splitPath(path)[1]));
    for (const { entry, elf: built } of files) {
      const { elf, patches } = withoutBuildPaths(built, (name) => names.has(name), usual);
      const reason = "a folder of the build, or of the loader's own, is taken out of its library paths";
      if (patches.length > 0)
        this.changes.push({ action: 'rewrite', path: entry.path, content: entry.content.with(...patches), reason });
      if (elf.searchPath?.text.split(':').some((folder) => BUILD_FOLDER.test(folder)))
        this.note('the RPATH names a folder of the build, which the installed system lacks, in', entry);
      const path = tree.resolve(entry.path)?.path ?? entry.path;
      this.objects.set(path, { entry, path, elf });
    }
    for (const { path, type } of tree.nodes) {
      const object = type === 'directory' ? undefined : this.objects.get(tree.resolve(path)?.path ?? '');
      for (const name of object ? [splitPath(path)[1], object.elf.soname ?? ''] : [])
        this.byName.set(name, [...(this.byName.get(name) ?? []), object!]);
    }
  }

  private note(text: string, what: File | Bytes): void {
    const item = typeof what === 'string' ? toText(what) : shown(what.path);
    this.notes.set(text, (this.notes.get(text) ?? new Set<string>()).add(item));
  }

  private find(name: Bytes, folders: Bytes[]): [Place, openedAs: Bytes] | undefined {
    for (const path of name.includes('/') ? [name] : folders.map((folder) => childOf(folder, name))) {
      if (!this.places.has(path)) this.places.set(path, this.tree.resolve(path));
      const place = this.places.get(path);
      if (place?.node.content && (!place.own || this.objects.has(place.path))) return [place, path];
    }
    return undefined;
  }

  private link(folder: Bytes, name: Bytes, object: Loadable): Bytes {
    const [path, target] = [childOf(folder, name), posix.relative(`/${folder}`, `/${object.path}`)];
    this.places.set(path, this.tree.resolve(object.path));
    this.changes.push({
      action: 'add',
      node: linkAt(path, target),
      reason: `the loader looks there for ${shown(object.path)}`,
    });
    this.ldconfig ||= this.folders.includes(folder);
    return path;
  }

  /** Gives a library the name that programs will ask for. Returns whether they can all load it. */
  export(object: Loadable): boolean {
    const { soname, program } = object.elf;
    const [folder] = splitPath(object.path);
    if (!soname || soname.includes('/')) return false;
    const found = this.find(soname, this.folders);
    if (found) return found[0].path === object.path || (this.folders.includes(folder) && !found[0].own);
    if (program || !(this.folders.includes(folder) || MEANT_FOR_ALL.test(folder))) return false;
    this.link(this.folders.includes(folder) ? folder : this.home, soname, object);
    return true;
  }

  /** A script or a unit of the package that gives the loader more folders. */
  private findWrapper(): File | false {
    return (this.wrapper ??=
      this.tree.files.find((entry) => {
        const starts = entry.mode & 0o111 || /^etc\/|\.(service|desktop)$/.test(entry.path);
        const text = starts ? entry.content.text : undefined;
        return text !== undefined && /^[^#\n]*LD_LIBRARY_PATH=/m.test(text);
      }) ?? false);
  }

  /** For a name that the loader would not find in the package. Returns the package's library of that name, if it is used. */
  private supply(name: Bytes, by: Loadable, folders: Bytes[], inSystem: boolean, plugin: boolean): Loaded | undefined {
    const distance = ({ path }: Loadable): number => posix.relative(`/${by.path}`, `/${path}`).split('/').length;
    const [own] = (this.byName.get(name) ?? []).toSorted((a, b) => distance(a) - distance(b));
    if (!own) {
      if (!inSystem && !plugin) this.note("neither the package nor the build's root has", `${name} for /${by.path}`);
      return undefined;
    }
    const [folder] = splitPath(own.path);
    const searched = folders.some((path) => this.tree.resolve(path)?.path === folder);
    if (searched && !inSystem) return [own, this.link(folder, name, own), []];
    const wrapper = this.findWrapper();
    if (wrapper) this.note(`${shown(wrapper.path)} sets LD_LIBRARY_PATH, so it is trusted to supply`, name);
    else if (inSystem) {
      this.note("without an RPATH, the system's library is loaded in place of", own.entry);
      return undefined;
    } else if (plugin) this.note('a module has no RPATH that leads to its library', `/${own.path} for /${by.path}`);
    else return [own, this.link(this.home, name, own), []];
    return [own, own.path, []];
  }

  /** Loads a file and all that it needs, breadth first. `loaded` has the names that the process has already. */
  load(first: Loadable, loaded: Set<Bytes>, plugin = false): void {
    // The loader does not trust $ORIGIN in a program with privileges.
    const secure = (first.entry.mode & 0o6000) !== 0 || capabilitiesOf(first.entry) !== undefined;
    const queue: Loaded[] = [[first, first.path, []]];
    for (const [object, openedAs, inherited] of queue) {
      const expand = (text: Bytes): Bytes =>
        secure && object === first
          ? text
          : text.replace(/\$ORIGIN\b|\$\{ORIGIN\}/g, () => `/${splitPath(openedAs)[0]}`);
      const own = (object.elf.searchPath?.text.split(':') ?? []).map(expand).filter((path) => path.startsWith('/'));
      const handed = object.elf.inherited ? [...own, ...inherited] : inherited;
      const folders = [...(object.elf.inherited ? handed : own), ...this.folders];
      for (const name of object.elf.needed.map(({ text }) => expand(text))) {
        if (loaded.has(name)) continue;
        loaded.add(name);
        const [place, path] = this.find(name, folders) ?? [];
        const library = place?.own ? this.objects.get(place.path) : undefined;
        const next = library ? ([library, path!] as const) : this.supply(name, object, folders, !!place, plugin);
        if (!next && place) this.borrowed.add(place.path);
        if (!next) continue;
        this.supplied.set(name, splitPath(next[0].entry.path)[0]);
        queue.push([next[0], next[1], handed]);
      }
    }
  }
}

/** `homes` are the distribution's folders for libraries, by word size. */
export function planLibraries(tree: Tree, homes: Record<32 | 64, string>): Libraries {
  const { machine } = tree;
  const files = tree.files.flatMap((entry) => {
    const { elf } = entry.content;
    return elf && elf.machine === (machine ?? elf.machine) ? { entry, elf } : [];
  });
  const loader = new Loader(tree, files, homes[files[0]?.elf.bits ?? 64]);
  const objects = [...loader.objects.values()];
  const exported = objects.filter((object) => loader.export(object));
  const starts = new Set([...objects.filter(({ elf }) => elf.program), ...exported]);
  for (const object of starts) loader.load(object, new Set());
  // A module may count on what the program has loaded.
  for (const object of objects) if (!starts.has(object)) loader.load(object, new Set(loader.supplied.keys()), true);
  return {
    changes: loader.changes,
    loadable: files.map(({ entry }) => entry),
    exported: [...new Set(exported.map(({ elf }) => elf.soname!))],
    supplied: loader.supplied,
    borrowed: loader.borrowed,
    ldconfig: loader.ldconfig || exported.length > 0 || ownLoaderFiles(tree).length > 0,
    warnings: [...loader.notes].map(([text, items]) => `${text}: ${someOf([...items])}`),
  };
}
