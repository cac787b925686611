/** Parts a tree into its public libraries, their development files, and the rest. */
import { splitPath, type Bytes } from '../../layers/tree/entry.ts';
import { planLibraries } from './loader.ts';
import type { Habits } from './model.ts';
import { COMMAND, IN_LIBRARY_FOLDER, type Tree } from './tree.ts';

const VERSIONED = /^lib[\w+.-]+\.so\.\d[\w.+-]*$|^lib[\w+.-]+-\d[\d.]*\.so$/;

const DEVELOPMENT =
  /^usr\/(include\/|(lib(64|\/[^/]+-linux-[^/]+)?|share)\/(pkgconfig\/|cmake\/|lib[^/]+\.a$|[^/]+\/(cmake|include)\/))|\/[^/]+(Config|-config|Targets|-targets)[\w-]*\.cmake$/;
/** These go with the development files, where there are any. */
const BESIDE =
  /^usr\/(share\/(man\/man3\/|aclocal\/|gir-1\.0\/|vala\/|gtk-doc\/)|(bin|share\/man\/man1)\/[^/]+-config(\.1(\.gz)?)?$)/;
const DOCUMENT = /^usr\/share\/(doc|info|licenses|man)\//;

export interface Split {
  libraries: { soname: Bytes; paths: Bytes[] }[];
  development: Bytes[];
  /** What the rest has. */
  holds: 'programs' | 'data' | 'documents';
}

/** By its folder, or by the classifier that a jar of native code has. */
const FOR_ONE_PROCESSOR = /^usr\/lib(64|\/[^/]+-linux-[^/]+)\/|\d[^/]*-linux(-\w+)?\.jar$/;

/** Whether no file is for one processor. */
export function isIndependent({ nodes }: Tree): boolean {
  return !nodes.some(
    ({ path, content }) => FOR_ONE_PROCESSOR.test(path) || content?.machine || content?.start.startsWith('!<ar'),
  );
}

export function splitOf(tree: Tree, { libraryFolders }: Habits): Split {
  const { exported } = planLibraries(tree, libraryFolders);
  const paths = tree.nodes.filter(({ type }) => type !== 'directory').map(({ path }) => path);
  const libraries = new Map<Bytes, Bytes[]>();
  const links: Bytes[] = [];
  for (const path of paths) {
    const [, name] = splitPath(path);
    const place = IN_LIBRARY_FOLDER.test(path) && name.includes('.so') ? tree.resolve(path) : undefined;
    const soname = place?.own ? place.node.content?.elf?.soname : undefined;
    if (!soname || !VERSIONED.test(soname) || !exported.includes(soname)) continue;
    if (name.endsWith('.so') && name !== soname && place!.path !== path) links.push(path);
    else libraries.set(soname, [...(libraries.get(soname) ?? []), path]);
  }
  const inLibraries = new Set([...libraries.values(), links].flat());
  const others = paths.filter((path) => !inLibraries.has(path));
  const isForDevelopers = libraries.size > 0 || others.some((path) => path.startsWith('usr/include/'));
  const isDevelopment = (path: Bytes): boolean => isForDevelopers && (DEVELOPMENT.test(path) || BESIDE.test(path));
  const rest = others.filter((path) => !isDevelopment(path));
  return {
    libraries: [...libraries].map(([soname, paths]) => ({ soname, paths })),
    development: [...links, ...others.filter(isDevelopment)],
    holds: rest.some((path) => COMMAND.test(path))
      ? 'programs'
      : rest.every((path) => DOCUMENT.test(path))
        ? 'documents'
        : 'data',
  };
}
