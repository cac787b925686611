import type { Providers } from '../../contracts/need.ts';

export const PROVIDERS: Providers = {
  'command(libtoolize)': ['libtool'],
  'command(ninja)': ['ninja-build'],

  'header(zlib.h)': ['zlib1g-dev'],
  'header(bzlib.h)': ['libbz2-dev'],
  'header(lzma.h)': ['liblzma-dev'],
  'header(zstd.h)': ['libzstd-dev'],
  'header(curses.h)': ['libncurses-dev'],
  'header(readline/readline.h)': ['libreadline-dev'],
  'header(openssl/ssl.h)': ['libssl-dev'],
  'header(curl/curl.h)': ['libcurl4-openssl-dev'],
  'header(sqlite3.h)': ['libsqlite3-dev'],
  'header(expat.h)': ['libexpat1-dev'],
  'header(libxml/parser.h)': ['libxml2-dev'],
  'header(pcre2.h)': ['libpcre2-dev'],
  'header(gmp.h)': ['libgmp-dev'],
  'header(png.h)': ['libpng-dev'],
  'header(jpeglib.h)': ['libjpeg-dev'],
  'header(glib.h)': ['libglib2.0-dev'],
  'header(X11/Xlib.h)': ['libx11-dev'],
};
