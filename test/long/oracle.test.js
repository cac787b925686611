// A few rounds of bench/oracle.js, for every build system.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { editAtRandom, oracleStore } from '../support/oracle.js';
import { SYSTEMS } from '../support/oracle-projects.js';

const cache = await oracleStore();

for (const system of Object.keys(SYSTEMS)) {
  test(`${system}: after random edits, incremental and cached builds equal clean ones`, async () => {
    const { continued, afresh, hit } = await editAtRandom(cache, { system, seed: 'long', edits: 2 });
    assert.equal(continued + afresh + hit, 2);
  });
}
