import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { MEDIA, asManifest, describeBytes, putImage } from '../../../../layers/oci/image.ts';
import { LayoutImages, TAG_ANNOTATION, isLayout } from '../../../../layers/oci/layout.ts';
import { pruneLayout } from '../../../../layers/oci/prune.ts';
import { scratch, writeFiles } from '../../../support/harness.js';

const DAY = 86_400_000;
const SIZE = 100_000;

const keyTag = (digit) => `key-${digit.repeat(64)}`;
const listing = (folder) => fs.readdirSync(folder, { recursive: true }).sort();
const age = (path, days) => fs.utimesSync(path, new Date(), new Date(Date.now() - days * DAY));
const tagsOf = async (images) => (await images.entries()).map(({ annotations }) => annotations[TAG_ANNOTATION]);

async function putLayer(images, fill) {
  const bytes = Buffer.alloc(SIZE, fill);
  const layer = describeBytes(MEDIA.layer, bytes);
  await images.putBlob(layer, bytes);
  return layer;
}

/** Each image is `[tag, what fills its layer, its age in days]`. */
async function layoutOf(...rows) {
  const images = new LayoutImages(scratch('layout'));
  for (const [tag, fill, days] of rows) {
    await putImage(images, tag, { tag }, [await putLayer(images, fill)]);
    age(images.blobPath((await images.entries()).at(-1).digest), days);
  }
  return images;
}

async function blobsOf(images, reference) {
  const { config, layers } = asManifest(JSON.parse(await images.manifest(reference)));
  return [config, ...layers].map(({ digest }) => images.blobPath(digest));
}

const isWhole = async (images, reference) => (await blobsOf(images, reference)).every(fs.existsSync);

test('a folder that is not a layout is not read, written or pruned', async () => {
  const FOLDERS = [
    { 'main.c': '' },
    { '.env': '' },
    { 'index.json': '{"manifests":[]}', [`blobs/sha256/${'0'.repeat(64)}`]: '' },
    { 'oci-layout': 'notes on the layout' },
    { 'oci-layout/notes': '' },
  ];
  for (const files of FOLDERS) {
    const images = new LayoutImages(writeFiles(files));
    const before = listing(images.folder);
    for (const use of [() => images.manifest('latest'), () => putLayer(images, 'a'), () => pruneLayout(images)])
      await assert.rejects(use, { code: 'remote-unavailable', message: /not an OCI layout/ });
    assert.deepEqual([isLayout(images.folder), listing(images.folder)], [false, before]);
  }
});

test('a folder that git keeps for it becomes a layout, and pruning makes none', async () => {
  const images = new LayoutImages(writeFiles({ '.gitignore': '*' }));
  assert.deepEqual([(await pruneLayout(images)).freedBytes, listing(images.folder)], [0, ['.gitignore']]);
  await putLayer(images, 'a');
  assert.ok(isLayout(images.folder));
});

test('pruning by age keeps what a push still wanted, shared blobs, and other images', async () => {
  const [old, twin, wanted, fresh] = [...'1234'].map(keyTag);
  const images = await layoutOf([old, 'a', 9], [twin, 'b', 9], [wanted, 'c', 9], [fresh, 'b', 1], ['latest', 'd', 99]);
  assert.ok(await images.hasManifest(wanted));
  const [options, before] = [{ cutoff: Date.now() - 7 * DAY }, listing(images.folder)];
  const planned = await pruneLayout(images, { ...options, dryRun: true });
  assert.deepEqual(listing(images.folder), before);
  assert.deepEqual(await pruneLayout(images, options), planned);
  assert.deepEqual([planned.dropped.sort(), Math.floor(planned.freedBytes / SIZE)], [[old, twin], 1]);
  assert.deepEqual(await tagsOf(images), [wanted, fresh, 'latest']);
  for (const tag of await tagsOf(images)) assert.ok(await isWhole(images, tag), tag);
  const blobs = join(images.folder, 'blobs/sha256');
  const sizes = listing(blobs).map((name) => fs.statSync(join(blobs, name)).size);
  assert.deepEqual([sizes.length, sizes.reduce((a, b) => a + b)], [9, planned.keptBytes]);
});

test('pruning by size drops the least recently wanted first', async () => {
  const images = await layoutOf([keyTag('1'), 'a', 2], [keyTag('2'), 'b', 3], [keyTag('3'), 'c', 1]);
  const { dropped, keptBytes } = await pruneLayout(images, { maxBytes: 2.5 * SIZE });
  assert.deepEqual([dropped, Math.floor(keptBytes / SIZE)], [[keyTag('2')], 2]);
});

test('damaged entries and old leftovers go; a push under way and other files stay', async () => {
  const images = await layoutOf([keyTag('1'), 'a', 0], [keyTag('2'), 'b', 0]);
  fs.rmSync((await blobsOf(images, keyTag('1')))[1]);
  const [left, pushing] = [await putLayer(images, 'c'), await putLayer(images, 'd')];
  const files = { '.mplayer-0a.tmp': '', 'blobs/sha256/README': '', notes: '' };
  writeFiles(files, images.folder);
  const old = [images.blobPath(left.digest), ...Object.keys(files).map((name) => join(images.folder, name))];
  for (const path of old) age(path, 1);
  assert.deepEqual((await pruneLayout(images)).dropped, [keyTag('1')]);
  assert.deepEqual([...old.map(fs.existsSync), await images.hasBlob(pushing)], [false, false, true, true, true]);
});

test('a push whose blob was pruned meanwhile adds no entry', async () => {
  const images = await layoutOf([keyTag('1'), 'a', 0]);
  const layer = await putLayer(images, 'a');
  await pruneLayout(images, { maxBytes: 0 });
  await assert.rejects(putImage(images, keyTag('2'), {}, [layer]), /pruned during the push/);
  assert.deepEqual(await tagsOf(images), []);
});

test("an index's images stay, and nothing goes while another image cannot be read", async () => {
  const images = await layoutOf(['inner', 'a', 0], [keyTag('1'), 'a', 0]);
  const [inner, entry] = await images.entries();
  const bytes = Buffer.from(JSON.stringify({ manifests: [inner] }));
  const index = { ...describeBytes(MEDIA.index, bytes), annotations: { [TAG_ANNOTATION]: 'all' } };
  await images.list([index, entry]);
  await assert.rejects(pruneLayout(images, { maxBytes: 0 }), { code: 'remote-damaged' });
  await images.putBlob(index, bytes);
  assert.deepEqual((await pruneLayout(images, { maxBytes: 0 })).dropped, [keyTag('1')]);
  assert.ok(await isWhole(images, inner.digest));
});

test('blobs behind a symlink are not pruned', async () => {
  const [images, elsewhere] = [await layoutOf([keyTag('1'), 'a', 0]), join(scratch(), 'blobs')];
  fs.renameSync(join(images.folder, 'blobs'), elsewhere);
  fs.symlinkSync(elsewhere, join(images.folder, 'blobs'));
  await assert.rejects(pruneLayout(images, { maxBytes: 0 }), /symlink/);
  assert.ok(await isWhole(images, keyTag('1')));
});
