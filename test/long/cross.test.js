// --cross for arm64, from Debian's mirror. The programs are run under emulation.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { bytesOf, reusedBy } from '../support/compiler-cache.js';
import { debianSource } from '../support/debian-source.js';
import { REPO, build, control, misses, mplayer, run, scratch, unpackDeb, writeFiles } from '../support/harness.js';
import { also } from '../support/sets.js';
import { unpackaged } from '../support/unpackaged.js';

const ARM = 'debian/bookworm/arm64';
const cross = (folder, args = [], options) => build(folder, { triplet: ARM, args: ['--cross', ...args], ...options });

async function assertForArm({ packages }, program) {
  const deb = packages.find((path) => /_arm64\.deb$/.test(path) && !/-(dbgsym|dev)[-_]/.test(basename(path)));
  const file = join(await unpackDeb(deb), program);
  assert.match(await run('readelf', ['--file-header', file]), /AArch64/);
  assert.doesNotMatch(await run('readelf', ['--sections', file]), /\.symtab/);
  return run('dpkg-deb', ['--field', deb, 'Depends']);
}

const MAIN = '#include <stdio.h>\n#include <zlib.h>\nint main(void) { return puts(zlibVersion()) < 0; }\n';

/** Each finds zlib with pkg-config. */
const SYSTEMS = {
  make: {
    Makefile: `CC = gcc -std=c99\nAR = ar rcs\nLD = gcc
sing: main.o ; $(AR) libsing.a $^ && $(LD) -o $@ libsing.a $(shell pkg-config --libs zlib)
install: ; install -Ds sing $(DESTDIR)/usr/bin/sing\n`,
  },
  autotools: {
    'configure.ac': `AC_INIT([sing], [1])\nAM_INIT_AUTOMAKE([foreign])\nAC_PROG_CC\nAC_FUNC_MALLOC
PKG_CHECK_MODULES([Z], [zlib])\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n`,
    'Makefile.am': 'bin_PROGRAMS = sing\nsing_SOURCES = main.c\nsing_LDADD = $(Z_LIBS)\n',
  },
  cmake: {
    'CMakeLists.txt': `cmake_minimum_required(VERSION 3.18)\nproject(sing C)\nfind_package(PkgConfig)
pkg_check_modules(Z REQUIRED zlib)\nfind_package(ZLIB REQUIRED)\nadd_executable(sing main.c)
target_link_libraries(sing ZLIB::ZLIB)\ninstall(TARGETS sing)\n`,
  },
  meson: {
    'meson.build':
      "project('sing', 'c')\nexecutable('sing', 'main.c', dependencies: dependency('zlib'), install: true)\n",
  },
};

for (const [name, files] of Object.entries(SYSTEMS)) {
  test(`${name}, without a packaging file`, async () => {
    const built = await cross(unpackaged('sing', { ...files, 'main.c': MAIN }));
    assert.match(await assertForArm(built, 'usr/bin/sing'), /^libc6 \(>= [\d.]+\), zlib1g \(>= [\d:.]+\)$/);
  });
}

test('a library is split, and has the paths and relations of a native one', async () => {
  const folder = unpackaged('tune', {
    'meson.build': `project('tune', 'c', version: '1.2')
library = library('tune', 'tune.c', version: '3.0.0', dependencies: dependency('zlib'), install: true)
executable('sing', 'main.c', link_with: library, install: true)
install_headers('tune.h')
import('pkgconfig').generate(library)\n`,
    'tune.h': 'int tune(void);\n',
    'tune.c': MAIN.replace('main', 'tune'),
    'main.c': '#include "tune.h"\nint main(void) { return tune(); }\n',
  });
  const described = async (deb) => {
    const texts = [
      await run('dpkg-deb', ['--field', deb, 'Package', 'Depends']),
      ...fs.readdirSync(await unpackDeb(deb), { recursive: true }).sort(),
    ];
    return texts
      .join('\n')
      .replaceAll('x86_64', 'aarch64')
      .replace(/libc6 \(.*?\)/, 'libc6');
  };
  const [native, crossed] = [await build(folder), await cross(folder, ['--test-command', 'sing'])];
  assert.equal(crossed.packages.length, 3);
  assert.deepEqual(
    await Promise.all(crossed.packages.map(described)),
    await Promise.all(native.packages.map(described)),
  );
});

test("a source tree runs on the triplet's own base, and has keys of its own", async () => {
  const folder = await debianSource('tree', scratch());
  const built = await cross(folder, ['--test-command', 'test "$(uname -m)" = aarch64 && tree /etc/apt']);
  assert.deepEqual([built.triplet, built.builtOn], ['debian bookworm arm64', 'amd64']);
  assert.match(await assertForArm(built, 'usr/bin/tree'), /^libc6 /);
  assert.deepEqual(misses(await cross(folder)), []);
  const { json } = await mplayer(['inspect', ARM, '--project', folder]);
  assert.equal(json.targets[0].status, 'stale');
});

