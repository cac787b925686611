import assert from 'node:assert/strict';
import { test } from 'node:test';
import { namesRelease } from '../../../../../src/cli/publish/packages.ts';

test("a file's path may name its release, and a package's own name does not", () => {
  const releases = ['debian sid', 'debian trixie', 'ubuntu noble', 'fedora 44', 'alma 9'];
  for (const [file, ...expected] of [
    ['debian-trixie-amd64/a_1_all.deb', 'debian trixie'],
    ['a_1.0-1~trixie1_all.deb', 'debian trixie'],
    ['a-debian_1.0-ubuntunoble_all.deb', 'ubuntu noble'],
    ['a-1-1.fc44.noarch.rpm', 'fedora 44'],
    ['a.fedora44-1-1.noarch.rpm', 'fedora 44'],
    ['a-1-1.el9.noarch.rpm', 'alma 9'],
    ['sid-player_1_all.deb'],
    ['inside/a_1_all.deb'],
    ['model9-44-9.fc440.noarch.rpm'],
  ]) {
    const named = releases.filter((one) => namesRelease(file, { type: one.split(' ')[0], release: one.split(' ')[1] }));
    assert.deepEqual(named, expected, file);
  }
});
