import type { Providers } from '../../contracts/need.ts';

export const PROVIDERS: Providers = {
  // base-devel has these.
  'command(autoconf)': [],
  'command(automake)': [],
  'command(libtoolize)': [],
  'command(pkg-config)': [],

  'header(zlib.h)': ['zlib'],
  'header(bzlib.h)': ['bzip2'],
  'header(lzma.h)': ['xz'],
  'header(zstd.h)': ['zstd'],
  'header(curses.h)': ['ncurses'],
  'header(readline/readline.h)': ['readline'],
  'header(openssl/ssl.h)': ['openssl'],
  'header(curl/curl.h)': ['curl'],
  'header(sqlite3.h)': ['sqlite'],
  'header(expat.h)': ['expat'],
  'header(libxml/parser.h)': ['libxml2'],
  'header(pcre2.h)': ['pcre2'],
  'header(gmp.h)': ['gmp'],
  'header(png.h)': ['libpng'],
  'header(jpeglib.h)': ['libjpeg-turbo'],
  'header(glib.h)': ['glib2'],
  'header(X11/Xlib.h)': ['libx11'],
};
