import { test } from 'node:test';
import { control } from '../support/harness.js';
import { MAKE_PROJECT, SOURCES, checkIncremental } from '../support/incremental.js';

const RULE_PROJECTS = {
  configure: {
    configure: '#!/bin/sh\n[ "$1" = --prefix=/usr ] && cp rules.mk Makefile && touch config.status\n',
    'rules.mk': MAKE_PROJECT.Makefile,
  },
  'multipackager.sh': { Makefile: MAKE_PROJECT.Makefile, 'multipackager.sh': 'make install DESTDIR="$1"\n' },
  'autogen.sh': {
    'autogen.sh': 'autoreconf --install\n',
    'configure.ac':
      'AC_INIT([parts], [1])\nAM_INIT_AUTOMAKE([foreign])\nAC_PROG_CC\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n',
    'Makefile.am': 'bin_PROGRAMS = parts\nparts_SOURCES = main.c part.c\n',
  },
  'CMakeLists.txt': {
    'CMakeLists.txt':
      'cmake_minimum_required(VERSION 3.18)\nproject(parts C)\nadd_executable(parts main.c part.c)\ninstall(TARGETS parts)\n',
  },
  'meson.build': { 'meson.build': "project('parts', 'c')\nexecutable('parts', 'main.c', 'part.c', install: true)\n" },
};

for (const [rule, files] of Object.entries(RULE_PROJECTS)) {
  test(`the rule for ${rule} builds, and continues after edits`, (t) =>
    checkIncremental(t, { 'debian/control': control('parts'), ...SOURCES, ...files }));
}
