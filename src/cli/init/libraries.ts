/** Finds the well-known C libraries that a project includes, so that its first build has their headers. */
import fs from 'node:fs';
import { basename } from 'node:path';
import { readChunks } from '../../../store/files.ts';
import type { Need } from '../../contracts/need.ts';
import type { Project } from '../../project/project.ts';

/** The header that stands for each library, and a pattern where others count too. */
const LIBRARIES: [header: string, all?: RegExp][] = [
  ['zlib.h'],
  ['bzlib.h'],
  ['lzma.h'],
  ['zstd.h'],
  ['curses.h', /^(ncursesw?\/.*|n?curses\.h)$/],
  ['readline/readline.h', /^readline\//],
  ['openssl/ssl.h', /^openssl\//],
  ['curl/curl.h', /^curl\//],
  ['sqlite3.h'],
  ['expat.h'],
  ['libxml/parser.h', /^libxml\//],
  ['pcre2.h'],
  ['gmp.h'],
  ['png.h'],
  ['jpeglib.h'],
  ['glib.h', /^(glib\.h|gio\/gio\.h)$/],
  ['X11/Xlib.h'],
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

export function librariesOf(project: Project): Need[] {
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
  const found = LIBRARIES.filter(([main, all]) => foreign.some((header) => all?.test(header) ?? header === main));
  return found.map(([main]): Need => `header(${main})`);
}
