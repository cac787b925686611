import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { findCheckout } from '../../../../../src/project/git/checkout.ts';
import { parsePackedRefs, positionOf } from '../../../../../src/project/git/refs.ts';
import { HostFiles } from '../../../../../src/project/host-files.ts';
import { checkout, inCheckout } from '../../../../support/git.js';
import { scratch, writeFiles } from '../../../../support/harness.js';

const positionIn = (folder) => positionOf(findCheckout(new HostFiles(), folder, false));

test('HEAD and the tags are as git has them, packed or loose', () => {
  const folder = checkout({ a: '' });
  inCheckout(folder, 'git tag -am one v1; git tag moved; git pack-refs --all; commit; git tag -f moved; git tag a/b');
  const { commit, branch, tags } = positionIn(folder);
  assert.deepEqual([commit, branch], [inCheckout(folder, 'git rev-parse HEAD'), 'refs/heads/main']);
  assert.equal(tags.map(([name, id]) => `${id} ${name}`).join('\n'), inCheckout(folder, 'git show-ref --tags'));
  inCheckout(folder, 'git checkout -q --detach');
  assert.deepEqual([positionIn(folder).commit, positionIn(folder).branch], [commit, undefined]);
});

test('there is no position before the first commit, nor outside refs/', () => {
  const folder = scratch();
  inCheckout(folder, 'git init -q');
  assert.equal(positionIn(folder), undefined);
  assert.equal(positionIn(writeFiles({ '.git/HEAD': 'ref: refs/../../a\n', a: 'a'.repeat(40) }, folder)), undefined);
});

test("no packed ref's name leads out of its folder", () => {
  const name = fc.array(fc.constantFrom('/', '.', '..', 'a', 'tags', ' ', '\n')).map((parts) => parts.join(''));
  fc.assert(
    fc.property(name, (text) =>
      [...parsePackedRefs(`${'a'.repeat(40)} refs/${text}\n`).keys()].every((ref) => /^refs(\/\w[\w.]*)+$/.test(ref)),
    ),
    { seed: 1, numRuns: 500 },
  );
});
