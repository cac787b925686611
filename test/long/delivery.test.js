import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { build, fileInDeb, writeFiles } from '../support/harness.js';

test("one release's package is neither replaced by another's, nor taken for it", async () => {
  const folder = writeFiles({
    'debian/control':
      'Source: twice\nMaintainer: A <a@example.org>\nRules-Requires-Root: no\n\nPackage: twice\nArchitecture: all\nDescription: a\n',
    'debian/changelog':
      'twice (1.0) unstable; urgency=low\n\n  * One.\n\n -- A <a@example.org>  Mon, 05 Jan 2026 12:00:00 +0000\n',
    'debian/rules': `#!/usr/bin/make -f
clean build build-arch build-indep:
binary binary-arch binary-indep:
\tmkdir -p debian/tmp/DEBIAN
\tcat note /etc/os-release > debian/tmp/seen
\tdpkg-gencontrol
\tdpkg-deb --root-owner-group --build debian/tmp ..
`,
    note: 'one\n',
  });
  const first = { output: folder };
  const second = { ...first, triplet: 'debian/trixie/amd64', args: ['--skip-existing'] };
  const [deb] = (await build(folder, first)).packages;
  const bytes = fs.readFileSync(deb);

  const other = await build(folder, second);
  assert.equal(dirname(other.packages[0]), join(folder, 'debian-trixie-amd64'));
  assert.match(other.stderr, /twice_1\.0_all\.deb is the package for debian bookworm/);
  assert.deepEqual(fs.readFileSync(deb), bytes);
  assert.equal((await build(folder, second)).status, 'skipped');
  assert.equal((await build(folder, first)).status, 'cached');

  const edited = await build(writeFiles({ note: 'two\n' }, folder), first);
  assert.equal(edited.packages[0], deb);
  assert.match(await fileInDeb(deb, 'seen'), /^two/);
});
