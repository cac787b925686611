// A few rounds of bench/oracle.js.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { editAtRandom, oracleStore } from '../support/oracle.js';
import { SYSTEMS } from '../support/oracle-projects.js';

const cache = await oracleStore();

for (const system of Object.keys(SYSTEMS)) {
  test(`${system}: after random edits, incremental and cached builds equal clean ones`, async () => {
    const edits = ['make', 'script'].includes(system) ? 4 : 1;
    const counts = await editAtRandom(cache, { system, seed: 'ci', edits });
    assert.equal(counts.continued + counts.afresh + counts.hit, edits);
  });
}
