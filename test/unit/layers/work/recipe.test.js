import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sha256 } from '@noble/hashes/sha2.js';
import { keyOf, recipeOf } from '../../../../layers/work/recipe.ts';

test('a key is the SHA-256 of the sorted JSON, as another implementation has it', () => {
  const text = '{"a":{"x":"é","y":[2,1]},"parents":["sha256:0"],"step":"build","version":1}';
  const recipe = recipeOf('build', [{ digest: 'sha256:0' }], { b: undefined, a: { y: [2, 1], x: 'é' } });
  assert.equal(keyOf(recipe), Buffer.from(sha256(Buffer.from(text))).toString('hex'));
});
