// Optional features. The unit tests have what each build system's records mean, and what a packager would choose.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { BOOKWORM, build, fileInDeb, mplayer, scratch, writeFiles } from '../support/harness.js';
import { longTest } from '../support/long.js';
import { unpackaged } from '../support/unpackaged.js';

const MAIN = `#include <stdio.h>
#ifdef ZLIB
#include <zlib.h>
int main(void) { printf("has zlib %s", zlibVersion()); }
#else
int main(void) { puts("is plain"); }
#endif
`;

const PAGE = 'extra(1)\n\n# NAME\n\nextra - prints a word\n';

const MAKEFILE = `ifeq ($(shell pkg-config --exists zlib && echo 1),1)
CFLAGS += -DZLIB
LDLIBS += $(shell pkg-config --libs zlib)
endif
extra: extra.c
check: extra
\t./extra
install:
\tinstall -D extra $(DESTDIR)/usr/bin/extra
install-man:
\tscdoc < extra.scd | install -D /dev/stdin $(DESTDIR)/usr/share/man/man1/extra.1
`;

const project = (files) => unpackaged('extra-1.0', { 'extra.c': MAIN, 'extra.scd': PAGE, ...files });
const wordOf = async ({ packages }) => /has zlib|is plain/.exec(await fileInDeb(packages[0], 'usr/bin/extra'))[0];
const pageOf = ({ packages }) => fileInDeb(packages[0], 'usr/share/man/man1/extra.1.gz');
const featureOf = ({ features }, need) => features.find((one) => one.need === need);

/** The library is installed all the same. */
const WITHOUT = 'build-depends = ["zlib1g-dev"]\n[build]\nwithout = ["pkgconfig(zlib)", "option(instal-man)"]\n';

test('what a build looks for is on, is told again from the cache, is locked, and can be kept off', async () => {
  const folder = project({ Makefile: MAKEFILE });
  const first = await build(folder);
  assert.deepEqual([await wordOf(first), first.attempts], ['has zlib', undefined]);
  assert.ok(await pageOf(first));
  assert.deepEqual(featureOf(first, 'pkgconfig(zlib)'), {
    need: 'pkgconfig(zlib)',
    packages: ['zlib1g-dev'],
    adds: ['zlib1g'],
  });
  const again = await build(folder);
  assert.deepEqual([again.status, again.features, again.looks], ['cached', first.features, undefined]);
  assert.match(again.stderr, /turned on pkgconfig\(zlib\).* with zlib1g-dev, which adds zlib1g to the dependencies/);

  const off = await build(project({ Makefile: MAKEFILE, 'mplayer.toml': `${WITHOUT}test = true\n` }));
  assert.equal(await wordOf(off), 'is plain');
  assert.match(off.stderr, /build\.without has option\(instal-man\), .* Did you mean option\(install-man\)\?/);

  await mplayer(['lock', folder, BOOKWORM]);
  const clone = project({ Makefile: MAKEFILE, 'mplayer.lock': fs.readFileSync(join(folder, 'mplayer.lock'), 'utf8') });
  const locked = await build(clone, { args: ['--locked', '--offline'] });
  assert.deepEqual([locked.features, locked.looks], [first.features, undefined]);
  assert.deepEqual(fs.readFileSync(locked.packages[0]), fs.readFileSync(first.packages[0]));
  writeFiles({ 'mplayer.toml': '[build]\nwithout = ["zlib"]\n' }, clone);
  assert.equal((await build(clone, { args: ['--locked'], status: 1 })).error.code, 'lock-outdated');
});

test('a feature that breaks the build is dropped, until an edit mends it', async () => {
  const folder = project({ Makefile: MAKEFILE, 'extra.c': MAIN.replace('zlibVersion()', 'unknown') });
  const first = await build(folder);
  assert.deepEqual([await wordOf(first), featureOf(first, 'pkgconfig(zlib)').off], ['is plain', 'broke']);
  assert.ok(await pageOf(first));
  const again = await build(folder);
  assert.deepEqual([again.status, again.attempts], ['cached', undefined]);
  assert.match(again.stderr, /warning: dropped pkgconfig\(zlib\)/);
  assert.equal(await wordOf(await build(writeFiles({ 'extra.c': MAIN }, folder))), 'has zlib');
});

const SYSTEMS = {
  meson: {
    'meson.build': `project('extra', 'c')
name = 'zlib'
zlib = dependency(name, required: false)
if not zlib.found()
  zlib = dependency('zlib', required: false)
endif
test('runs', executable('extra', 'extra.c', c_args: zlib.found() ? '-DZLIB' : [], dependencies: zlib, install: true))
`,
  },
  cmake: {
    'CMakeLists.txt': `cmake_minimum_required(VERSION 3.10)
project(extra C)
add_executable(extra extra.c)
find_package(ZLIB)
if(ZLIB_FOUND)
  target_compile_definitions(extra PRIVATE ZLIB)
  target_link_libraries(extra ZLIB::ZLIB)
endif()
enable_testing()
add_test(runs extra)
install(TARGETS extra)
`,
  },
  autoconf: {
    'configure.ac': `AC_INIT([extra], [1.0])
AM_INIT_AUTOMAKE([foreign])
AC_PROG_CC
AC_CHECK_LIB([z], [deflate], [CFLAGS="$CFLAGS -DZLIB" LIBS=-lz])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
`,
    'Makefile.am': 'bin_PROGRAMS = extra\nTESTS = extra\n',
  },
};

for (const [name, files] of Object.entries(SYSTEMS))
  longTest(`${name} gets a library, unless it is kept off, and runs its tests`, async () => {
    const on = await build(project(files));
    assert.deepEqual([await wordOf(on), on.attempts], ['has zlib', undefined]);
    const toml = `${WITHOUT}test = true\n`;
    assert.equal(await wordOf(await build(project({ ...files, 'mplayer.toml': toml }))), 'is plain');
    const failing = project({
      ...files,
      'extra.c': 'int main(void) { return 1; }\n',
      'mplayer.toml': '[build]\ntest = true\n',
    });
    assert.match((await build(failing, { status: 1 })).error.message, /^The tests failed/);
  });

longTest('a lock file gives an empty store the same features, and so the same package', async () => {
  const folder = project({ Makefile: MAKEFILE });
  await mplayer(['lock', folder, BOOKWORM]);
  const bytes = fs.readFileSync((await build(folder)).packages[0]);
  const fresh = await build(folder, { args: ['--locked'], cache: scratch('cache') });
  assert.deepEqual([fs.readFileSync(fresh.packages[0]), fresh.looks], [bytes, undefined]);
});
