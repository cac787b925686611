// Unpacking stays inside its tree and within its size limit, whatever the archive says.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { scanTree } from '../../../../layers/tree/scan.ts';
import { encodeEntry, padding } from '../../../../layers/tar/header.ts';
import { unpackFlat, unpackTar } from '../../../../layers/tar/unpack.ts';
import { scratch, writeFiles } from '../../../support/harness.js';

function tar(entries) {
  const parts = entries.flatMap(({ text = '', ...entry }) => [
    encodeEntry({ type: 'file', mode: 0o777, uid: 7, gid: 7, mtime: 1, size: text.length, ...entry }),
    Buffer.from(text),
    Buffer.alloc(padding(text.length)),
  ]);
  return [Buffer.concat([...parts, Buffer.alloc(1024)])];
}

/** A tree that is yet to be made, beside a folder that must not change in any way. */
function site() {
  const top = writeFiles({ 'outside/file': 'precious' });
  const state = () => ({
    names: fs.readdirSync(top).filter((name) => name !== 'tree'),
    entries: [...scanTree(join(top, 'outside'))],
    stats: ['outside', 'outside/file'].map((path) => fs.lstatSync(join(top, path), { bigint: true }).ctimeNs),
    links: fs.lstatSync(join(top, 'outside/file')).nlink,
  });
  const before = state();
  return { tree: join(top, 'tree'), outside: join(top, 'outside'), check: () => assert.deepEqual(state(), before) };
}

const link = (path, target) => ({ path, type: 'symlink', target });

const REFUSED = {
  'a path with ..': () => [{ path: '../outside/new' }],
  'a file under a symlink': (outside) => [link('a', outside), { path: 'a/file' }],
  'a deletion under a symlink': (outside) => [link('a', outside), { path: 'a/.wh.file' }],
  'a deletion of the folder above': () => [{ path: '.wh...' }],
  'a hard link with ..': () => [{ path: 'a', type: 'link', target: '../outside/file' }],
  'an absolute hard link': (outside) => [{ path: 'a', type: 'link', target: `${outside}/file` }],
  'a hard link through a symlink': (outside) => [link('a', outside), { path: 'b', type: 'link', target: 'a/file' }],
  'a folder that becomes a symlink': (outside) => [{ path: 'a/b' }, link('a', outside), { path: 'a/file' }],
  'a symlink in place of the root': (outside) => [link('.', outside)],
  'a symlink without a target': () => [link('a', '')],
  'an owner that Linux does not have': () => [{ path: 'a', uid: 2 ** 32 }],
  'a path without end': () => [{ path: 'a/'.repeat(100_000) + 'b' }],
  'a name that is too long': () => [{ path: 'a'.repeat(300) }],
};

for (const [name, entries] of Object.entries(REFUSED)) {
  test(`${name} is refused`, async () => {
    for (const unpack of [unpackTar, (chunks, tree) => unpackFlat([chunks], tree)]) {
      const { tree, outside, check } = site();
      await assert.rejects(unpack(tar(entries(outside)), tree), { code: 'bad-tar' });
      check();
    }
  });
}

test('an absolute path lands in the tree, and a file replaces a symlink without following it', async () => {
  const { tree, outside, check } = site();
  await unpackTar(
    tar([{ path: `${outside}/file`, text: 'one' }, link('a', `${outside}/file`), { path: 'a', text: 'two' }]),
    tree,
  );
  assert.deepEqual(
    [join(tree, outside, 'file'), join(tree, 'a')].map((path) => fs.readFileSync(path, 'utf8')),
    ['one', 'two'],
  );
  check();
});

test("OverlayFS's own attributes are dropped", async () => {
  const { tree } = site();
  await unpackTar(
    tar([{ path: 'a', type: 'directory', xattrs: { 'trusted.overlay.redirect': '/etc', 'user.a': 'b' } }]),
    tree,
  );
  const { readXattrs } = await import('../../../../store/syscalls.ts');
  assert.deepEqual(readXattrs(join(tree, 'a')), { 'user.a': 'b' });
});

test('no mixture of links, deletions and layers changes anything outside', async () => {
  const path = fc.array(fc.constantFrom('a', 'a', 'b', 'file', '.wh.a', '.wh.file', '.wh..wh..opq'), {
    minLength: 1,
    maxLength: 2,
  });
  const entry = fc.record({
    path: path.map((parts) => parts.join('/')),
    type: fc.constantFrom('file', 'directory', 'symlink', 'symlink', 'link'),
    target: fc.constantFrom('../outside', '../outside/file', '../../outside', 'a', 'a/file', 'b'),
  });
  const layers = fc.array(fc.array(entry, { maxLength: 4 }), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(layers, fc.boolean(), async (tars, flat) => {
    const { tree, check } = site();
    await (flat ? unpackFlat(tars.map(tar), tree) : unpackTar(tar(tars.flat()), tree)).catch((error) => {
      assert.equal(error.code, 'bad-tar', error.stack);
    });
    check();
  });
  await fc.assert(property, { seed: 7, numRuns: 500 });
});

test('a deletion does not touch what its own layer wrote', async () => {
  const { tree } = site();
  const lower = tar([{ path: 'a/old' }, { path: 'a/b/old' }, { path: 'c' }]);
  await unpackFlat(
    [
      lower,
      tar([{ path: 'a/b/new' }, { path: 'a/.wh..wh..opq' }, { path: 'c', type: 'directory' }, { path: '.wh.c' }]),
    ],
    tree,
  );
  assert.deepEqual(
    [...scanTree(tree)].map(({ path, type }) => `${type} ${path}`),
    ['directory a', 'directory a/b', 'file a/b/new', 'directory c'],
  );
});

test('the size limit counts content, entries and implied folders, before they are written', async () => {
  for (const entries of [
    [{ path: 'a', size: 2 ** 40 }],
    Array.from({ length: 100 }, (_, number) => ({ path: String(number) })),
    [{ path: `${'a/'.repeat(100)}b` }],
  ]) {
    const tree = join(scratch(), 'tree');
    await assert.rejects(unpackTar(tar(entries), tree, { maxBytes: 5120 }), /more than the stated 5120 bytes/);
    assert.ok([...scanTree(tree)].length <= 10);
  }
});
