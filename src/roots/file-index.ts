/**
 * Finds the package that has a file. The distribution's lists of files are fetched when first needed, once for each
 * package index, and cut down to a table of those that can meet a need. Each of its lines is a kind and a name in lower
 * case, the file's path, and the packages that have it, parted by tabs.
 */
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { recipeOf } from '../../layers/work/recipe.ts';
import type { Made } from '../../layers/work/seal.ts';
import type { Work } from '../../layers/work/work.ts';
import { partsOf, type Need, type NeedKind } from '../contracts/need.ts';
import { notInStore } from '../ecosystems/repositories.ts';
import { made } from '../engine/planned.ts';
import type { FormatRole } from '../engine/refs.ts';
import type { Steps } from '../engine/steps.ts';
import { sortedSet } from '../text/words.ts';
import { withIndex, type IndexedRoot } from './package-index.ts';
import { managerWork, toolsOf, type Root } from './root.ts';

/** A line of a list of files, as in Debian's Contents, in a folder that counts. It is the quick test of millions. */
const CANDIDATE =
  /^(?:usr\/(?:include\/|s?bin\/|games\/|share\/(?:(?:gems|rubygems-integration\/[^/\s]+)\/specifications\/|aclocal\/|glib-2\.0\/schemas\/|pkgconfig\/|perl5?\/|\S*?(?=[Cc]onfig\.cmake\s))|lib(?:64)?\/(?:python3|perl5\/|(?:[\w-]+-linux-\w+\/)?(?:lib[^/\s]*(?=\s)|girepository-|pkgconfig\/|perl|qt[56]?\/|ruby\S*?\/specifications\/|\S*?(?=[Cc]onfig\.cmake\s))))|usr\/(?:share|lib(?:64|exec)?)\/[^/\s]+\/(?:[^/\s]+\/)?s?bin\/|usr\/share\/doc\/[^/\s]+-dev(?=\/copyright |\s)|s?bin\/|lib\/[\w-]+-linux-\w+\/lib)\S* +\S+$/gm;

const LIB = String.raw`usr/lib(?:64)?(?:/[\w-]+-linux-\w+)?`;
const PYTHON = String.raw`usr/lib(?:64)?/python3[.\d]*/(?:(?:site|dist)-packages/|lib-dynload/)?`;
const PERL = String.raw`(?:usr/share|${LIB})/perl(?:5|-base)?/(?:5\.[\d.]+/)?(?:(?:vendor|core)_perl/)?`;

const GEMS = String.raw`(?:usr/share|${LIB})/(?:gems|(?:ruby/gems|rubygems-integration)/[^/]+)/specifications/(?:default/)?`;
/** Below Qt's folder: a module, a plugin, a module of QML, or the compiler of translations. */
const OF_QT = String.raw`(?:mkspecs/modules/qt_lib_(\w+)\.pri|plugins/\w+/lib([\w-]+)\.so|qml/([\w./]+)/qmldir|bin/(lrelease))$`;

/** Besides the needs: a program in a package's own folder, and the name of a development package. */
type Kind = NeedKind | 'program' | 'package';

/** The first group that matches is the name. */
const SHAPES: [Kind, RegExp][] = [
  ['header', /^usr\/include\/(?:.*\/)?([^/]+\.(?:h|hh|hpp|hxx|H))$|^usr\/include\/(?:.*\/)?([A-Z]\w+)$/],
  ['command', /^(?:usr\/)?(?:s?bin|games)\/(?:(?:vendor|core)_perl\/)?([^/]+)$/],
  ['pkgconfig', new RegExp(String.raw`^(?:usr/share|${LIB})/pkgconfig/([^/]+)\.pc$`)],
  ['cmake', /\/([^/]+?)(?:Config|-config)\.cmake$/],
  ['library', new RegExp(String.raw`^${LIB}/lib([^/]+)\.(?:so|a)$`)],
  ['soname', new RegExp(String.raw`^(?:usr/)?lib(?:64)?(?:/[\w-]+-linux-\w+)?/(lib[^/]+\.so)\.\d+$`)],
  ['typelib', new RegExp(String.raw`^${LIB}/girepository-[\d.]+/(\w+)-[\d.]+\.typelib$`)],
  ['schema', /^usr\/share\/glib-2\.0\/schemas\/([^/]+)\.gschema\.xml$/],
  ['m4', /^usr\/share\/aclocal\/([^/]+)\.m4$/],
  [
    'python',
    new RegExp(
      String.raw`^${PYTHON}(?:(\w+)(?:/__init__\.py|\.py|(?:\.[\w-]+)?\.so)|([\w.]+)(?:-[^/]*)?\.(?:dist|egg)-info(?:/METADATA|/PKG-INFO)?)$`,
    ),
  ],
  ['perl', new RegExp(String.raw`^${PERL}([\w/]+)\.pm$`)],
  ['gem', new RegExp(String.raw`^${GEMS}([\w.-]+?)-\d+\.[^/]*gemspec$`)],
  ['qt5', new RegExp(`^${LIB}/qt5?/${OF_QT}`)],
  ['qt6', new RegExp(`^${LIB}/qt6/${OF_QT}`)],
  ['package', /^usr\/share\/doc\/([^/]+-dev)(?:\/copyright)?$/],
  ['program', /^usr\/(?:share|lib\w*)\/(?!doc\/).*\/s?bin\/([^/]+)$/],
];

