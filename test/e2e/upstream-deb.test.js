import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { build, fileInDeb, misses, scratch, writeFiles } from '../support/harness.js';
import { WORD_PATCH, tarball } from '../support/upstream.js';

const DEBIAN = {
  'debian/control':
    'Source: word\nMaintainer: A <a@example.org>\nRules-Requires-Root: no\n\nPackage: word\nArchitecture: all\nDescription: a\n',
  'debian/changelog':
    'word (1:1.0-2) unstable; urgency=low\n\n  * One.\n\n -- A <a@example.org>  Mon, 05 Jan 2026 12:00:00 +0000\n',
  'debian/source/format': '3.0 (quilt)\n',
  'debian/patches/series': 'word.patch\r\n',
  'debian/patches/word.patch': WORD_PATCH,
  'debian/rules': `\uFEFF#!/usr/bin/make -f\r
clean build build-arch build-indep:\r
binary binary-arch binary-indep:\r
\tmkdir -p debian/tmp/DEBIAN && cat word README more/word > debian/tmp/said\r
\tdpkg-gencontrol && dpkg-deb --root-owner-group --build debian/tmp ..\r
`,
};

const said = ({ packages }) =>
  fileInDeb(
    packages.find((path) => path.endsWith('.deb')),
    'said',
  );

test('packaging alone builds the tarballs beside it, and fails without them', async () => {
  const top = scratch('beside');
  const folder = writeFiles({ ...DEBIAN, README: 'of the packaging\n' }, join(top, 'word'));
  const { error } = await build(folder, { status: 1 });
  assert.match(error.message, /only packaging, and there is no word_1\.0\.orig\.tar\.\* beside it/);

  const main = (README) => tarball({ word: 'upstream\n', README, 'debian/rules': 'theirs' });
  const component = await tarball({ word: 'component\n' }, 'other');
  writeFiles({ 'word_1.0.orig.tar.gz': await main('one\n'), 'word_1.0.orig-more.tar.gz': component }, top);
  assert.equal(await said(await build(folder)), 'patched\none\ncomponent\n');
  assert.deepEqual(misses(await build(folder)), []);
  writeFiles({ 'word_1.0.orig.tar.gz': await main('two\n') }, top);
  assert.equal(await said(await build(folder)), 'patched\ntwo\ncomponent\n');

  writeFiles({ word: 'upstream\n' }, folder);
  assert.equal(await said(await build(folder)), 'patched\nof the packaging\ncomponent\n');
});
