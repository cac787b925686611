import assert from 'node:assert/strict';
import { test } from 'node:test';
import { looker as autotools } from '../../../../../src/rules/autotools/looker.ts';
import { looker as cmake } from '../../../../../src/rules/cmake/looker.ts';
import { readAsked } from '../../../../../src/rules/features/asked.ts';
import { looker as make } from '../../../../../src/rules/make/looker.ts';
import { looker as meson } from '../../../../../src/rules/meson/looker.ts';
import { wantsInMeson } from '../../../../../src/rules/meson/wants.ts';

const sourceOf = (files = {}) => ({
  has: (path) => path in files,
  text: (path) => files[path] ?? '',
  matching: (pattern) => Object.keys(files).filter((path) => pattern.test(path)),
});

const shown = (sought) =>
  sought.map(({ needs, against, ...flags }) =>
    [
      needs.join('|'),
      ...Object.keys(flags)
        .filter((name) => flags[name])
        .sort(),
      against,
    ]
      .filter(Boolean)
      .join(' '),
  );

const read = (looker, { log = '', built = {}, files }) =>
  shown(looker.read({ log, built: (path) => built[path] ?? '' }, sourceOf(files), ''));

const settings = (looker, files) =>
  looker.settings(sourceOf(files), '').flatMap((one) => (one.off ? one.against : one.for) ?? []);

test("meson's log tells what was sought, and its files what is required", () => {
  const files = {
    'meson.build': "dependency('x11')\ndependency('libpng', required: get_option('png'))\n# dependency('gone')",
    'tests/meson.build': "dependency('expat', required: false)",
    'meson.options': "option('png', type: 'feature')",
  };
  const log = `Run-time dependency x11 found: YES 1.8
Dependency libpng found: NO. Found 1.2 but need: '>=1.6'
sub| Run-time dependency expat found: NO (tried pkgconfig)
Program rst2man rst2man.py found: NO
Library m found: YES
Run-time dependency without-zlib found: NO
Has header "lzma.h" : NO `;
  assert.deepEqual(read(meson, { log, files }), [
    'pkgconfig(x11) required',
    'pkgconfig(libpng) missed -Dpng=disabled',
    'pkgconfig(expat) aside missed',
    'command(rst2man)|command(rst2man.py) missed',
    'header(lzma.h) missed',
  ]);
});

test('a meson project wants the compilers of its languages', () => {
  const { wants } = wantsInMeson('meson.build', "project('java', ['c', 'vala'], version: 'nasm')");
  assert.deepEqual(
    wants.map(({ need }) => need),
    ['command(valac)'],
  );
});

test("CMake's trace tells what was sought, also inside the project's own modules", () => {
  const built = {
    '.searches': `/project/CMakeLists.txt(1):  find_package(PNG 1.6 )
/project/CMakeLists.txt(2):  find_package(Own )
/project/cmake/FindOwn.cmake(3):  find_library(OWN NAMES own;own2 PATHS /opt )
/project/test/CMakeLists.txt(4):  FIND_PACKAGE(EXPAT REQUIRED )
/project/CMakeLists.txt(5):  check_include_file(lzma.h HAS_LZMA )
`,
    'CMakeCache.txt': 'OWN:FILEPATH=OWN-NOTFOUND\nHAS_LZMA:INTERNAL=1\n',
  };
  assert.deepEqual(read(cmake, { built, log: '-- Could NOT find Own (missing: OWN)' }), [
    'cmake(PNG) -DCMAKE_DISABLE_FIND_PACKAGE_PNG=ON',
    'library(own)|library(own2) missed -DOWN:FILEPATH=',
    'cmake(EXPAT) aside required -DCMAKE_DISABLE_FIND_PACKAGE_EXPAT=ON',
    'header(lzma.h) -DHAS_LZMA=',
  ]);
});

