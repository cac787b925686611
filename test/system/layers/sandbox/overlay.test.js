import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { readFromStack } from '../../../../layers/tree/stack.ts';
import { run, scratch } from '../../../support/harness.js';
import { LISTING, layerFrom, newStore, onStack, shellIn, throughTar, writeTar } from '../../../support/trees.js';

const LOWER = 'mkdir -p a/sub b; for f in a/1 a/sub/2 b/3 top; do echo $f > $f; done';

/** Makes the same edits on a stack of layers and on a plain folder. They must agree, also after a trip through tar. */
async function assertLikePlainFolder(store, scripts) {
  const plain = scratch('plain');
  const stack = [];
  for (const script of [LOWER, ...scripts]) {
    await shellIn(plain, script);
    stack.push(await layerFrom(store, [...stack], script));
  }
  const expected = await shellIn(plain, LISTING);
  assert.equal((await onStack(stack, LISTING)).output, expected);
  assert.equal((await onStack(await Promise.all(stack.map(throughTar)), LISTING)).output, expected);
  return stack;
}

const EDITS = {
  'a deleted file stays deleted': 'rm a/1',
  'a folder that is removed and made again hides what it held': 'rm -r a; mkdir -p a/sub; echo new > a/new',
  'a renamed folder has its data': 'mv a c',
  'a file that was only chmodded has its data': 'chmod 600 top',
  'a folder can become a file, and a file a folder': 'rm -r a top; echo > a; mkdir top',
};
for (const [title, script] of Object.entries(EDITS))
  test(title, async (t) => void (await assertLikePlainFolder(await newStore(t), [script])));

test('any edits give what they give in a plain folder', async (t) => {
  const store = await newStore(t);
  const path = fc.constantFrom('a', 'b', 'top', 'a/1', 'a/sub', 'a/sub/2', 'b/3', 'b/sub');
  const edit = fc
    .tuple(fc.nat(5), path, path)
    .map(
      ([n, p, q]) =>
        [
          `rm -r ${p}`,
          `mkdir -p ${p}`,
          `echo x >> ${p}`,
          `mv -T ${p} ${q}`,
          `chmod 700 ${p}`,
          `rm -r ${p}; mkdir ${p}`,
        ][n],
    );
  const script = fc
    .array(edit, { minLength: 1, maxLength: 4 })
    .map((edits) => `{ ${edits.join('; ')}; } 2> /dev/null || :`);
  const property = fc.asyncProperty(fc.array(script, { minLength: 2, maxLength: 3 }), async (scripts) => {
    await assertLikePlainFolder(store, scripts);
  });
  await fc.assert(property, { seed: 2, numRuns: 12 });
});

test("a link to a lower layer's file is one inode, and its tar unpacks alone", async (t) => {
  const [, upper] = await assertLikePlainFolder(await newStore(t), ['ln top again']);
  const alone = scratch('alone');
  await run('tar', ['-xf', writeTar(upper), '-C', alone]);
  assert.equal(await shellIn(alone, 'cat again; stat -c %h top'), 'top\n2');
});

test('130 layers mount from a long path with a colon, a comma and a space', async (t) => {
  const store = await newStore(t, join(scratch('cache'), 'a:b, c', 'x'.repeat(200)));
  const stack = [];
  for (let n = 0; n < 130; n++) {
    const path = store.temporaryPath();
    fs.mkdirSync(path);
    for (const name of [`file${n}`, 'last']) fs.writeFileSync(join(path, name), String(n));
    stack.push({ path });
  }
  stack.push(await layerFrom(store, [...stack], 'rm file7'));
  assert.equal((await onStack(stack, 'ls | wc -l; cat last')).output, '130\n129');
});

test('a stack that has one digest twice mounts', async (t) => {
  const stack = await assertLikePlainFolder(await newStore(t), ['true', 'echo > new', ':']);
  assert.equal(stack[1].digest, stack[3].digest);
});

test('a stack taller than OverlayFS allows is refused', async () => {
  const stack = Array.from({ length: 501 }, (_, n) => ({ path: `/layer/${n}` }));
  await assert.rejects(onStack(stack, 'true'), { code: 'too-many-layers' });
});

test('reading a stack honours deletions and follows no symlink', async (t) => {
  const stack = await assertLikePlainFolder(await newStore(t), ['rm -r a/1 b; ln -s /etc b; ln -s /etc/passwd p']);
  assert.equal(String(readFromStack(stack, 'a/sub/2')), 'a/sub/2\n');
  for (const path of ['a/1', 'b/3', 'b/passwd', 'p']) assert.equal(readFromStack(stack, path), undefined);
});

test('twin files share an inode only under the same path', async (t) => {
  const store = await newStore(t);
  const first = await layerFrom(store, [], 'echo same > kept; echo same > moved; echo same > mode');
  const script = 'echo same > kept; echo same > other; echo same > mode; chmod 600 mode';
  const second = await layerFrom(store, [], script, { shareWith: [first] });
  assert.equal(await shellIn(second.path, 'stat -c %h kept other mode'), '2\n1\n1');
});
