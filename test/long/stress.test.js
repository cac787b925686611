import assert from 'node:assert/strict';
import { test } from 'node:test';
import { localDebian } from '../support/small-store.js';
import { killAtRandom, killWhileIndexing, raceWithGc } from '../support/stress.js';
import { ordinaryUser } from '../support/user.js';

for (const who of ['root', 'a user']) {
  test(`${who}'s store stays sound through kills at random moments, and through builds that race gc`, async (t) => {
    const user = who !== 'root' && ordinaryUser();
    const debian = await localDebian();
    t.after(debian.stop);
    Object.assign(debian.options, user.options);
    await killAtRandom(debian, { kills: 3, seed: 1 });
    assert.ok((await raceWithGc(debian, 2)) > 0);
  });
}

test('a signed repository stays whole through kills', async () => {
  assert.ok((await killWhileIndexing({ kills: 6, seed: 1 })) > 0);
});