test('it is locked beside the emulated triplet, builds offline, and takes the compiler cache', async () => {
  const fields = { 'Build-Depends': 'zlib1g-dev, pkg-config', Depends: '${shlibs:Depends}' };
  const folder = writeFiles({ ...SYSTEMS.make, 'main.c': MAIN, 'debian/control': control('sing', fields) });
  writeFiles({ NOTE: folder }, folder);
  await mplayer(['lock', folder, ARM, '--cross']);
  const { targets } = JSON.parse(fs.readFileSync(join(folder, 'mplayer.lock')));
  assert.deepEqual(Object.keys(targets), ['debian bookworm arm64-on-amd64']);
  const built = await cross(folder, ['--locked', '--offline']);
  assert.match(await assertForArm(built, 'usr/bin/sing'), /zlib1g/);
  const cached = await cross(folder, ['--compiler-cache']);
  assert.match(reusedBy(cached), / of 1$/);
  assert.deepEqual(bytesOf(cached), bytesOf(built));
  const machine = await mplayer([
    'shell',
    '--project',
    folder,
    ARM,
    '--cross',
    '--',
    'test',
    '-x',
    '/usr/bin/aarch64-linux-gnu-gcc',
  ]);
  assert.equal(machine.json.status, 0);
});

test("a set builds against its own library's package", async () => {
  const library = writeFiles({
    'debian/control': control('libtune-dev'),
    'tune.c': 'int tune(void) { return 0; }\n',
    Makefile: 'libtune.a: tune.o ; $(AR) rcs $@ $^\ninstall: ; install -D libtune.a $(DESTDIR)/usr/lib/libtune.a\n',
  });
  const program = writeFiles({
    'debian/control': control('sing', { 'Build-Depends': 'libtune-dev' }),
    'sing.c': 'int tune(void);\nint main(void) { return tune(); }\n',
    Makefile: 'LDLIBS = -ltune\nsing:\ninstall: ; install -D sing $(DESTDIR)/usr/bin/sing\n',
  });
  const { json } = await mplayer(['build', program, ARM, '--cross', ...also([library])]);
  await assertForArm({ packages: json.targets.flatMap(({ packages }) => packages) }, 'usr/bin/sing');
});

test('Cargo, with a build script and a crate that has C', async () => {
  const folder = unpackaged('sing', {
    'Cargo.toml':
      '[package]\nname = "sing"\nversion = "1.0.0"\nedition = "2021"\n[build-dependencies]\ncc = "=1.0.79"\n',
    'build.rs': 'fn main() { cc::Build::new().file("tune.c").compile("tune"); }\n',
    'tune.c': 'int tune(void) { return 0; }\n',
    'src/main.rs': 'extern "C" { fn tune() -> i32; }\nfn main() { std::process::exit(unsafe { tune() }) }\n',
  });
  await assertForArm(await cross(folder, ['--test-command', 'sing']), 'usr/bin/sing');
});

test('Go', async () => {
  await assertForArm(await cross(join(REPO, 'examples/go'), ['--test-command', 'mplayer-go']), 'usr/bin/mplayer-go');
});

const layout = (script) =>
  writeFiles({
    'debian/control': control('sing'),
    'multipackager.sh': `mkdir -p "$1/usr/bin"\n${script}\n`,
    'main.c': 'int main(void) { return 0; }\n',
  });

for (const [name, folder, cause] of [
  ["a program for the host's processor", () => layout('gcc main.c -o "$1/usr/bin/sing"'), /\/usr\/bin\/sing \(amd64\)/],
  [
    'such an object in a library',
    () => layout('gcc -c main.c; ar rc "$1/usr/libsing.a" main.o'),
    /libsing\.a \(amd64\)/,
  ],
  [
    'a program that is run, whatever the status',
    () => layout('$CC main.c; ./a.out > "$1/usr/bin/table"; :'),
    /runs a program/,
  ],
  [
    "a file in the host's folder",
    () => layout('install -D main.c "$1/usr/lib/$(uname -m)-linux-gnu/a"'),
    /gnu\/a \(amd64\)/,
  ],
  ['a build that fails', () => layout('$CC main.c && ./a.out'), /build step failed/],
  ['Python', () => join(REPO, 'examples/greet'), /setup\.py describes a Python project/],
  ['Node', () => join(REPO, 'examples/node'), /no cross compiler for Node/],
]) {
  test(`refused, with the way out: ${name}`, async () => {
    const output = scratch();
    const { error } = await cross(folder(), [], { status: 1, output });
    assert.match(error.message, cause);
    assert.match(error.hint, /Drop --cross/);
    assert.deepEqual(fs.readdirSync(output), []);
  });
}
