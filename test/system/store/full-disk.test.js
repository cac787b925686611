// gc and clearcache on a disk that has no block or no inode left.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LayoutImages } from '../../../layers/oci/layout.ts';
import { RemoteCache } from '../../../layers/oci/remote-cache.ts';
import { Store } from '../../../store/store.ts';
import { afterMounting, mplayer, scratch } from '../../support/harness.js';
import { layerFrom, newStore } from '../../support/trees.js';

/** One transaction makes many rows, and leaves the index few spare pages. */
async function storeWith(layers) {
  const cache = scratch('cache');
  const store = await Store.open(cache);
  const holds = [];
  for (let count = 0; count < layers; count++)
    holds.push((await layerFrom(store, [], `yes ${count} | head -c 1M > f`)).key);
  store.transaction(() => {
    for (let count = 0; count < 2000; count++) {
      store.index.memos.putSync(String(count), 'x'.repeat(100));
      if (count % 2 === 0) holds.push(String(count));
    }
    store.putRef('index/a', { holds, usedAt: 1, data: { scope: 'a' } });
  });
  await store.close();
  return cache;
}

const COPY = 'mount -t tmpfs -o size=8m,nr_inodes=60 tmpfs "$2"; cp -a "$1"/. "$2"';
const FILLS = {
  blocks: 'cat /dev/zero > "$2/fill" 2> /dev/null || :',
  inodes: 'n=0; while touch "$2/$n" 2> /dev/null; do n=$((n + 1)); done; cat /dev/zero > "$2/0" 2> /dev/null || :',
};

/** Runs mplayer on a full copy of a store. Returns its JSON, and the store's files afterwards. */
async function onFullDisk(original, fill, args) {
  const cache = scratch('small');
  const script = `${COPY}; ${fill}
    small=$2; shift 2; "$@"; find "$small/mplayer/trees" "$small/mplayer/blobs" "$small/mplayer/leases" -mindepth 1 >&2; exit`;
  const { json, stderr } = await mplayer(args, { cache, prefix: afterMounting(script, original, cache) });
  return { ...json, files: stderr.split('\n').filter((line) => line.startsWith(cache)) };
}

for (const [lacking, fill] of Object.entries(FILLS)) {
  test(`without free ${lacking}, a collection frees the layers and records that`, async () => {
    const args = lacking === 'blocks' ? ['clearcache', '--all'] : ['gc', '--max-size', '1'];
    const { removedLayers, rowsLeft, files } = await onFullDisk(await storeWith(3), fill, args);
    assert.deepEqual([removedLayers, rowsLeft, files], [3, undefined, []]);
  });
}

test('where nothing on the disk can make room for the index, a collection says so', async () => {
  assert.equal((await onFullDisk(await storeWith(0), FILLS.inodes, ['gc'])).rowsLeft, true);
});

test('a cache in a folder is pruned on a full disk too', async (t) => {
  const [store, layout, small] = [await newStore(t), scratch('layout'), scratch('small')];
  await new RemoteCache(new LayoutImages(layout), store).pushLayer(await layerFrom(store, [], 'echo > file'), false);
  const prefix = afterMounting(`${COPY}; ${FILLS.blocks}`, layout, small);
  const { json } = await mplayer(['gc', '--cache', `oci:${small}`, '--max-size', '1'], { prefix });
  assert.deepEqual([json.dropped.length, json.keptBytes], [1, 0]);
});
