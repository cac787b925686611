// A large project's last scan stands only while a fresh one would find the same.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { mock, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { OUTPUTS } from '../../../../src/ecosystems/index.ts';
import { currentScan } from '../../../../src/project/last-scan.ts';
import { Project } from '../../../../src/project/project.ts';
import { scanSource, scannerOf } from '../../../../src/project/scan-source.ts';
import { control, writeFiles } from '../../../support/harness.js';
import { store } from '../../../support/source-files.js';

const many = Array.from({ length: 1000 }, (_, n) => [`many/${n % 10}/${n}.c`, `${n}\n`]);
const OWN = 'tool-bookworm_1.0-debian1_amd64.deb';
const folder = writeFiles({ ...Object.fromEntries(many), 'debian/control': control('tool'), [`old/${OWN}`]: '' });
const [project, options] = [new Project(folder), { outputs: OUTPUTS, skip: [] }];
const at = (path) => join(folder, path);

/** With `looked`, how often it asked Node for a file's state. */
async function scan() {
  const lstat = mock.method(fs, 'lstatSync');
  const found = await currentScan(store, project, 'tests', options);
  const looked = lstat.mock.callCount();
  lstat.mock.restore();
  return { looked, digest: found.digest, entries: found.entries };
}

async function settle() {
  // A file that is as new as the scan is not trusted.
  await sleep(50);
  const { digest, entries } = await scan();
  const again = await scan();
  assert.ok(again.looked < 50, String(again.looked));
  assert.deepEqual([again.digest, again.entries], [digest, entries]);
  return digest;
}

function keepingTimes(path, text) {
  const { atime, mtime } = fs.statSync(at(path));
  fs.writeFileSync(at(path), text);
  fs.utimesSync(at(path), atime, mtime);
}

const CHANGES = {
  'an edit that keeps the size and the time': () => keepingTimes('many/1/1.c', '2\n'),
  'a new file': () => writeFiles({ 'many/2/new.c': '' }, folder),
  'a new file at the top': () => writeFiles({ 'new.c': '' }, folder),
  'a file that is gone': () => fs.rmSync(at('many/2/2.c')),
  'a mode': () => fs.chmodSync(at('many/3/3.c'), 0o755),
  'a link with a name that is no text': () => fs.symlinkSync('a', Buffer.from(at('many/\xe9'), 'latin1')),
  'a rule that ignores': () => writeFiles({ '.mplayerignore': '.mplayerignore\ndebian\nnew.c\n' }, folder),
  'another such rule': () => writeFiles({ '.mplayerignore': '.mplayerignore\ndebian\n' }, folder),
  'an ignored packaging file that disowns a package': () => writeFiles({ 'debian/control': control('other') }, folder),
};

for (const [name, change] of Object.entries(CHANGES)) {
  test(`seen: ${name}`, async () => {
    const before = await settle();
    change();
    const { digest } = await scan();
    assert.notEqual(digest, before);
    assert.equal(digest, scanSource(await scannerOf(store, project, options)).digest);
  });
}

test('a package that is delivered at the top costs no scan', async () => {
  const before = await settle();
  writeFiles({ [OWN.replace('tool', 'other')]: '' }, folder);
  const { looked, digest } = await scan();
  assert.deepEqual([looked < 50, digest], [true, before]);
});
