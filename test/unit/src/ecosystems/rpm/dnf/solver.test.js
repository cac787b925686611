import assert from 'node:assert/strict';
import { test } from 'node:test';
import { unmetJob } from '../../../../../../src/ecosystems/rpm/dnf/solver.ts';
import { inFolder } from '../../../../../support/shell.js';

test("a request's version counts", () => {
  // rpm provides these itself, so the host needs no package.
  const [met, tooNew] = ['rpmlib(FileDigests) >= 4', 'rpmlib(FileDigests) >= 99'];
  const { script, files } = unmetJob([met, tooNew, '@group', '(absent or gone)']);
  const own = script
    .replaceAll('_topdir /tmp/top', "_topdir '$PWD'")
    .replaceAll('/tmp/', './')
    .replace(/^(ANSWER|FILES)=.*/gm, '');
  const definitions = 'export HOME=$PWD; ANSWER=answer FILES=.';
  const answer = inFolder(files, [definitions, `{\n${own}\n} > /dev/null; sort answer`]);
  assert.deepEqual(answer.split('\n'), ['(absent or gone)', tooNew]);
});