/** Python takes -, _ and . in a name for the same. */
function keyOf(kind: Kind, name: string): string {
  return `${kind}:${kind === 'python' ? name.replace(/[-_.]+/g, '_') : name}`.toLowerCase();
}

/** The table's lines for some whole lines of a list of files. */
export function rowsOf(lines: string): string {
  let rows = '';
  for (const line of lines.match(CANDIDATE) ?? []) {
    const path = line.slice(0, line.indexOf(' '));
    for (const [kind, shape] of SHAPES) {
      const match = shape.exec(path);
      if (!match) continue;
      // Debian puts a section before each package.
      const packages = line.slice(line.lastIndexOf(' ') + 1).replace(/[^,]*\//g, '');
      rows += `${keyOf(kind, match.slice(1).find(Boolean)!)}\t${path}\t${packages}\n`;
      break;
    }
  }
  return rows;
}

interface Row {
  path: string;
  package: string;
}

/** A table starts with an empty line. With another `end`, the rows are those of the names that go on so. */
function rowsFor(table: Buffer, kind: Kind, name: string, end = '\t'): Row[] {
  const start = `\n${keyOf(kind, name)}${end}`;
  const rows: Row[] = [];
  for (let at = table.indexOf(start); at >= 0; at = table.indexOf(start, at + 1)) {
    const [, path = '', packages = ''] = table.toString('latin1', at + 1, table.indexOf('\n', at + 1)).split('\t');
    rows.push(...packages.split(',').map((one) => ({ path, package: one })));
  }
  return rows.filter((row) => /^\w[\w.+@-]*$/.test(row.package));
}

/** Packages for other systems, and rebuilt variants of a usual one. */
const UNUSUAL =
  /cross|mingw|musl|dietlibc|android|wine|busybox|toybox|^lib(32|x32|64)|wasi|emscripten|-static$|^libowfat|^(plan9|9base)|-doc$|-examples?$|-tests?$/;

/** An older version, or another implementation. It may be the only one, as Fedora's zlib-ng-compat is. */
const SECOND_CHOICE = /compat|legacy/;

/** A header here is always included with its folder. */
const NEVER_SEARCHED = /^usr\/include\/SDL3\w*\//;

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
  bzip2: 'library(bz2)',
  icu: 'pkgconfig(icu-uc)',
  postgresql: 'pkgconfig(libpq)',
  gtk2: 'pkgconfig(gtk+-2.0)',
  mpi: 'pkgconfig(ompi)',
  vala: 'command(valac)',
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
    AM_GLIB_: 'glib-gettext',
    GLIB_GSETTINGS: 'gsettings',
  };
  const words = macro.replace(/(?<=_\d+)_(?=\d)/g, '.').split('_');
  const runs = words.flatMap((_, start) => words.slice(start).map((_, more) => words.slice(start, start + more + 1)));
  const telling = runs.filter((run) =>
    run.some((word) => !/^(A[CMSX]|PATH|PROG|CHECK|INIT|WITH|LIB|[\d.]+)$/.test(word)),
  );
  const gapped = telling.flatMap((run) => run.slice(1, -1).map((_, at) => run.toSpliced(at + 1, 1)));
  return [
    ...Object.entries(special).flatMap(([start, file]) => (macro.startsWith(start) ? file : [])),
    ...[...telling, ...gapped].sort((a, b) => b.length - a.length).flatMap((run) => [run.join('_'), run.join('-')]),
  ];
}