test("configure's checks tell what was sought, and how to refuse it", () => {
  const log = `checking for pa_simple_new in -lpulse-simple... no
checking for sys/acl.h... (cached) yes
checking for stdio.h... yes
checking for xsltproc... no
checking for a BSD-compatible install... /usr/bin/install -c`;
  assert.deepEqual(read(autotools, { log }), [
    'library(pulse-simple) missed ac_cv_lib_pulse_simple_pa_simple_new=no',
    'header(sys/acl.h) ac_cv_header_sys_acl_h=no',
    'command(xsltproc) missed',
  ]);
});

test('a dry run of make tells the libraries and the generators, and its text those that it tests for', () => {
  const built = {
    '.commands':
      'ar rc libown.a a.o\ncc -o a a.o -lown -lm -lcurl\nls -la\ncat a.md | go-md2man > a.1\necho needs pandoc\n',
    '.makefiles': 'TOOL ?= scdoc\nHAS := $(shell command -v $(TOOL))\nweb:\n\tasciidoctor a\n',
  };
  assert.deepEqual(read(make, { built }), ['library(curl) linked required', 'command(go-md2man)', 'command(scdoc)']);
});

test('the questions to pkg-config and the compiler are read', () => {
  const { sought, pretended } = readAsked(
    'modules 1 a b\nlinked m z\nt.c:1:10: fatal error: tre/tre.h: No such file or directory\n/usr/bin/ld: cannot find -lacl: No such file\n',
  );
  assert.deepEqual(
    [shown(sought), pretended, readAsked('pretended a\n').pretended],
    [
      [
        'pkgconfig(a) missed',
        'pkgconfig(b) missed',
        'library(z) linked',
        'header(tre/tre.h) missed',
        'library(acl) missed',
      ],
      false,
      true,
    ],
  );
});

test('a call of a pkg-config that is not there requires it', () =>
  assert.deepEqual(shown(readAsked('no-pkg-config\n').sought), ['command(pkg-config) missed required']));

test('settings for what is shipped are turned on, those for tests and API documentation off, and no other changes', () => {
  const options = `option('man-pages', type: 'feature', value: 'disabled')
option('zsh-completions', type : 'boolean', value : false)
option('docs', type: 'boolean', value: false, description: 'Build the man page')
option('html-docs', type: 'boolean', value: false)
option('gtk_doc', type: 'boolean')
option('tests', type: 'feature')
option('systemd', type: 'boolean', value: false)
option('mandir', type: 'string')`;
  assert.deepEqual(settings(meson, { 'meson_options.txt': options }), [
    ...['-Dman-pages=enabled', '-Dzsh-completions=true', '-Ddocs=true'],
    ...['-Dgtk_doc=false', '-Dtests=disabled'],
  ]);
  const lists =
    'option(A_BUILD_MAN "" OFF)\noption(DISABLE_MAN "")\noption(ENABLE_NLS "" ON)\noption(WITH_DOXYGEN "" ON)';
  assert.deepEqual(settings(cmake, { 'CMakeLists.txt': lists }), ['-DA_BUILD_MAN=ON', '-DWITH_DOXYGEN=OFF']);
  const configure =
    'AC_ARG_ENABLE([man], [AS_HELP_STRING([--enable-man], [pages])])\nAC_ARG_ENABLE(nls, [--disable-nls])';
  const Makefile = 'install: all install-completions\ninstall-completions:\ninstall-doc-man:\ninstall-doc-html:\n';
  assert.deepEqual(settings(autotools, { 'configure.ac': configure, Makefile }), ['--enable-man', 'install-doc-man']);
});

test('a build that looks for nothing gets no look', () => {
  const seeks = (Makefile) => make.seeks(sourceOf({ Makefile }), '');
  assert.deepEqual(['a: a.c\n\tcc a.c -lz', 'ifdef A\nLIBS += -lz\nendif', 'a.1:\n\tscdoc < a'].map(seeks), [
    false,
    true,
    true,
  ]);
});
