import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fuzz } from './fuzz.js';
import { PARSERS } from './parsers.js';

for (const name of Object.keys(PARSERS))
  test(`damaged input neither crashes nor hangs the ${name} parser`, () =>
    assert.doesNotThrow(() => fuzz(name, 50, 1)));
