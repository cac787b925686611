import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fuzz } from '../fuzz/fuzz.js';
import { PARSERS } from '../fuzz/parsers.js';

for (const name of Object.keys(PARSERS))
  test(`damaged input neither crashes nor hangs the ${name} parser`, () =>
    assert.doesNotThrow(() => fuzz(name, 200, 1)));
