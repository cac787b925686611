import assert from 'node:assert/strict';
import { test } from 'node:test';
import { uploadSuffix } from '../../../../../src/ecosystems/deb/ubuntu-releases.ts';

test("a source package for Ubuntu has its release's number, and one for Debian nothing", () => {
  const releases = ['xenial', 'artful', 'focal', 'jammy', 'noble', 'questing', 'resolute', 'devel'];
  assert.deepEqual(
    releases.map((release) => uploadSuffix({ type: 'ubuntu', release })),
    ['~16.04', '~17.10', '~20.04', '~22.04', '~24.04', '~25.10', '~26.04', '~devel'],
  );
  assert.equal(uploadSuffix({ type: 'debian', release: 'trixie' }), '');
});
