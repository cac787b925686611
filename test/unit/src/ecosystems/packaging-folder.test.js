import assert from 'node:assert/strict';
import { test } from 'node:test';
import { signOfSource } from '../../../../src/ecosystems/packaging-folder.ts';

const signIn = (paths, marked = false, text = '') =>
  signOfSource(paths.split(' '), { text, marked, accountsFor: (path) => path.startsWith('named.') });

test('what packagers keep is no sign of source', () => {
  const usual = 'PKGBUILD .SRCINFO .nvchecker.toml LICENSE LICENSES/0BSD.txt REUSE.toml keys/pgp/A.asc README.md';
  assert.equal(signIn(`${usual} old.patch a.install named.service update.sh a-1.0.tar.gz`), undefined);
  assert.equal(signIn('a.spec sources changelog gating.yaml plans/main.fmf tests/run.sh'), undefined);
  assert.equal(signIn('PKGBUILD lilac.yaml lilac.py package.list _service diff.main.c a.patch.old'), undefined);
  assert.equal(signIn('PKGBUILD Vendor-License.txt', false, 'install Vendor-License.txt'), undefined);
  assert.equal(signIn('PKGBUILD Makefile', true), undefined);
  assert.equal(signIn('PKGBUILD unused.desktop', true), undefined);
  assert.equal(signIn('PKGBUILD lilac.yaml', false, 'install *.yaml'), undefined);
  assert.equal(signIn('PKGBUILD named.patch unused.conf'), undefined);
  assert.equal(signIn('PKGBUILD named.patch Makefile'), undefined);
});

test('code is', () => {
  assert.equal(signIn('PKGBUILD main.c'), 'main.c');
  assert.equal(signIn('PKGBUILD lilac.c'), 'lilac.c');
  assert.equal(signIn('PKGBUILD lilac.py', false, 'install lilac.py'), 'lilac.py');
  assert.equal(signIn('PKGBUILD Cargo.toml'), 'Cargo.toml');
  assert.equal(signIn('PKGBUILD dark.yaml', false, 'install *.yaml'), 'dark.yaml');
  assert.equal(signIn('PKGBUILD Makefile main.c', true), 'Makefile');
  assert.equal(signIn('PKGBUILD named.patch Makefile main.c'), 'Makefile');
  assert.equal(signIn('PKGBUILD named.patch main.c', false, 'cc *.c'), 'main.c');
  assert.equal(signIn('PKGBUILD multipackager.sh', true), 'multipackager.sh');
  assert.equal(signIn('PKGBUILD tool', true, 'package() { install tool "$pkgdir"; }'), 'tool');
  assert.equal(signIn('PKGBUILD update-things', false, 'install update-things'), 'update-things');
});