/** A need of these may end in a version, as typelib(Gtk-3.0) does. One without takes the latest. */
const VERSIONED = new Set<NeedKind>(['soname', 'typelib']);

/** Where to look, in order. */
function placesOf(need: Need): [NeedKind, string][] {
  const [kind, name] = partsOf(need);
  if (kind === 'm4') return macroFiles(name).map((file) => ['m4', file]);
  if (VERSIONED.has(kind)) return [[kind, name.replace(kind === 'soname' ? /\.\d+$/ : /-[\d.]+$/, '')]];
  if (kind === 'perl') return [[kind, name.replaceAll('::', '/')]];
  // Arch has the programs of Qt 5 among all the others.
  if (/^qt\d$/.test(kind))
    return [
      [kind, name],
      ['command', `${name}-${kind}`],
    ];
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
  /^usr\/lib(64)?\/python3[.\d]*\/(?!(site|dist)-packages|tkinter|idlelib|lib2to3|ensurepip|lib-dynload\/_gdbm)|\/perl(-base|\/5\.[\d.]+)\/|\/core_perl\//;

/** Ruby brings some gems. A package of the gem's own has a later version. */
const isRubys = ({ path, package: name }: Row): boolean => path.endsWith('.gemspec') && /^(lib)?ruby[\d.]*$/.test(name);

/** The package that best meets a need. With `loosely`, a header may lie in a folder that the build has to name. */
export function choose(table: Buffer, need: Need, loosely: boolean): Choice | undefined {
  const [wanted, whole] = partsOf(need);
  for (const [kind, name] of placesOf(need)) {
    const stem = (wanted === 'header' ? whole.split('/')[0]! : name).toLowerCase().replace(/^lib|\.\w+$|[-\d.]+$/g, '');
    const depth = ({ path }: Row): number =>
      kind === 'header' ? (depthOf(path, wanted === kind ? whole : name.toLowerCase()) ?? 9) : 0;
    const rank = (row: Row): number[] => [
      Number(UNUSUAL.test(row.package)),
      depth(row),
      Number(NEVER_SEARCHED.test(row.path)),
      Number(SECOND_CHOICE.test(row.package)),
      // Fedora's earlier Pythons have their headers in the interpreter's package.
      Number(kind === 'header' && !/-dev(el)?(-|$)/.test(row.package)),
      VERSIONED.has(kind) ? -parseFloat(/[\d.]+?(?=\.typelib$)|\d+$/.exec(row.path)![0]) : 0,
      Number(!BUILT_IN.test(row.path)),
      Number(isRubys(row) || row.path.includes('/specifications/default/')),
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
      .filter(({ path }) => !VERSIONED.has(kind) || name === whole || path.replace('.typelib', '').endsWith(whole))
      .map((row) => ({ row, rank: rank(row) }))
      .sort(
        (a, b) =>
          a.rank.map((one, place) => one - b.rank[place]!).find(Boolean) ?? (a.row.package > b.row.package ? -1 : 1),
      );
    if (best)
      return { package: best.row.package, builtIn: BUILT_IN.test(best.row.path) || isRubys(best.row) || undefined };
  }
  return wanted === 'command' && loosely ? byAlternatives(table, whole) : undefined;
}

/** How a command is named where a link that no list has leads to it: lua5.4, vim.basic, convert-im7.q16. */
const VARIANT = /^(-?\d[\d.]*|\.(?!(sh|py|pl|rb|js|exe)$)[a-z][a-z-]*|-im\d\.q16)$/;

/** The package of a command that is made when it is installed, as a link to a variant or into the package's own folder. */
function byAlternatives(table: Buffer, name: string): Choice | undefined {
  const variants = rowsFor(table, 'command', name, '').filter(({ path }) =>
    VARIANT.test(basename(path).slice(name.length)),
  );
  const rank = (one: string): number => 2 * Number(one !== name) + Number(!one.includes(name));
  const [best] = [...variants, ...rowsFor(table, 'program', name)]
    .map((row) => row.package)
    .filter((one) => !UNUSUAL.test(one) && !SECOND_CHOICE.test(one))
    .sort((a, b) => rank(a) - rank(b) || a.length - b.length || (a > b ? -1 : 1));
  return best ? { package: best } : undefined;
}

/** Packages that a packager might name in place of `chosen`. One does if it installs any of the `holders` of the file. */
export interface Defaults {
  names: string[];
  holders: string[];
}

/** valac for valac-bin, libboost-dev for libboost1.83-dev, libjpeg-dev for libjpeg62-turbo-dev. */
export function defaultsFor(table: Buffer, need: Need, chosen: string): Defaults {
  const [kind, name] = partsOf(need);
  if (kind === 'command' && chosen.endsWith('-bin')) return { names: [chosen.slice(0, -4)], holders: [chosen] };
  const version = /-?(\d+(?:\.\d+)*)(?=-)/.exec(chosen);
  if (!version || !chosen.endsWith('-dev') || name.includes(version[1]!)) return { names: [], holders: [] };
  const [start, end] = [chosen.slice(0, version.index), chosen.slice(version.index + version[0].length)];
  const rows = placesOf(need).flatMap((place) => rowsFor(table, ...place));
  const placeOf = ({ path }: Row): string => path.replace(/[\d.]/g, '');
  return {
    names: [...new Set([start + end, `${start}-dev`])].filter((one) => rowsFor(table, 'package', one).length > 0),
    holders: rows
      .filter((row) => rows.some((own) => own.package === chosen && placeOf(own) === placeOf(row)))
      .map((row) => row.package),
  };
}

/** The names of all the pkg-config modules. */
export function modulesIn(table: Buffer): string[] {
  const rows = rowsFor(table, 'pkgconfig', '', '').filter((row) => !UNUSUAL.test(row.package));
  return sortedSet(rows.map(({ path }) => basename(path, '.pc')));
}

/** Raise it when the table would get other lines. */
const TABLE_FORMAT = 4;

/** A longer line of a list is passed over. */
const MAX_LINE = 1 << 16;

export interface FileIndex {
  (need: Need, loosely?: boolean): Choice | undefined;
  defaultsFor(need: Need, chosen: string): Defaults;
  modules(): string[];
}

async function makeTable(steps: Steps, root: IndexedRoot, work: Work): Promise<Made> {
  if (steps.session.offline) throw notInStore(`the index of files of ${steps.name}`);
  steps.activity(`fetching the index of files of ${steps.name}`);
  const tree = fs.mkdtempSync(join(work.folder, 'files'));
  const table = join(tree, 'table');
  fs.writeFileSync(table, '\n');
  for await (const list of root.platform.manager.listFiles(managerWork(steps, root, work), root.index)) {
    let rest = '';
    for await (const chunk of list) {
      work.signal?.throwIfAborted();
      const text = rest + chunk.toString('latin1');
      const end = text.lastIndexOf('\n') + 1;
      fs.appendFileSync(table, rowsOf(text.slice(0, end)), 'latin1');
      rest = text.slice(end, end + MAX_LINE);
    }
  }
  return { tree, epoch: 1 };
}

async function open(steps: Steps, given: Root): Promise<FileIndex> {
  const root = await withIndex(steps, given);
  const layer = await steps
    .aside()
    .step({
      role: 'files' as FormatRole,
      kind: 'source',
      recipe: recipeOf('index', [], { filesOf: root.index.key, format: TABLE_FORMAT }),
      reads: toolsOf(root),
      make: (work) => makeTable(steps, root, work),
    });
  const table = fs.readFileSync(join(made(layer).path, 'table'));
  if (table.length === 1)
    steps.warn(`the repositories of ${steps.name} have no index of files, so no package can be found by a file`);
  return Object.assign((need: Need, loosely = false) => choose(table, need, loosely), {
    defaultsFor: (need: Need, chosen: string) => defaultsFor(table, need, chosen),
    modules: () => modulesIn(table),
  });
}

const opened = new WeakMap<Steps, FileIndex>();

export async function fileIndexOf(steps: Steps, root: Root): Promise<FileIndex> {
  if (!opened.has(steps)) opened.set(steps, await open(steps, root));
  return opened.get(steps)!;
}
