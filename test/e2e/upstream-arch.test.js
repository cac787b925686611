import assert from 'node:assert/strict';
import { test } from 'node:test';
import { member, useArch } from '../support/arch.js';
import { NO_NETWORK, misses, writeFiles } from '../support/harness.js';
import { WORD_PATCH, sumOf, tarball, upstreamServer } from '../support/upstream.js';

const [arch, server] = await Promise.all([useArch(), upstreamServer()]);
const archive = await tarball({ word: 'upstream\n' });
writeFiles({ 'v1.0.tar.gz': archive }, server.folder);

const recipe = (file = 'v1.0.tar.gz', sum = sumOf(archive)) => ({
  'word.patch': WORD_PATCH,
  PKGBUILD: `pkgname=word\npkgver=1.0\npkgrel=1\narch=(any)
source=("$pkgname-$pkgver.tar.gz::${server.url}/${file}" word.patch)\nsha256sums=(${sum} ${sumOf(WORD_PATCH)})
prepare() { cd word-1.0; patch -p1 < ../word.patch; }
package() { cat word-1.0/word* > "$pkgdir/said"; }\n`,
});

const said = ({ packages }) => member(packages[0], 'said');

test('a packaging repository builds what it fetches, once, and a project builds itself', async () => {
  const folder = writeFiles(recipe());
  const first = await arch.build(folder);
  assert.equal(await said(first), 'patched');
  assert.match(first.stderr, /builds from the fetched word-1\.0\.tar\.gz, because the folder holds only packaging/);

  writeFiles({ word: 'upstream\n', 'word.c': 'mine\n' }, folder);
  const own = await arch.build(folder);
  assert.match(await said(own), /^patched\nmine/);
  assert.match(own.stderr, /builds from the project in place of/);
  const forced = await arch.build(folder, { args: ['--upstream', 'fetch', '--offline'], prefix: NO_NETWORK });
  assert.deepEqual([await said(forced), misses(forced), server.asked], ['patched', ['build'], ['/v1.0.tar.gz']]);
});

test('a wrong sum and a missing source name the file and the address', async () => {
  for (const [files, code, cause] of [
    [recipe('v1.0.tar.gz', 'f'.repeat(64)), 'upstream-wrong-sum', `v1.0.tar.gz has the sha256 sum ${sumOf(archive)}`],
    [recipe('gone.tar.gz'), 'upstream-missing', 'gone.tar.gz is not found'],
  ]) {
    const { error } = await arch.build(writeFiles(files), { status: 1 });
    assert.equal(error.code, code);
    assert.ok(error.message.includes(`PKGBUILD: cannot get word-1.0.tar.gz: ${server.url}/${cause}`), error.message);
  }
});
