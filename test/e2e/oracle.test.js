// A few rounds of bench/oracle.js.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { editAtRandom, oracleStore } from '../support/oracle.js';

const cache = await oracleStore();

// The other systems take four times as long for each edit, and are in test/long.
for (const system of ['make', 'script']) {
  test(`${system}: after random edits, incremental and cached builds equal clean ones`, async () => {
    const edits = 3;
    const counts = await editAtRandom(cache, { system, seed: 'ci', edits });
    assert.equal(counts.continued + counts.afresh + counts.hit, edits);
  });
}
