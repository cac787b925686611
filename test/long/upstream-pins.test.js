import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { member, useArch } from '../support/arch.js';
import { checkout, inCheckout } from '../support/git.js';
import * as harness from '../support/harness.js';
import { sumOf, upstreamServer } from '../support/upstream.js';

const { NO_NETWORK, configFile, copyOfSharedStore, misses, mplayer, packageNames, writeFiles } = harness;
const [arch, server] = await Promise.all([useArch(), upstreamServer()]);

const HEAD = 'pkgname=word\npkgver=0\npkgrel=1\narch=(any)\n';
const said = ({ packages }) => member(packages[0], 'said');

function publish(folder, name) {
  inCheckout(
    folder,
    `git init -q --bare -b main ${server.folder}/${name}; git push -q --mirror ${server.folder}/${name}`,
  );
  inCheckout(join(server.folder, name), 'git update-server-info');
  return `git+${server.url}/${name}`;
}

test('a checkout has its tag, its sum, its submodules and the commits that it picks', async () => {
  const library = checkout({ word: 'library\n' });
  const main = checkout({ word: 'one\n' });
  inCheckout(main, `git -c protocol.file.allow=always submodule add -q ${library} lib; commit; git tag v1`);
  const fix = inCheckout(main, 'echo fixed > word; commit; git rev-parse HEAD');
  const sum = inCheckout(main, 'git archive --format tar v1 | sha256sum | cut -c-64');
  const recipe = (given) => ({
    PKGBUILD: `${HEAD}source=(${publish(main, 'word.git')}#tag=v1 ${publish(library, 'lib.git')})\nsha256sums=(${given} SKIP)
prepare() {
  cd word; git cherry-pick -n ${fix}
  git submodule init; git config submodule.lib.url "$srcdir/lib"; git -c protocol.file.allow=always submodule update
}
package() { cat word/word word/lib/word > "$pkgdir/said"; }\n`,
  });
  assert.equal(await said(await arch.build(writeFiles(recipe(sum)))), 'fixed\nlibrary');
  assert.equal((await arch.build(writeFiles(recipe(sumOf(''))), { status: 1 })).error.code, 'upstream-wrong-sum');
});

test('a branch and a file without a sum are pinned: update moves them, and a lock file does not let it', async () => {
  const main = checkout({ word: 'one\n' });
  writeFiles({ extra: 'first\n' }, server.folder);
  const files = {
    PKGBUILD: `${HEAD}source=(${publish(main, 'moving.git')} ${server.url}/extra)\nsha256sums=(SKIP SKIP)
pkgver() { cd moving; echo r$(git rev-list --count HEAD); }
package() { cat moving/word extra > "$pkgdir/said"; }\n`,
  };
  const [free, locked] = [writeFiles(files), writeFiles(files)];
  assert.deepEqual(packageNames(await arch.build(free)), ['word-r1-1-any.pkg.tar.xz']);
  const options = { cache: await copyOfSharedStore(), config: configFile(arch.text) };
  await mplayer(['lock', locked, arch.triplet], options);
  const { sources } = Object.values(JSON.parse(fs.readFileSync(join(locked, 'mplayer.lock'))).targets)[0];
  assert.deepEqual(
    sources.map(({ pin }) => pin),
    [inCheckout(main, 'git rev-parse HEAD'), `sha256:${sumOf('first\n')}`],
  );

  inCheckout(main, 'echo two > word; commit');
  publish(main, 'moving.git');
  writeFiles({ extra: 'second\n' }, server.folder);
  assert.deepEqual(misses(await arch.build(free, options)), []);
  await mplayer(['update', arch.triplet], options);
  const moved = await arch.build(free, options);
  assert.deepEqual([await said(moved), packageNames(moved)], ['two\nsecond', ['word-r2-1-any.pkg.tar.xz']]);
  await mplayer(['gc'], options);
  const offline = { ...options, args: ['--locked', '--offline'], prefix: NO_NETWORK };
  assert.equal(await said(await arch.build(locked, offline)), 'one\nfirst');
});
