// The logs in test/fixtures/failures are bookworm's. This makes them afresh, with a later release's tools.
import { join } from 'node:path';
import { test } from 'node:test';
import { CAUSES, checkCause } from '../support/failure-logs.js';
import { REPO, build, run, scratch } from '../support/harness.js';

test("the causes are found in the logs of trixie's tools", async (t) => {
  const { packages } = await build(join(REPO, 'test/fixtures/failures/project'), { triplet: 'debian/trixie/amd64' });
  const root = scratch('logs');
  await run('dpkg-deb', ['-x', packages[0], root]);
  for (const name of Object.keys(CAUSES)) await t.test(name, () => checkCause(join(root, 'usr/share/failures'), name));
});
