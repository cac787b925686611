/** Plays the dynamic loader on the installed files, and adds what it needs to find the package's own libraries. */
import { posix } from 'node:path';
import { childOf, splitPath, toText, type Bytes, type Entry } from '../../layers/tree/entry.ts';
import { someOf } from '../text/words.ts';
import { BUILD_FOLDER, withoutBuildPaths } from './build-paths.ts';
import { capabilitiesOf } from './capabilities.ts';
import { command, somePaths } from './commands.ts';
import { readElf, type Elf } from './elf.ts';
import { loaderFolders, ownLoaderFiles } from './loader-folders.ts';
import type { InstalledTree, Place } from './tree.ts';

/** A library here is meant for everyone, though not every distribution looks here. */
const MEANT_FOR_ALL = /^(usr\/(local\/)?)?lib(64)?$/;

export interface Libraries {
  /** Commands that change the install root. */
  adjustments: Bytes;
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
  entry: Entry;
  /** Where it lands. */
  path: Bytes;
  elf: Elf;
}

/** A file in a process: the path that it was opened by, and the RPATHs of those that led to it. */
type Loaded = [object: Loadable, openedAs: Bytes, inherited: Bytes[]];

class Loader {
  adjustments = '';
  ldconfig = false;
  readonly supplied = new Map<Bytes, Bytes>();
  readonly borrowed = new Set<Bytes>();
  /** What to say, and of which files. */
  readonly notes = new Map<string, Set<string>>();
  readonly objects = new Map<Bytes, Loadable>();
  readonly folders: Bytes[];
  private readonly byName = new Map<Bytes, Loadable[]>();
  private readonly places = new Map<Bytes, Place | undefined>();
  private wrapper?: Entry | false;

  constructor(
    private readonly tree: InstalledTree,
    files: { entry: Entry; elf: Elf }[],
    private readonly home: Bytes,
  ) {
    this.folders = loaderFolders(tree, [home, 'usr/lib', 'lib']);
    const usual = ['', ...this.folders.filter((folder) => /^(usr\/)?lib(64|\/[^/]+-linux-[^/]+)?$/.test(folder))];
    const names = new Set(tree.entries.map(({ path }) => splitPath(path)[1]));
    for (const { entry, elf: built } of files) {
      const { elf, patches } = withoutBuildPaths(built, (name) => names.has(name), usual);
      for (const { offset, bytes } of patches)
        this.adjustments += command(
          'overwrite',
          `./${entry.path}`,
          offset,
          bytes.toString('hex').replace(/../g, '\\x$&'),
        );
      if (patches.length > 0)
        this.note("a folder of the build, or of the loader's own, is taken out of the library paths of", entry);
      if (elf.searchPath?.text.split(':').some((folder) => BUILD_FOLDER.test(folder)))
        this.note('the RPATH names a folder of the build, which the installed system lacks, in', entry);
      const path = tree.resolve(entry.path)?.path ?? entry.path;
      this.objects.set(path, { entry, path, elf });
    }
    for (const { path, type } of tree.entries) {
      const object = type === 'directory' ? undefined : this.objects.get(tree.resolve(path)?.path ?? '');
      for (const name of object ? [splitPath(path)[1], object.elf.soname ?? ''] : [])
        this.byName.set(name, [...(this.byName.get(name) ?? []), object!]);
    }
  }

  private note(text: string, what: Entry | Bytes): void {
    const item = typeof what === 'string' ? toText(what) : somePaths([what.path]);
    this.notes.set(text, (this.notes.get(text) ?? new Set<string>()).add(item));
  }

  private find(name: Bytes, folders: Bytes[]): [Place, openedAs: Bytes] | undefined {
    for (const path of name.includes('/') ? [name] : folders.map((folder) => childOf(folder, name))) {
      if (!this.places.has(path)) this.places.set(path, this.tree.resolve(path));
      const place = this.places.get(path);
      if (place && !place.folder && (!place.own || this.objects.has(place.path))) return [place, path];
    }
    return undefined;
  }

  private link(folder: Bytes, name: Bytes, object: Loadable): Bytes {
    const [path, target] = [childOf(folder, name), posix.relative(`/${folder}`, `/${object.path}`)];
    this.tree.addLink(path, target);
    this.places.clear();
    this.adjustments += command('add_link', target, `./${path}`);
    this.ldconfig ||= this.folders.includes(folder);
    this.note('so that the loader finds its libraries, the package gets the links', `/${path} -> ${target}`);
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
  private findWrapper(): Entry | false {
    return (this.wrapper ??=
      this.tree.entries.find((entry) => {
        const starts = entry.mode & 0o111 || /^etc\/|\.(service|desktop)$/.test(entry.path);
        const text = starts ? this.tree.textOf(entry) : undefined;
        return text !== undefined && !text.includes('\0') && /^[^#\n]*LD_LIBRARY_PATH=/m.test(text);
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
    if (wrapper) this.note(`${somePaths([wrapper.path])} sets LD_LIBRARY_PATH, so it is trusted to supply`, name);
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
export function planLibraries(tree: InstalledTree, homes: Record<32 | 64, string>): Libraries {
  const sample = tree.sample();
  const machine = sample && readElf(sample)?.machine;
  const files = tree.entries.flatMap((entry) => {
    const elf = entry.type === 'file' && entry.size > 64 ? readElf(tree.fileOf(entry)) : undefined;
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
    adjustments: loader.adjustments,
    exported: [...new Set(exported.map(({ elf }) => elf.soname!))],
    supplied: loader.supplied,
    borrowed: loader.borrowed,
    ldconfig: loader.ldconfig || exported.length > 0 || ownLoaderFiles(tree).length > 0,
    warnings: [...loader.notes].map(([text, items]) => `${text}: ${someOf([...items])}`),
  };
}
