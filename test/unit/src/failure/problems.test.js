import assert from 'node:assert/strict';
import { test } from 'node:test';
import { problemOf } from '../../../../src/failure/problems.ts';

test('a problem says what is missing apart from its advice, which names the place that it is given', () => {
  const { lack, hint } = problemOf('missing-library', 'z', 'under build-depends');
  assert.equal(lack, 'The library libz is missing.');
  assert.equal(hint, `${lack} Declare its development package under build-depends, or try it with --with PACKAGE.`);
  assert.equal(problemOf('configure-failed', '').lack, undefined);
  assert.match(problemOf('configure-failed', '').hint, /declare that as a build dependency/);
});
