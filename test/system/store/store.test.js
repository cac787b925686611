import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { findOrMake } from '../../../layers/work/find-or-make.ts';
import { recipeOf } from '../../../layers/work/recipe.ts';
import { collect } from '../../../store/collect.ts';
import { removeTree } from '../../../store/remove.ts';
import { Store } from '../../../store/store.ts';
import { scratch, writeFiles } from '../../support/harness.js';
import { layerFrom, newStore, shellIn } from '../../support/trees.js';

/** A store with one layer of 1 MiB for each name, each held by a ref that is younger than the one before. */
async function filled(names) {
  const cache = scratch('cache');
  const store = await Store.open(cache);
  const layers = {};
  for (const [usedAt, name] of names.entries()) {
    layers[name] = await layerFrom(store, [], `yes ${name} | head -c 1M > file`);
    store.putRef(name, { holds: [layers[name].key], usedAt, data: {} });
  }
  await store.close();
  return { cache, layers };
}

test('a hit is leased, so a collection between the hit and its use spares it', async (t) => {
  const { cache, layers } = await filled(['used', 'idle']);
  const [builder, collector] = [await newStore(t, cache), await newStore(t, cache)];
  const hit = builder.find(layers.used.key);
  const { removed } = await collect(collector, { drop: () => true });
  assert.deepEqual(
    removed.map(({ key }) => key),
    [layers.idle.key],
  );
  assert.ok(fs.existsSync(join(hit.path, 'file')));
  assert.ok(!fs.existsSync(layers.idle.path));
});

test('a size limit drops the least recently used refs first, and a dry run drops none', async (t) => {
  const store = await newStore(t, (await filled(['oldest', 'older', 'newer', 'newest'])).cache);
  const maxBytes = 2.9 * 2 ** 20;
  const planned = await collect(store, { maxBytes, dryRun: true });
  assert.equal(store.refs().size, 4);
  const done = await collect(store, { maxBytes });
  assert.deepEqual([...store.refs().keys()], ['newer', 'newest']);
  assert.equal(done.freedBytes, planned.freedBytes);
  assert.ok(done.freedBytes >= 2 * 2 ** 20 && done.keptBytes <= maxBytes);
});

test('of two callers that want one key, one makes it', async (t) => {
  const store = await newStore(t);
  let made = 0;
  const step = { recipe: recipeOf('deps', [], {}), make: async ({ folder }) => (made++, { tree: folder, epoch: 1 }) };
  const outcomes = await Promise.all([1, 2, 3].map(() => findOrMake(store, step, { triplet: 'test' })));
  assert.equal(made, 1);
  assert.deepEqual(outcomes.map(({ cached }) => cached).sort(), [false, true, true]);
});

test('a failed step stores nothing under its key', async (t) => {
  const store = await newStore(t);
  await assert.rejects(layerFrom(store, [], 'echo > half; false'));
  assert.deepEqual([store.results(), fs.readdirSync(store.layout.trees)], [[], []]);
});

test('a newer store is refused untouched', async () => {
  const { cache } = await filled(['layer']);
  fs.writeFileSync(join(cache, 'mplayer/format'), '2\n');
  const listing = () => shellIn(cache, "find . -printf '%p %s %T@ %C@\\n' | sort");
  const before = await listing();
  await assert.rejects(Store.open(cache), { code: 'store-too-new' });
  assert.equal(await listing(), before);
});

test("the store is root's alone, and leaves its neighbours alone", async (t) => {
  const cache = writeFiles({ 'debian_chroot_sid_amd64/file': 'kept' });
  const store = await newStore(t, cache);
  await collect(store, { drop: () => true });
  assert.equal(fs.statSync(store.layout.root).mode & 0o7777, 0o700);
  assert.ok(fs.existsSync(join(cache, 'debian_chroot_sid_amd64/file')));
});

test('removing a tree follows no symlink', async () => {
  const [outside, tree] = [writeFiles({ file: 'kept' }), scratch('tree')];
  fs.symlinkSync(outside, join(tree, 'link'));
  await removeTree(tree);
  assert.deepEqual([fs.existsSync(tree), fs.readdirSync(outside)], [false, ['file']]);
});
