/** Chooses the package that best meets a need, from the table of files. */
import { partsOf, type Need, type NeedKind } from '../../contracts/need.ts';
import { rowsFor, type Row } from './table.ts';

/** Packages for other systems, and rebuilt variants of a usual one. */
const UNUSUAL =
  /cross|mingw|musl|dietlibc|android|wine|busybox|toybox|^lib(32|x32|64)|wasi|emscripten|-static$|^libowfat|^(plan9|9base)|compat|legacy|-doc$|-examples?$|-tests?$/;

/** What CMake's own modules look for, where their name does not tell. */
const FOR_CMAKE: Record<string, Need> = {
  pkgconfig: 'command(pkg-config)',
  gettext: 'command(msgfmt)',
  opengl: 'pkgconfig(gl)',
  curses: 'pkgconfig(ncurses)',
  python: 'pkgconfig(python3)',
  pythonlibs: 'pkgconfig(python3)',
  pythoninterp: 'command(python3)',
  perl: 'command(perl)',
  git: 'command(git)',
  flex: 'command(flex)',
  bison: 'command(bison)',
};

/** The files that a macro such as AM_PATH_SDL2 may be in, the likeliest first. */
function macroFiles(macro: string): string[] {
  const special = {
    PKG_: 'pkg',
    IT_: 'intltool',
    LTDL_: 'ltdl',
    LT_SYS_: 'ltdl',
    LT_LIB_DL: 'ltdl',
    LT_: 'libtool',
    AC_PROG_LIBTOOL: 'libtool',
    XORG_: 'xorg-macros',
    AM_GNU_GETTEXT: 'nls',
    AM_ICONV: 'nls',
    AC_LIB_: 'nls',
  };
  const words = macro.split('_');
  const runs = words.flatMap((_, start) => words.slice(start).map((_, more) => words.slice(start, start + more + 1)));
  const telling = runs.filter((run) => run.some((word) => !/^(A[CMSX]|PATH|PROG|CHECK|INIT|WITH|LIB|\d+)$/.test(word)));
  return [
    ...Object.entries(special).flatMap(([start, file]) => (macro.startsWith(start) ? file : [])),
    ...telling.sort((a, b) => b.length - a.length).flatMap((run) => [run.join('_'), run.join('-')]),
  ];
}

/** Where to look, in order. */
function placesOf(need: Need): [NeedKind, string][] {
  const [kind, name] = partsOf(need);
  if (kind === 'm4') return macroFiles(name).map((file) => ['m4', file]);
  if (kind === 'perl') return [[kind, name.replaceAll('::', '/')]];
  if (kind === 'python')
    return [
      [kind, name],
      ['command', /^(cmake|ninja|meson)$/.exec(name)?.[0] ?? ''],
    ];
  if (kind !== 'cmake') return [[kind, name.replace(/^.*\//, '')]];
  if (Object.hasOwn(FOR_CMAKE, name.toLowerCase())) return [partsOf(FOR_CMAKE[name.toLowerCase()]!)];
  const bare = name.replace(/^lib/i, '');
  return [
    ['cmake', name],
    ['pkgconfig', name],
    ['pkgconfig', `lib${bare}`],
    ['library', bare],
    ['header', `${bare}.h`],
    // Debian has each Lua under its version alone.
    ['pkgconfig', bare.replace(/^lua$/i, 'lua5.4')],
    ['command', name],
  ];
}

/** How many folders a header lies below where the compiler looks, or nothing for another header. */
function depthOf(path: string, header: string): number | undefined {
  const inner = path.replace(/^usr\/include\/([\w]+-linux-\w+\/)?/, '');
  if (inner === header) return 0;
  return inner.endsWith(`/${header}`) ? inner.slice(0, -header.length).split('/').length - 1 : undefined;
}

export interface Choice {
  package: string;
  /** It is a module that comes with its interpreter. */
  builtIn?: boolean;
}

const BUILT_IN =
  /^usr\/lib(64)?\/python3[.\d]*\/(?!(site|dist)-packages|tkinter)|\/perl(-base|\/5\.[\d.]+)\/|\/core_perl\//;

/** With `loosely`, a header may lie in a folder that the build has to name. */
export function choose(table: Buffer, need: Need, loosely: boolean): Choice | undefined {
  const [wanted, whole] = partsOf(need);
  for (const [kind, name] of placesOf(need)) {
    const stem = (wanted === 'header' ? whole.split('/')[0]! : name).toLowerCase().replace(/^lib|\.\w+$|[-\d.]+$/g, '');
    const depth = ({ path }: Row): number =>
      kind === 'header' ? (depthOf(path, wanted === kind ? whole : name.toLowerCase()) ?? 9) : 0;
    const rank = (row: Row): number[] => [
      Number(UNUSUAL.test(row.package)),
      depth(row),
      Number(!BUILT_IN.test(row.path)),
      Number(!row.path.includes(name)),
      Number(row.path.endsWith('.a')),
      Number(!row.package.includes(stem)),
      // Of a library's variants, this one is what other packages are built with.
      Number(!row.package.includes('openssl')),
      row.package.length,
    ];
    const [best] = rowsFor(table, kind, name)
      .filter((row) => depth(row) <= (loosely && wanted === kind ? 2 : 0))
      .filter(({ path }) => !['command', 'library', 'pkgconfig'].includes(wanted) || loosely || path.includes(name))
      .map((row) => ({ row, rank: rank(row) }))
      .sort(
        (a, b) =>
          a.rank.map((one, place) => one - b.rank[place]!).find(Boolean) ?? (a.row.package > b.row.package ? -1 : 1),
      );
    if (best) return { package: best.row.package, builtIn: BUILT_IN.test(best.row.path) || undefined };
  }
  return undefined;
}
