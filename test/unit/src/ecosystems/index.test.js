import assert from 'node:assert/strict';
import { test } from 'node:test';
import { hostTriplet } from '../../../../src/ecosystems/index.ts';

for (const [os, expected] of [
  [{ ID: 'debian', VERSION_CODENAME: 'trixie' }, 'debian trixie'],
  [{ ID: 'debian' }, 'debian sid'],
  [{ ID: 'linuxmint', ID_LIKE: 'ubuntu debian', VERSION_CODENAME: 'xia', UBUNTU_CODENAME: 'noble' }, 'ubuntu noble'],
  [{ ID: 'linuxmint', ID_LIKE: 'debian', VERSION_CODENAME: 'faye', DEBIAN_CODENAME: 'bookworm' }, 'debian bookworm'],
  [{ ID: 'fedora', VERSION_ID: '44' }, 'fedora 44'],
  [{ ID: 'manjaro', ID_LIKE: 'arch' }, 'arch latest'],
]) {
  test(`a host with ${JSON.stringify(os)} builds for ${expected}`, () => {
    const { type, release } = hostTriplet(os);
    assert.equal(`${type} ${release}`, expected);
  });
}

test("a host that is only like Fedora does not have Fedora's releases", () => {
  assert.throws(() => hostTriplet({ ID: 'amzn', ID_LIKE: 'fedora', VERSION_ID: '2023' }), { code: 'bad-triplet' });
});
