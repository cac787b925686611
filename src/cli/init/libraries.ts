/** Finds the well-known C libraries that a project includes, so that its first build has their headers. */
import fs from 'node:fs';
import { basename } from 'node:path';
import { readChunks } from '../../../store/files.ts';
import type { Project } from '../../project/project.ts';

/** Packages, by each format's names. */
export interface Needs {
  deb: string[];
  rpm: string[];
  arch: string[];
}

const LIBRARIES: [header: RegExp, deb: string, rpm: string, arch: string][] = [
  [/^zlib\.h$/, 'zlib1g-dev', 'zlib-devel', 'zlib'],
  [/^bzlib\.h$/, 'libbz2-dev', 'bzip2-devel', 'bzip2'],
  [/^lzma\.h$/, 'liblzma-dev', 'xz-devel', 'xz'],
  [/^zstd\.h$/, 'libzstd-dev', 'libzstd-devel', 'zstd'],
  [/^(ncursesw?\/.*|n?curses\.h)$/, 'libncurses-dev', 'ncurses-devel', 'ncurses'],
  [/^readline\//, 'libreadline-dev', 'readline-devel', 'readline'],
  [/^openssl\//, 'libssl-dev', 'openssl-devel', 'openssl'],
  [/^curl\//, 'libcurl4-openssl-dev', 'libcurl-devel', 'curl'],
  [/^sqlite3\.h$/, 'libsqlite3-dev', 'sqlite-devel', 'sqlite'],
  [/^expat\.h$/, 'libexpat1-dev', 'expat-devel', 'expat'],
  [/^libxml\//, 'libxml2-dev', 'libxml2-devel', 'libxml2'],
  [/^pcre2\.h$/, 'libpcre2-dev', 'pcre2-devel', 'pcre2'],
  [/^gmp\.h$/, 'libgmp-dev', 'gmp-devel', 'gmp'],
  [/^png\.h$/, 'libpng-dev', 'libpng-devel', 'libpng'],
  [/^jpeglib\.h$/, 'libjpeg-dev', 'libjpeg-turbo-devel', 'libjpeg-turbo'],
  [/^(glib\.h|gio\/gio\.h)$/, 'libglib2.0-dev', 'glib2-devel', 'glib2'],
  [/^X11\/Xlib\.h$/, 'libx11-dev', 'libX11-devel', 'libx11'],
];

const MOST_FILES = 2000;
/** What is in these is rarely part of the build. */
const ASIDE = /^(\..*|tests?|examples?|samples?|contrib|docs?|fuzz\w*|bench\w*|node_modules)$/i;

/** No link is followed. */
function* sourcesIn(folder: string): Generator<string> {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const path = `${folder}/${entry.name}`;
    // A name that is not UTF-8 cannot be opened by its text.
    if (entry.name.includes('\uFFFD')) continue;
    if (entry.isDirectory() && !ASIDE.test(entry.name)) yield* sourcesIn(path);
    else if (entry.isFile() && /\.(c|h|cc|hh|cpp|hpp|cxx)$/.test(entry.name)) yield path;
  }
}

export function librariesOf(project: Project): Needs {
  const [included, own] = [new Set<string>(), new Set<string>()];
  let files = 0;
  for (const path of sourcesIn(project.folder)) {
    if (++files > MOST_FILES) break;
    own.add(basename(path));
    const [start] = readChunks(path);
    for (const [, header] of (start?.toString('latin1') ?? '').matchAll(/^# *include *<([\w./-]+)>/gm))
      included.add(header!);
  }
  const foreign = [...included].filter((header) => !own.has(header));
  const found = LIBRARIES.filter(([pattern]) => foreign.some((header) => pattern.test(header)));
  // Build systems find libraries with pkg-config. Fedora's -devel packages and Arch's toolchain bring it.
  return {
    deb: [...found.map((row) => row[1]), ...(found.length > 0 ? ['pkg-config'] : [])],
    rpm: found.map((row) => row[2]),
    arch: found.map((row) => row[3]),
  };
}
