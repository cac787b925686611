import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { useArch } from '../support/arch.js';
import { PROBES, filesWith, probed } from '../support/conventions.js';
import { fedora, spec } from '../support/fedora.js';
import { build, control, run, scratch, unpackDeb, writeFiles } from '../support/harness.js';

const [rpm, arch] = await Promise.all([fedora(), useArch()]);

const PACKAGING = {
  'debian/control': control('probe', { 'Build-Depends': 'autoconf, automake' }),
  'probe.spec': spec('probe'),
  PKGBUILD: 'pkgname=probe\npkgver=1.0\npkgrel=1\narch=(x86_64)\n',
};

async function untar(file) {
  const folder = scratch('unpacked');
  await run('tar', ['-xf', file, '-C', folder]);
  return folder;
}

for (const rule of ['meson.build', 'autogen.sh', 'a script that calls configure']) {
  test(`${rule} gets Debian's folders and flags`, async () => {
    const { packages } = await build(writeFiles({ ...PACKAGING, ...PROBES[rule] }));
    assert.deepEqual(await probed(await unpackDeb(packages[0])), {
      files: filesWith('usr/lib/x86_64-linux-gnu'),
      prints: 'own optimised hardened',
    });
  });
}

for (const rule of ['Makefile', 'configure', 'CMakeLists.txt', 'meson.build']) {
  test(`${rule} gets Fedora's folders and flags`, async () => {
    const { packages } = await rpm.build(writeFiles({ ...PACKAGING, ...PROBES[rule] }));
    const script = 'cd $(mktemp -d); rpm2cpio "$1" | cpio -id --quiet; find * -type f | sort; usr/bin/probe';
    const lines = (await rpm.inRoot(script, packages)).split('\n');
    assert.match(lines.pop(), /^own optimised/);
    assert.deepEqual(lines, filesWith('usr/lib64'));
  });
}

for (const rule of ['Makefile', 'CMakeLists.txt', 'meson.build']) {
  test(`${rule} gets Arch's folders`, async () => {
    const { packages } = await arch.build(writeFiles({ ...PACKAGING, ...PROBES[rule] }));
    assert.deepEqual((await probed(await untar(packages[0]))).files, filesWith('usr/lib'));
  });
}

test("a Python project's module is compiled with the flags, and its settings go to /etc", async () => {
  const folder = writeFiles({
    'setup.py': `from setuptools import Extension, setup
setup(name='probe', version='1', ext_modules=[Extension('probe', ['probe.c'], define_macros=[('OWN', '0')])],
      data_files=[('etc', ['a.conf'])])`,
    // Python has a -Werror=format-security of its own.
    'probe.c': PROBES.Makefile['probe.c'].replace('char text[]', 'char *text').replace('printf', 'puts'),
    'a.conf': '',
  });
  const { packages } = await build(folder);
  const tree = await unpackDeb(packages[0]);
  assert.match(await run('grep', ['-rlF', 'own optimised hardened', tree]), /\.so$/);
  assert.ok(fs.existsSync(join(tree, 'etc/a.conf')));
  assert.equal(await run('dpkg-deb', ['--info', packages[0], 'conffiles']), '/etc/a.conf');
});
