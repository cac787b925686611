// One program under each build rule. It prints how it was compiled, and has a library folder and a file of settings.
import fs from 'node:fs';
import { join } from 'node:path';
import { run } from './harness.js';

/** It needs its project's -DOWN, and has what -Werror=format-security would refuse. */
const PROGRAM = `#include <stdio.h>
#if defined __OPTIMIZE__
#define SPEED " optimised"
#else
#define SPEED ""
#endif
#if _FORTIFY_SOURCE > 0 && defined __SSP_STRONG__
#define SAFETY " hardened"
#else
#define SAFETY ""
#endif
int main(void) { char text[] = "own" SPEED SAFETY; printf(text); return OWN; }
`;

const INSTALL = `install: probe
\tinstall -D probe $(DESTDIR)$(prefix)/bin/probe
\tinstall -D a.conf $(DESTDIR)$(sysconfdir)/a.conf
\tinstall -D a.conf $(DESTDIR)$(libdir)/a.lib
`;

const RULES = {
  Makefile: `prefix := /usr/local\nsysconfdir = $(prefix)/etc\nlibdir ?= $(prefix)/lib\nCFLAGS ?= -DOWN=0\nprobe:\n${INSTALL}`,
  configure: `#!/bin/sh
for word; do
  case $word in --prefix=* | --sysconfdir=* | --libdir=*) echo "\${word#--}" ;; *) exit 1 ;; esac
done > Makefile
printf '%s\\n' "CFLAGS = \${CFLAGS:--DOWN=0}" probe: '${INSTALL}' >> Makefile
`,
  'multipackager.sh': `cc $CFLAGS -DOWN=0 $LDFLAGS -o probe probe.c
install -D probe "$1$PREFIX/bin/probe"
install -D a.conf "$1$SYSCONFDIR/a.conf"
install -D a.conf "$1$LIBDIR/a.lib"
`,
  'CMakeLists.txt': `cmake_minimum_required(VERSION 3.18)
project(probe C)
include(GNUInstallDirs)
add_compile_definitions(OWN=0)
add_executable(probe probe.c)
install(TARGETS probe)
install(FILES a.conf DESTINATION etc)
install(FILES a.conf DESTINATION \${CMAKE_INSTALL_LIBDIR} RENAME a.lib)
`,
  'meson.build': `project('probe', 'c')
executable('probe', 'probe.c', c_args: '-DOWN=0', install: true)
install_data('a.conf', install_dir: get_option('sysconfdir'))
install_data('a.conf', install_dir: get_option('libdir'), rename: 'a.lib')
`,
};

const AUTOTOOLS = {
  'configure.ac':
    'AC_INIT([probe], [1])\nAM_INIT_AUTOMAKE([foreign])\n: ${CFLAGS="-DOWN=0"}\nAC_PROG_CC\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n',
  'Makefile.am': 'bin_PROGRAMS = probe\nsysconf_DATA = a.conf\nmoredir = $(libdir)\nmore_DATA = a.lib\n',
  'a.lib': '',
};

const COMMON = { 'probe.c': PROGRAM, 'a.conf': 'a = 1\n' };

/** The files of a project, without its packaging, by what builds it. */
export const PROBES = {
  ...Object.fromEntries(Object.entries(RULES).map(([file, text]) => [file, { ...COMMON, [file]: text }])),
  'autogen.sh': { ...COMMON, ...AUTOTOOLS, 'autogen.sh': 'autoreconf --install\n' },
  'a script that calls configure': {
    ...COMMON,
    ...AUTOTOOLS,
    'multipackager.sh': 'autoreconf --install && ./configure CPPFLAGS=-DOWN=0 && make install DESTDIR="$1"\n',
  },
};

/** The files of an unpacked package, without its documents, and what its program prints. The tests wrote that, so it may run on the host. */
export async function probed(folder) {
  const isFile = (path) => !path.startsWith('.') && fs.lstatSync(join(folder, path)).isFile();
  const files = fs
    .readdirSync(folder, { recursive: true })
    .filter((path) => isFile(path) && !path.startsWith('usr/share/doc/'))
    .sort();
  return { files, prints: await run(join(folder, 'usr/bin/probe'), []) };
}

export const filesWith = (libdir) => ['etc/a.conf', 'usr/bin/probe', `${libdir}/a.lib`];
