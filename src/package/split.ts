/** Parts what a build installed into its public libraries, their development files, and the rest. */
import { splitPath, type Bytes, type Entry } from '../../layers/tree/entry.ts';
import { readStart } from '../../store/files.ts';
import { readElf } from './elf.ts';
import type { Survey } from './survey.ts';

const LIBRARY_FOLDER = /^usr\/lib(64|\/[^/]+-linux-[^/]+)?$/;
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
  rest: Bytes[];
  /** What the rest has. */
  holds: 'programs' | 'data' | 'documents';
  /** No file is for one processor. */
  independent: boolean;
}

export function splitOf({ tree, libraries: loader }: Survey): Split {
  const files = tree.entries.filter(({ type }) => type !== 'directory');
  const libraries = new Map<Bytes, Bytes[]>();
  const links: Bytes[] = [];
  for (const path of [...files.map((entry) => entry.path), ...tree.addedLinks]) {
    const [folder, name] = splitPath(path);
    const place = LIBRARY_FOLDER.test(folder) && name.includes('.so') ? tree.resolve(path) : undefined;
    const soname = place?.own && !place.folder ? readElf(place.file)?.soname : undefined;
    if (!soname || !VERSIONED.test(soname) || !loader.exported.includes(soname)) continue;
    if (name.endsWith('.so') && name !== soname && place!.path !== path) links.push(path);
    else libraries.set(soname, [...(libraries.get(soname) ?? []), path]);
  }
  const inLibraries = new Set([...libraries.values(), links].flat());
  const others = files.map(({ path }) => path).filter((path) => !inLibraries.has(path));
  const isForDevelopers = libraries.size > 0 || others.some((path) => path.startsWith('usr/include/'));
  const isDevelopment = (path: Bytes): boolean => isForDevelopers && (DEVELOPMENT.test(path) || BESIDE.test(path));
  const rest = others.filter((path) => !isDevelopment(path));
  const isNative = (entry: Entry): boolean =>
    /^usr\/lib(64|\/[^/]+-linux-[^/]+)\//.test(entry.path) ||
    (entry.type === 'file' && ['\x7fELF', '!<ar'].includes(readStart(tree.fileOf(entry), 4).toString('latin1')));
  return {
    libraries: [...libraries].map(([soname, paths]) => ({ soname, paths })),
    development: [...links, ...others.filter(isDevelopment)],
    rest,
    holds: rest.some((path) => /^usr\/(s?bin|games)\//.test(path))
      ? 'programs'
      : rest.every((path) => DOCUMENT.test(path))
        ? 'documents'
        : 'data',
    independent: !files.some(isNative),
  };
}
