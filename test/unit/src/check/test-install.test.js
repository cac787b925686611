import assert from 'node:assert/strict';
import { test } from 'node:test';
import { installSets } from '../../../../src/check/test-install.ts';

/** Packages are letters. Each pair in `needs` and `conflicts` is two of them. */
function solver(needs, conflicts) {
  return async (files) => {
    const has = (name) => files.includes(name);
    const broken = needs.some(([a, b]) => has(a) && !has(b)) || conflicts.some(([a, b]) => has(a) && has(b));
    return broken ? new Error(`cannot install ${files}`) : files.toSorted().join('');
  };
}

test('packages that go together are installed once, with only the local packages that they need', async () => {
  assert.deepEqual(await installSets(solver(['ab', 'ax', 'xy'], []), ['a', 'b'], ['x', 'y', 'z']), ['abxy']);
});

test('packages that conflict are installed apart, each with what it needs', async () => {
  assert.deepEqual(await installSets(solver(['ac', 'bc'], ['ab']), ['a', 'b', 'c'], []), ['ac', 'bc', 'c']);
});

test('a package that cannot be installed at all is an error', async () => {
  await assert.rejects(installSets(solver(['bq'], []), ['a', 'b'], ['x']), /cannot install b$/);
});
