import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, dirname } from 'node:path';
import { test } from 'node:test';
import { debianSource } from '../support/debian-source.js';
import { build, fileInDeb, misses, run, scratch, writeFiles } from '../support/harness.js';
import { longTest } from '../support/long.js';
import { MAKE_PROJECT, checkIncremental } from '../support/incremental.js';
import { installAndRun } from '../support/real-projects.js';

const debianFolder = (relations, rules) => ({
  'debian/changelog':
    'parts (1:1.0) unstable; urgency=low\n\n  * First.\n\n -- Tests <tests@example.org>  Mon, 01 Jan 2024 00:00:00 +0000\n',
  'debian/control': `Source: parts\nMaintainer: Tests <tests@example.org>\n${relations}\n\nPackage: parts\nArchitecture: any\nDescription: a test\n`,
  'debian/rules': `#!/usr/bin/make -f\n%:\n\tdh $@\n${rules}`,
});

test("Debian's tree gives every package under Debian's names, installs and runs", async () => {
  const folder = await debianSource('tree', scratch('tree'));
  const { packages } = await build(folder, { output: folder });
  const names = packages.map((path) => basename(path).replace(/_.*_/, '_V_'));
  assert.deepEqual(names, [
    'tree-dbgsym_V_amd64.deb',
    'tree_V_amd64.buildinfo',
    'tree_V_amd64.changes',
    'tree_V_amd64.deb',
  ]);
  const sums = [...fs.readFileSync(packages[2], 'utf8').matchAll(/^ (\w{64}) \d+ (.+)$/gm)];
  assert.equal(sums.length, 3);
  await run('sha256sum', ['--check'], {
    cwd: dirname(packages[2]),
    input: sums.map(([, sum, name]) => `${sum}  ${name}\n`).join(''),
  });
  assert.deepEqual(misses(await build(folder, { output: folder })), []);
  assert.match(await installAndRun([packages[3]], 'tree /etc/apt'), /directories/);
});

longTest('the whole relation syntax decides what is installed, and the build is unprivileged', async () => {
  const relations = `Rules-Requires-Root: no
Build-Depends: debhelper-compat (= 13),
# A comment inside a field.
 libnowhere-dev | ed (>= 1.0),
 dc [!amd64], time [linux-any],
 units <!nocheck>, make:native, awk,
Build-Depends-Indep: bc
Build-Depends-Arch: m4 (<< 99)
Build-Conflicts: gawk`;
  const rules = "execute_after_dh_install:\n\t(id -un; dpkg-query -Wf '$${Package}\\n') > debian/parts/seen\n";
  const env = { DEB_BUILD_PROFILES: 'nocheck', DEB_BUILD_OPTIONS: 'nocheck' };
  const { packages } = await build(writeFiles(debianFolder(relations, rules)), { env });
  const [user, ...seen] = (await fileInDeb(packages.at(-1), 'seen')).split('\n');
  assert.equal(user, 'nobody');
  assert.deepEqual(
    ['bc', 'dc', 'ed', 'gawk', 'time', 'units'].filter((name) => seen.includes(name)),
    ['bc', 'ed', 'time'],
  );
});

longTest("an incremental build is not fooled by debhelper's stamps", (t) =>
  checkIncremental(t, { ...MAKE_PROJECT, ...debianFolder('Build-Depends: debhelper-compat (= 13)', '') }),
);
