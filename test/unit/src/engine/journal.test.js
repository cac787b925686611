import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Journal } from '../../../../src/engine/journal.ts';
import { unmade } from '../../../../src/engine/planned.ts';

/** The reason of a step that waits for `name`, which is a miss for `why`. */
function after(name, why) {
  const journal = new Journal(undefined, []);
  journal.done.push({ role: name, layer: unmade('0'), report: { name }, why });
  return journal.inheritedReason();
}

test('a step that waits for another names it, unless that one only passes on a change of the root', () => {
  const added = after('deps', { text: 'added zlib1g-dev 1.3' });
  assert.equal(added.text, 'deps: added zlib1g-dev 1.3');
  assert.equal(after('build', added).text, added.text);
  assert.equal(after('build', after('upstream', { text: 'a.tar added' })).text, 'build: upstream: a.tar added');
  assert.equal(new Journal(undefined, []).inheritedReason().text, 'not built before');
});

test("a file whose name looks like a step's is not taken for one", () => {
  assert.equal(after('source', { text: 'deps: list changed' }).text, 'source: deps: list changed');
});
