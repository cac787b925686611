import assert from 'node:assert/strict';
import { test } from 'node:test';
import { localDebian } from '../support/small-store.js';
import { killAtRandom, raceWithGc } from '../support/stress.js';

test('the store stays sound through kills at random moments, and through builds that race gc', async (t) => {
  const debian = await localDebian();
  t.after(debian.stop);
  await killAtRandom(debian, { kills: 3, seed: 1 });
  assert.ok((await raceWithGc(debian, 2)) > 0);
});
