/**
 * Finds what a build on the host left in a project. A file is dropped only on evidence that the build makes it again.
 * Other compiled files stay, dated back: make then replaces those that it has a rule for, and the rest are shipped.
 */
import type { Bytes } from '../../../layers/tree/entry.ts';
import { isMakefile, productsOf, type BuildFiles } from './build-files.ts';
import { THIRD_PARTY, folderOf, nameOf, type Files } from './files.ts';
import type { Traces } from './traces.ts';

const SOURCE = /\.(c|cc|cpp|cxx|C|m|mm|s|S|asm|f|f90|F90|cu|rs|go|vala|y|l|pyx|java|h|hpp)$/;
/** An object's name is its source's stem, and then this. */
const OBJECT = /(\$[^/]*)?\.(o|obj|lo|class|gcda|gcno)$|\.h(pp)?\.[gp]ch$|\.(cpython-[\w-]+|abi3)\.so$/;
const LIBRARY = /\.(a|la|ko|so(\.\d+)*|dylib)$/;
const DEPENDENCIES = /\.(d|dep|Po|Plo)$|(^|\/)\.depend$/;
const NO_PROGRAM = new RegExp(String.raw`${SOURCE.source}|\.(sh|py|pl|js|ts|json|txt|md|html|css|png|jpg|svg|in|am)$`);
/** ELF, and Mach-O. */
const PROGRAM = /^(.ELF|[\xce\xcf]\xfa\xed\xfe)/s;
const STAMP = /^\.|stamp|\.done$|built/;

export interface Leftovers {
  /** Files, and folders whose loose files all go. */
  dropped: Set<Bytes>;
  old: Bytes[];
}

/** The path and the folders that it lies in, the outermost first. */
export function waysTo(path: Bytes): Bytes[] {
  const ways = [];
  for (let slash = path.indexOf('/'); slash >= 0; slash = path.indexOf('/', slash + 1)) ways.push(path.slice(0, slash));
  return [...ways, path];
}

/** What the files that start the build say. Those in subfolders may never run. */
function intentOf({ code, packaging }: BuildFiles): { files: Set<Bytes>; folders: Set<Bytes>; inputs: Set<Bytes> } {
  const top = [...code].filter(([path]) => (!path.includes('/') && path !== 'configure') || packaging.has(path));
  const products = top.map(([path, text]) => productsOf(text, isMakefile(nameOf(path))));
  const scripts = top.filter(([path]) => !isMakefile(nameOf(path)));
  return {
    files: new Set(products.flatMap(({ files }) => files)),
    folders: new Set(products.flatMap(({ folders }) => folders)),
    inputs: new Set(scripts.flatMap(([, text]) => text.match(/[\w+-][\w./+-]*/g) ?? [])),
  };
}

function toolState(files: Files, loose: Bytes[], { tools, code, packaging }: BuildFiles, traces: Traces[]): Bytes[] {
  const kinds = [...tools, ...traces].flatMap(({ states = [] }) => states);
  const states = loose.flatMap((path) =>
    kinds.flatMap(({ sign, find }) => (sign.test(path) && find(path, files)) || []),
  );
  const texts = [...code].filter(([path]) => !path.includes('/') || packaging.has(path)).map(([, text]) => text);
  const isOwn = (path: Bytes): boolean =>
    /\.(sh|py|pl|cmake|in|ini)$/.test(path) && texts.some((text) => text.includes(path));
  const folders = new Set(states.flatMap(({ buildFolder }) => buildFolder ?? []));
  // Some projects keep scripts of their own in the folder that they build in.
  const split = [...folders].flatMap((folder) => {
    const inside = loose.filter((path) => path.startsWith(`${folder}/`));
    return inside.some(isOwn) ? inside.filter((path) => !isOwn(path)) : [folder];
  });
  return [...states.flatMap(({ paths = [] }) => paths), ...split];
}

export const isOnlyNpm = ({ tools }: BuildFiles): boolean => [...tools].every(({ name }) => name === 'npm');

/** `loose` are the files that git does not track, and that .mplayerignore does not ask for. */
export function leftoversIn(
  files: Files,
  loose: Bytes[],
  build: BuildFiles,
  traces: Traces[],
  isIgnored: (path: Bytes) => boolean,
): Leftovers {
  const own = loose.filter((path) => !THIRD_PARTY.test(path));
  const dropped = new Set(toolState(files, own, build, traces));
  const old: Bytes[] = [];
  if (isOnlyNpm(build)) return { dropped, old };

  const intent = intentOf(build);
  const stems = new Set(
    [...files.all.keys()].filter((path) => SOURCE.test(path)).map((path) => path.replace(SOURCE, '')),
  );
  const names = new Set([...stems].map(nameOf));

  function fateOf(path: Bytes): 'drop' | 'age' | undefined {
    const made = intent.files.has(path);
    const executable = files.all.get(path)!.mode === 0o755;
    if (DEPENDENCIES.test(path))
      return /^[^\s:]+\.(o|lo|obj|d)( [^\n:]*)?:/m.test(files.head(path, 1024)) ? 'drop' : undefined;
    if (
      OBJECT.test(path) ||
      LIBRARY.test(path) ||
      (executable && !NO_PROGRAM.test(path) && PROGRAM.test(files.head(path, 4)))
    ) {
      if (made) return 'drop';
      const stem = path.replace(OBJECT, '');
      const hasSource =
        (stem !== path && stems.has(stem)) || (intent.folders.has(folderOf(path)) && names.has(nameOf(stem)));
      return hasSource && !intent.inputs.has(path) ? 'drop' : 'age';
    }
    if (!made) return undefined;
    if (STAMP.test(nameOf(path)) && files.head(path, 1) === '') return 'drop';
    return executable && path !== 'configure' && isIgnored(path) ? 'age' : undefined;
  }

  for (const path of own) {
    const fate = fateOf(path);
    if (!fate || waysTo(path).some((way) => dropped.has(way))) continue;
    if (fate === 'drop') dropped.add(path);
    else old.push(path);
  }
  // mkdir would fail on a folder that is left empty.
  for (const folder of new Set([...dropped].flatMap((path) => waysTo(path).slice(0, -1)))) {
    const isGone = (path: Bytes): boolean =>
      !path.startsWith(`${folder}/`) || waysTo(path).some((way) => dropped.has(way));
    if (intent.folders.has(folder) && [...files.all.keys()].every(isGone)) dropped.add(folder);
  }
  return { dropped, old };
}
