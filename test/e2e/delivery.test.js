// What becomes of the files that are in the output folder already.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { build, fileInDeb, scratch, scriptProject, writeFiles } from '../support/harness.js';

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

test("an SBOM goes when its package is replaced, and another tool's stays with a warning", async () => {
  const [folder, output] = [scriptProject('billed', 'cp note $out', {}, { note: 'one' }), scratch('output')];
  const [sbom] = (await build(folder, { output, args: ['--sbom'] })).sboms;
  await build(folder, { output });
  assert.ok(fs.existsSync(sbom));
  assert.match((await build(writeFiles({ note: 'two' }, folder), { output })).stderr, /removed .*cdx\.json/);
  assert.ok(!fs.existsSync(sbom));

  fs.writeFileSync(sbom, '{}');
  assert.match((await build(writeFiles({ note: 'three' }, folder), { output })).stderr, /warning: .*is not mplayer's/);
  assert.equal(fs.readFileSync(sbom, 'utf8'), '{}');
});
