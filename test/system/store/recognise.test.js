import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { collect } from '../../../store/collect.ts';
import { probeIndex } from '../../../store/probe.ts';
import { resetIndex } from '../../../store/repair.ts';
import { Store, layoutAt } from '../../../store/store.ts';
import { BOOKWORM, REPO, mplayer, scratch, scriptProject, writeFiles } from '../../support/harness.js';
import { newStore, shellIn } from '../../support/trees.js';

const HEX = 'a'.repeat(64);
const listing = (cache) => shellIn(cache, "find . -printf '%p %m %U %s %T@ %C@\\n' | sort");

const FOREIGN = {
  'a program': { mplayer: '#!/bin/sh\n' },
  "the media player's settings": { 'mplayer/mplayer.conf': '', 'mplayer/input.conf': '' },
  'only hidden files': { 'mplayer/.git/HEAD': '' },
  'pictures in blobs': { 'mplayer/blobs/logo.png': '' },
  "another program's blobs": { [`mplayer/blobs/${HEX}`]: '' },
  'a word in format': { 'mplayer/format': 'mp4\n' },
  'a folder named format': { 'mplayer/format/avi.c': '' },
  'a number in format, and other files': { 'mplayer/format': '1\n', 'mplayer/trees/oak': '' },
  "another program's index": { 'mplayer/index/data.mdb': '', 'mplayer/notes': '' },
};

for (const [title, files] of Object.entries(FOREIGN))
  test(`a folder is refused untouched: ${title}`, async () => {
    const cache = writeFiles(files);
    const before = await listing(cache);
    await assert.rejects(Store.open(cache), { code: 'not-a-store' });
    await assert.rejects(probeIndex(layoutAt(cache)), { code: 'not-a-store' });
    assert.equal(await listing(cache), before);
  });

test('every command that opens a store refuses it', async () => {
  const [cache, project] = [writeFiles(FOREIGN['pictures in blobs']), scriptProject('any', 'true')];
  const before = await listing(cache);
  const lines = [
    ...['gc', 'clearcache --all', 'verify --repair', 'inspect', 'doctor'].map((line) => line.split(' ')),
    ['build', project, BOOKWORM, '--offline'],
  ];
  for (const { json } of await Promise.all(lines.map((line) => mplayer(line, { cache, status: 1 }))))
    assert.match(JSON.stringify(json), /is not a store of mplayer: it holds blobs\/logo.png/);
  assert.equal(await listing(cache), before);
});

test('a store whose creation was cut short at any point is made', async (t) => {
  const steps = [
    'mkdir -p mplayer/lost+found; cd mplayer',
    'mkdir index trees',
    'mkdir blobs leases claims workspaces',
    `touch claims/${HEX}`,
    'touch index/lock.mdb index/data.mdb',
    'echo 1 > claims/format.7',
  ];
  for (const done of steps.keys()) {
    const cache = scratch('cache');
    await shellIn(cache, steps.slice(0, done + 1).join('; '));
    await newStore(t, cache);
    assert.equal(fs.readFileSync(join(cache, 'mplayer/format'), 'utf8'), '1\n');
  }
});

/** The store of the first release, after a script has run in it. */
async function released(script) {
  const cache = scratch('cache');
  await shellIn(cache, `tar -xpf '${REPO}/test/fixtures/store-1.tar.gz'; cd mplayer; ${script}`);
  return cache;
}

test('a released store opens whole without its format file, or without its empty folders', async (t) => {
  for (const script of ['rm format; touch notes', 'echo garbage > format', 'rm format; rmdir leases claims'])
    assert.equal((await newStore(t, await released(script))).results().length, 4, script);
});

test('a released store without its index can be repaired', async (t) => {
  for (const script of ['rm -r index; touch notes', 'rm -r index format', 'rm -r index leases claims']) {
    const cache = await released(script);
    await assert.rejects(Store.open(cache), { code: 'index-damaged' }, script);
    await resetIndex(layoutAt(cache));
    assert.deepEqual((await newStore(t, cache)).results(), []);
  }
});

test("a collection deletes no file in a store that has a name unlike mplayer's", async (t) => {
  const paths = ['blobs', 'trees', 'workspaces', 'leases', 'claims'].map((folder) => `${folder}/logo.png`);
  const store = await newStore(t, await released(`touch ${paths.join(' ')}`));
  await collect(store, { drop: () => true });
  assert.deepEqual(
    paths.filter((path) => fs.existsSync(join(store.layout.root, path))),
    paths,
  );
  assert.deepEqual(fs.readdirSync(store.layout.blobs), ['logo.png']);
});
