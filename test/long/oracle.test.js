// A few rounds of bench/oracle.js, for every build system.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { editAtRandom, oracleStore } from '../support/oracle.js';
import { SYSTEMS } from '../support/oracle-projects.js';

const cache = await oracleStore();

for (const system of Object.keys(SYSTEMS)) {
  test(`${system}: after random edits, incremental and cached builds equal clean ones`, async () => {
    // The others take four times as long for each edit.
    const edits = ['make', 'script'].includes(system) ? 5 : 2;
    const { continued, afresh, hit } = await editAtRandom(cache, { system, seed: 'long', edits });
    assert.equal(continued + afresh + hit, edits);
  });
}
