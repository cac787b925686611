import type { Providers } from '../../contracts/need.ts';

export const PROVIDERS: Providers = {
  'command(libtoolize)': ['libtool'],
  'command(ninja)': ['ninja-build'],
  'command(pkg-config)': ['pkgconfig'],

  'header(zlib.h)': ['zlib-devel'],
  'header(bzlib.h)': ['bzip2-devel'],
  'header(lzma.h)': ['xz-devel'],
  'header(zstd.h)': ['libzstd-devel'],
  'header(curses.h)': ['ncurses-devel'],
  'header(readline/readline.h)': ['readline-devel'],
  'header(openssl/ssl.h)': ['openssl-devel'],
  'header(curl/curl.h)': ['libcurl-devel'],
  'header(sqlite3.h)': ['sqlite-devel'],
  'header(expat.h)': ['expat-devel'],
  'header(libxml/parser.h)': ['libxml2-devel'],
  'header(pcre2.h)': ['pcre2-devel'],
  'header(gmp.h)': ['gmp-devel'],
  'header(png.h)': ['libpng-devel'],
  'header(jpeglib.h)': ['libjpeg-turbo-devel'],
  'header(glib.h)': ['glib2-devel'],
  'header(X11/Xlib.h)': ['libX11-devel'],
};
