import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { archProject, member, membersOf, pkginfo, useArch } from '../support/arch.js';
import { misses, packageNames, run, scratch, writeFiles } from '../support/harness.js';
import { longTest } from '../support/long.js';

const arch = await useArch();

const PKGBUILD = `# Maintainer: José Tests <tests@example.org>
_name=greeter
pkgname=$_name
pkgver=1.0
pkgrel=7
pkgdesc="It's a \\"test\\",

  with \\\`true\\\`, \\$(touch /x) and 100%s"
arch=('i686' 'x86_64')
depends=('libogg>=1.3' # a comment
  "libogg.so")
makedepends_x86_64=(tree)
makedepends_i686=(not-a-package)
install=$pkgname.install
source=("https://example.invalid/greeter.tar.gz")
build() { false; }
`;

test('a build rule makes a package that pacman installs, whose script and program run', async () => {
  const folder = scratch('greeter');
  writeFiles(
    {
      PKGBUILD: PKGBUILD.replaceAll('\n', '\r\n'),
      'greeter.install': 'post_install() {\r\n  echo installed > /var/greeted\r\n}\r\n',
      'greeter.c': `const char *built_in = "${folder}";
#include <ogg/ogg.h>
#include <stdio.h>
int main(void) { ogg_sync_state s; printf("ogg %d\\n", ogg_sync_init(&s)); }
`,
      Makefile:
        'LDLIBS = -logg\ngreeter:\ninstall:\n\ttree --version\n\tinstall -D -m 2755 -g 5 greeter $(DESTDIR)/bin/greeter\n',
    },
    folder,
  );
  const output = scratch('output');
  const args = ['--test-install', '--test-command', 'test "$(greeter) $(cat /var/greeted)" = "ogg 0 installed"'];
  const first = await arch.build(folder, { args, output });
  assert.deepEqual(packageNames(first), ['greeter-1.0-1-x86_64.pkg.tar.xz']);
  assert.ok(misses(first).includes('test-install'));
  const info = await pkginfo(first.packages[0]);
  assert.deepEqual(info.pkgdesc, ['It\'s a "test", with `true`, $(touch /x) and 100%s']);
  assert.deepEqual(info.depend, ['libogg>=1.3', 'libogg.so']);
  assert.deepEqual(info.packager, ['José Tests <tests@example.org>']);
  assert.match(
    await run('tar', ['--numeric-owner', '-tvJf', first.packages[0]]),
    /-rwxr-sr-x 0\/5 .* usr\/bin\/greeter$/m,
  );

  const second = await arch.build(folder, { args, output });
  assert.deepEqual([second.status, misses(second)], ['cached', []]);

  const revised = await arch.build(folder, { args: ['-r', '2'] });
  assert.deepEqual([packageNames(revised), misses(revised)], [['greeter-1.0-2-x86_64.pkg.tar.xz'], ['package']]);
  assert.deepEqual((await pkginfo(revised.packages[0])).pkgver, ['1.0-2']);
});

test("the PKGBUILD's own functions run on the project, and every split package is delivered", async () => {
  const folder = writeFiles({
    PKGBUILD: `pkgbase=parts
pkgname=(parts parts-doc)
epoch=1
pkgver=$(cat VERSION)
pkgrel=1
arch=(x86_64)
source=("$pkgbase-$pkgver.tar.gz::https://example.invalid/parts/archive/v$pkgver.tar.gz" extra.txt)
sha256sums=(0000 1111)
pkgver() { git describe; }
prepare() { cd "$pkgbase-$pkgver"; cat src/word ../extra.txt > made; }
package_parts() { depends=(parts-doc gone-library); install -Dm644 "$srcdir/parts-$pkgver/made" "$pkgdir/usr/share/parts/made"; }
package_parts-doc() { arch=(any); install -Dm644 "$startdir/VERSION" "$pkgdir/usr/share/doc/parts/VERSION"; }
`,
    VERSION: '3.1\n',
    'src/word': 'from the project\n',
    'extra.txt': 'and a source\n',
  });
  const built = await arch.build(folder);
  assert.deepEqual(packageNames(built), ['parts-3.1-1-x86_64.pkg.tar.xz', 'parts-doc-3.1-1-any.pkg.tar.xz']);
  const main = built.packages.find((path) => path.includes('x86_64.pkg'));
  assert.equal(await member(main, 'usr/share/parts/made'), 'from the project\nand a source');
  assert.deepEqual((await pkginfo(main)).pkgver, ['1:3.1-1']);
  assert.match(built.stderr, /run-time dependency gone-library cannot be installed/);
  assert.doesNotMatch(built.stderr, /dependency parts-doc/);
});

longTest('a setup.py project gets its PKGBUILD from its metadata and stpacman.cfg', async () => {
  const folder = writeFiles({
    'setup.py': `import os
from distutils.core import setup
print('noise')
assert os.system('tree --version') == 0
setup(name='snake', version='0.5', description="It's \`a\` $(test) of 100%", py_modules=['snake'],
      data_files=[('/usr/share/snake', ['snake.py'])])
`,
    'snake.py': 'WORD = "hiss"\n',
    'stpacman.cfg': '\uFEFF[DEFAULT]\r\ndepends: libogg >= 1,\r\nmakedepends = tree\r\n',
  });
  const built = await arch.build(folder);
  assert.deepEqual(packageNames(built), ['python-snake-0.5-1-any.pkg.tar.xz']);
  const info = await pkginfo(built.packages[0]);
  assert.deepEqual([info.pkgdesc, info.depend], [["It's `a` $(test) of 100%"], ['libogg>=1', 'python']]);
  const files = await membersOf(built.packages[0]);
  assert.ok(files.includes('usr/share/snake/snake.py'), String(files));
  assert.ok(files.some((path) => path.endsWith('-packages/snake.py')));
});

longTest("project B builds against A's local package, and again when that file changes", async () => {
  const shelf = scratch('shelf');
  const a = archProject('libword', 'cp word "$out"', 'depends=(libogg)', { word: 'first\n' });
  const b = archProject(
    'reader',
    'test -e /usr/include/ogg; cp /usr/share/libword/word "$out"',
    'makedepends=(libword)',
    { 'multipackager.conf': `[${arch.triplet.replaceAll('/', ' ')}]\nlibword = ${shelf}/libword-*.pkg.tar.xz\n` },
  );
  for (const word of ['first', 'second']) {
    fs.writeFileSync(join(a, 'word'), word);
    await arch.build(a, { output: shelf });
    assert.equal(await member((await arch.build(b)).packages[0], 'usr/share/reader/word'), word);
  }
});

longTest(
  'AUR dependencies are built only with --aur, and once',
  { skip: process.env.MPLAYER_TEST_VENDORS },
  async () => {
    const script = `! command -v tree || exit 1
echo 'int puts(const char *); char *greeting(); int main() { puts(greeting()); }' | cc -xc - -lgreeting -o /tmp/a; /tmp/a > "$out/said"`;
    const folder = archProject('caller', script, 'makedepends=(aur-greeting)');
    const refused = await arch.build(folder, { status: 1 });
    assert.match(refused.error.message, /aur-greeting.*--aur/);

    const built = await arch.build(folder, { args: ['--aur'] });
    assert.equal(await member(built.packages[0], 'usr/share/caller/said'), 'hello from the AUR');
    assert.equal(built.steps.filter(({ name }) => name === 'aur').length, 2);
    const again = await arch.build(folder, { args: ['--aur'] });
    assert.deepEqual(misses(again), []);
  },
);
