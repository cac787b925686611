/** What the sources need by themselves: the headers that they always include, and the generators of their parsers. */
import type { Want } from '../../contracts/need.ts';
import { ASIDE, type SourceView } from '../../project/source-view.ts';
import { wantsOf } from './standard.ts';
import { posix } from 'node:path';

const MOST_SOURCES = 1000;
const OTHER_SYSTEM =
  /(^|[/_.-])(win(32|dows)?|msvc|darwin|mac(os)?x?|osx|\w*bsd|solaris|sunos|aix|haiku|android|tests?|bench\w*|fuzz\w*|examples?)[/_.-]/i;

/** The headers in angle brackets that no condition surrounds, but for an include guard. */
export function headersIn(code: string): string[] {
  const directives = [...code.replace(/\/\*.*?(\*\/|$)/gs, '').matchAll(/^[ \t]*#[ \t]*(\w+)[ \t]*(.*)/gm)];
  const guarded = directives[0]?.[1] === 'ifndef' && directives[1]?.[2]?.startsWith(directives[0][2]!.trim());
  let depth = guarded ? -1 : 0;
  return directives.flatMap(([, name, rest]) => {
    depth += name!.startsWith('if') ? 1 : name === 'endif' ? -1 : 0;
    return (name === 'include' && depth <= 0 && /^<([^>]+)>/.exec(rest!)?.[1]) || [];
  });
}

/** Deeper folders often hold what only an option builds, so `depth` counts how many are read below `top` and its `src`. */
export function wantsOfSources(source: SourceView, top: string, depth: number): Want[] {
  const near = source.paths.filter((path) => {
    const inner = path.slice(top.length);
    const folders = inner.replace(/^src\//, '').split('/').length - 1;
    return path.startsWith(top) && folders <= depth && !ASIDE.test(inner) && !OTHER_SYSTEM.test(inner);
  });
  const names = new Set(source.paths.map((path) => path.replace(/^.*\/|\.(in|cmake)$/g, '')));
  const folders = new Set(source.paths.flatMap((path) => path.split('/').slice(0, -1)));
  const isOwn = (header: string): boolean =>
    names.has(header.replace(/^.*\//, '')) && (!header.includes('/') || folders.has(header.split('/').at(-2)!));
  const ungenerated = (ending: RegExp): string[] =>
    near.filter(
      (path) => ending.test(path) && !['.c', '.cc', '.cpp'].some((made) => source.has(path.replace(ending, made))),
    );
  const code = near.filter((path) => /\.(c|h|cc|hh|cpp|hpp|cxx)$/.test(path)).slice(0, MOST_SOURCES);
  const included = code.flatMap((path) =>
    wantsOf(
      path,
      'header',
      headersIn(source.text(path)).filter((header) => !isOwn(header)),
    ),
  );
  // A build system may leave a whole file to an option.
  const isCommon = (want: Want): boolean =>
    depth > 0 ||
    code.length < 8 ||
    /\.h\w*$/.test(want.from) ||
    included.some(({ need, from }) => need === want.need && from !== want.from);
  return [
    ...included.filter(isCommon),
    ...ungenerated(/\.yy?$/).flatMap((path) => wantsOf(path, 'command', ['bison'])),
    ...ungenerated(/\.ll?$/).flatMap((path) => wantsOf(path, 'command', ['flex'])),
  ];
}

export const MOST_FILES = 100;

/** What the files of one name want, from that in `top` down into the folders that each names, as CMake and meson go. */
export function wantsBelow(
  source: SourceView,
  top: string,
  name: string,
  read: (file: string, text: string) => { wants: Want[]; folders: string[] },
): Want[] {
  const files = new Set([top + name]);
  const found: Want[] = [];
  for (const file of files) {
    const { wants, folders } = read(file, source.text(file));
    found.push(...wants);
    for (const folder of files.size < MOST_FILES ? folders : []) files.add(posix.join(file, '..', folder, name));
  }
  return found;
}
