// A cache whose blobs match their digests, but whose entries are wrong.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { findOrMake } from '../../../../layers/work/find-or-make.ts';
import { compressTar } from '../../../../layers/oci/compress.ts';
import { LayoutImages } from '../../../../layers/oci/layout.ts';
import { RemoteCache } from '../../../../layers/oci/remote-cache.ts';
import { packTree } from '../../../../layers/tar/pack.ts';
import { keyOf, recipeOf } from '../../../../layers/work/recipe.ts';
import { Store } from '../../../../store/store.ts';
import { scratch, writeFiles } from '../../../support/harness.js';

const store = await Store.open(scratch('cache'));
const images = new LayoutImages(scratch('layout'));
const cache = new RemoteCache(images, store);
after(() => store.close());

async function offerOf(tar) {
  const file = join(scratch(), 'blob');
  const packed = await compressTar(tar, file);
  await images.putBlob(packed.blob, file);
  return { ...packed, epoch: 1, warnings: [], blobs: [] };
}

async function pull(offer) {
  const recipe = recipeOf('deps', [], { unique: scratch() });
  try {
    return (await findOrMake(store, { recipe, make: (work) => cache.pull(offer, work) }, { triplet: '' })).layer;
  } catch (error) {
    assert.equal(store.find(keyOf(recipe)), undefined);
    throw error;
  }
}

test('a layer of several gzip members comes back whole', async () => {
  const content = Buffer.alloc(9 << 20, 'content');
  const layer = await pull(await offerOf(packTree(writeFiles({ big: content }))));
  assert.ok(fs.readFileSync(join(layer.path, 'big')).equals(content));
});

test("another layer's blob is refused", async () => {
  const [one, other] = await Promise.all(['one', 'other'].map((file) => offerOf(packTree(writeFiles({ file })))));
  await assert.rejects(pull({ ...one, blob: other.blob }), { code: 'remote-damaged', message: /does not match/ });
});

test('a blob is cut off at its stated size, and a tar at its own, even after its end mark', async () => {
  const offer = await offerOf([...packTree(writeFiles({ file: 'one' })), Buffer.alloc(8 << 20)]);
  await assert.rejects(pull({ ...offer, tarBytes: 4096 }), { code: 'remote-damaged', message: /stated 4096 bytes/ });
  await assert.rejects(pull({ ...offer, blob: { ...offer.blob, size: 10 } }), /stated 10 bytes/);
});

test("an entry under another key's tag is refused", async () => {
  const [key, other] = ['one', 'other'].map((step) => keyOf(recipeOf(step, [], {})));
  await cache.pushMemo(key, 'answer');
  await images.putManifest(`key-${other}`, await images.manifest(`key-${key}`));
  assert.equal(await cache.findMemo(key), 'answer');
  await assert.rejects(cache.findMemo(other), { code: 'remote-damaged' });
  await assert.rejects(cache.findLayer(key), { code: 'remote-damaged' });
});

test('a layer that was damaged in the store is not pushed', async () => {
  const layer = await pull(await offerOf(packTree(writeFiles({ file: 'sound' }))));
  fs.writeFileSync(join(layer.path, 'file'), 'wrong');
  await assert.rejects(cache.pushLayer(layer, false), { code: 'damaged-layer' });
  assert.equal(await cache.has(layer.key), false);
});
