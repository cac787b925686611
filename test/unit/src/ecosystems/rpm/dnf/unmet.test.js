import assert from 'node:assert/strict';
import { test } from 'node:test';
import unmet from '../../../../../../src/ecosystems/rpm/dnf/unmet.sh';
import { inFolder } from '../../../../../support/shell.js';

test("a request's version counts", () => {
  // rpm provides these itself, so the host needs no package.
  const [met, tooNew] = ['rpmlib(FileDigests) >= 4', 'rpmlib(FileDigests) >= 99'];
  const definitions = `export HOME=$PWD; ANSWER=answer; set -- '${met}' '${tooNew}' @group '(absent or gone)'`;
  const own = unmet.replace('_topdir /tmp/top', "_topdir '$PWD'").replaceAll('/tmp/', './');
  const answer = inFolder({}, [definitions, `{\n${own}\n} > /dev/null; sort answer`]);
  assert.deepEqual(answer.split('\n'), ['(absent or gone)', tooNew]);
});
