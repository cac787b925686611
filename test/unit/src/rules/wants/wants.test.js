import assert from 'node:assert/strict';
import { test } from 'node:test';
import { wantsInAutoconf } from '../../../../../src/rules/autotools/wants.ts';
import { wantsInCmake } from '../../../../../src/rules/cmake/wants.ts';
import { headersIn } from '../../../../../src/rules/wants/includes.ts';
import { wantsInMakefile } from '../../../../../src/rules/make/wants.ts';
import { wantsInMeson } from '../../../../../src/rules/meson/wants.ts';

const needs = (wants) => [...new Set(wants.map(({ need }) => need))].join(' ');

test('configure.ac wants what it would stop without', () => {
  const text = `PKG_CHECK_MODULES([A], [glib-2.0 >= $MIN gio-2.0])
dnl PKG_CHECK_MODULES([B], [gone])
PKG_CHECK_MODULES([C], [optional], [], [have=no])
AC_CHECK_LIB([z], [inflate], [], [AC_MSG_ERROR([no zlib, (sorry)])])
AC_CHECK_LIB(m, sin, , AC_MSG_ERROR(no))
if test "$x" = yes; then
  PKG_CHECK_MODULES([D], [conditional])
fi
AS_IF([a], [PKG_CHECK_MODULES([E], [nested])])
AC_CHECK_HEADER([png.h], [], [AC_MSG_ERROR([no])])`;
  assert.equal(needs(wantsInAutoconf('f', text)), 'pkgconfig(glib-2.0) pkgconfig(gio-2.0) library(z) header(png.h)');
});

test('CMake wants what is required outside any condition', () => {
  const { wants, folders } = wantsInCmake(
    'f',
    `find_package(Threads REQUIRED)\nFIND_PACKAGE (ZLIB 1.2 REQUIRED) # find_package(No REQUIRED)\nfind_package(Doxygen)
message("find_package(Text REQUIRED) (")\nif(A)\n find_package(B REQUIRED)\n add_subdirectory(b)\nendif()\nadd_subdirectory(src)
find_package(Qt6 REQUIRED COMPONENTS Gui)\npkg_check_modules(C REQUIRED IMPORTED_TARGET ogg>=1.3)`,
  );
  assert.deepEqual(
    [needs(wants), folders],
    ['cmake(ZLIB) cmake(Qt6) cmake(Qt6Gui) cmake(Qt6_Gui) pkgconfig(ogg)', ['src']],
  );
});

test('meson wants what is required outside any condition', () => {
  const text = `a = dependency('zlib', version: '>=1')\ndependency('threads')\nb = dependency('b', required: get_option('b'))
if (x)\n  dependency('c')\nendif\nfind_program('flex')\nfind_program('tools/own.py')\ncc.find_library('m')`;
  assert.equal(needs(wantsInMeson('f', text).wants), 'command(pkg-config) pkgconfig(zlib) command(flex)');
});

test('a makefile wants what it always asks pkg-config for, and links to', () => {
  const text =
    'PKGS = x11 xft\nLIBS = $(shell $(PKG_CONFIG) --libs $(PKGS)) -lm \\\n -lz\nifdef A\nLIBS += -lssl\nendif\n# -lgone';
  assert.equal(needs(wantsInMakefile('f', text)), 'command(pkg-config) pkgconfig(x11) pkgconfig(xft) library(z)');
});

test('an include guard is no condition', () => {
  const text =
    '/* #include <no.h> */\n#ifndef A\n#define A\n# include <a.h>\n#if B\n#include <b.h>\n#endif\n#include "c.h"\n#endif';
  assert.deepEqual(headersIn(text), ['a.h']);
});
