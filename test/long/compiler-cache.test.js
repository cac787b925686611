// The compiler cache under the formats' own builds, with clang, and without root. The oracle has the rules.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { bytesOf, reusedBy } from '../support/compiler-cache.js';
import { debianSource } from '../support/debian-source.js';
import { REPO, build, configFile, control, mirrors, scratch, writeFiles } from '../support/harness.js';
import { ordinaryUser } from '../support/user.js';

/** Fills the cache, adds a file that no compiler reads, and compares with a build that has no cache. */
async function assertReuses(folder, { args = [], ...options } = {}) {
  const cached = { ...options, args: [...args, '--compiler-cache'] };
  await build(writeFiles({ NOTE: folder }, folder), cached);
  const again = await build(writeFiles({ NOTE: `${folder} again` }, folder), cached);
  assert.match(reusedBy(again), /^([1-9]\d*) of \1$/);
  assert.deepEqual(bytesOf(again), bytesOf(await build(folder, { ...options, args })));
}

/** Its makefile would compile and link in one call, which no cache can help. */
function hello() {
  const folder = scratch('hello');
  fs.cpSync(join(REPO, 'examples/hello'), folder, { recursive: true });
  const Makefile =
    'hello: hello.o ; $(CC) -o $@ $^ -lz\ninstall: ; install -D hello $(DESTDIR)/usr/bin/mplayer-hello\n';
  return writeFiles({ Makefile }, folder);
}

const withCompiler = (name, depends, file) =>
  writeFiles({
    'debian/control': control('solo', { 'Build-Depends': depends }),
    'multipackager.sh': `set -e; ${name} -g -c ${file} -o solo.o; mkdir -p "$1/usr/bin"; ${name} solo.o -o "$1/usr/bin/solo"\n`,
    [file]: '#include <stddef.h>\n#include <stdio.h>\nint main(void) { size_t n = puts(__DATE__); return n > 99; }\n',
  });

test('a Debian source tree, which builds as nobody', async () => assertReuses(await debianSource('tree', scratch())));

const NATIVE = {
  fedora: {
    'solo.spec': `Name: solo\nVersion: 1\nRelease: 1\nSummary: A test\nLicense: MIT\nSource0: solo.c\n%global debug_package %{nil}
%description\nA test.\n%build\ncp %{SOURCE0} .\ngcc -c solo.c\ngcc -o solo solo.o
%install\ninstall -D solo %{buildroot}/usr/bin/solo\n%files\n/usr/bin/solo\n`,
  },
  arch: {
    PKGBUILD: `pkgname=solo\npkgver=1\npkgrel=1\narch=(x86_64)\nsource=(solo.c)\nsha256sums=(SKIP)
build() { gcc -c solo.c; gcc -o solo solo.o; }\npackage() { install -D solo "$pkgdir/usr/bin/solo"; }\n`,
  },
};

for (const type of ['fedora', 'arch']) {
  test(`${type}: a rule, and the recipe's own sections`, async () => {
    const { text, triplets } = await mirrors(type);
    const options = { triplet: triplets[type], config: configFile(text) };
    await assertReuses(hello(), options);
    await assertReuses(writeFiles({ ...NATIVE[type], 'solo.c': 'int main(void) { return 0; }\n' }), {
      ...options,
      args: ['--native'],
    });
  });
}

test('g++', () => assertReuses(withCompiler('c++', 'g++', 'solo.cc'), { args: ['--debug-packages'] }));
test('clang', () => assertReuses(withCompiler('clang', 'clang', 'solo.c'), { args: ['--debug-packages'] }));
test('private users', () => assertReuses(hello(), { args: ['--private-users'] }));

test('an ordinary user', async () => {
  const { options } = ordinaryUser();
  await assertReuses(hello(), options);
});
