// Projects that have no packaging file.
import { join } from 'node:path';
import { scratch, writeFiles } from './harness.js';

export const MIT = `Copyright (c) 2021 The Tally Authors

Permission is hereby granted, free of charge, to any person obtaining a copy of this software, to deal in it.
The above copyright notice and this permission notice shall be included in all copies.
`;

/** A project in a folder of this name. A comment in its makefile makes it new to every store. */
export function unpackaged(name, files) {
  const folder = join(scratch(), name);
  return writeFiles({ ...files, ...(files.Makefile ? { Makefile: `# ${folder}\n${files.Makefile}` } : {}) }, folder);
}

/** A library that uses zlib, a program that uses the library, and a service. */
export const TALLY = {
  'README.md':
    '# tally\n\n[![CI](https://example.org/ci.svg)](https://example.org)\n\nTally is a counter of **100%** of\n[bytes](docs). It is `small`.\n',
  LICENSE: MIT,
  'tally.1': '.TH TALLY 1\n.SH NAME\ntally \\- count the bytes of a file\n.SH DESCRIPTION\nIt counts.\n',
  'tally.h': 'const char *tally(void);\n',
  'lib.c':
    '#include <stdlib.h>\n#include <zlib.h>\nconst char *tally(void) { return atoi(zlibVersion()) ? "tallied" : getenv("A"); }\n',
  'main.c': '#include <stdio.h>\n#include "tally.h"\nint main(void) { return puts(tally()) < 0; }\n',
  'tally.service':
    '[Unit]\nDescription=Tally\nDocumentation=man:tally\n[Service]\nExecStart=/usr/bin/tally\n[Install]\nWantedBy=multi-user.target\n',
  Makefile: `PREFIX = /usr/local
LIBDIR = $(PREFIX)/lib
tally: main.c libtally.so.2.0
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ main.c libtally.so.2.0
libtally.so.2.0: lib.c
	$(CC) $(CFLAGS) $(LDFLAGS) -fPIC -shared -Wl,-soname,libtally.so.2 -o $@ lib.c -lz
install:
	install -D tally $(DESTDIR)$(PREFIX)/bin/tally
	install -D libtally.so.2.0 $(DESTDIR)$(LIBDIR)/libtally.so.2.0
	ln -s libtally.so.2.0 $(DESTDIR)$(LIBDIR)/libtally.so.2
	ln -s libtally.so.2 $(DESTDIR)$(LIBDIR)/libtally.so
	install -D tally.h $(DESTDIR)$(PREFIX)/include/tally.h
	install -D tally.1 $(DESTDIR)$(PREFIX)/man/man1/tally.1
	ln -s tally.1 $(DESTDIR)$(PREFIX)/man/man1/count.1
	install -D tally.service $(DESTDIR)/etc/systemd/system/tally.service
`,
};
