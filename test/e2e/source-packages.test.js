import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { BOOKWORM, build, fileInDeb, misses, mplayer, run, scratch, scriptProject } from '../support/harness.js';
import { longTest } from '../support/long.js';
import { debListing } from '../support/rebuild.js';
import { buildSet, link } from '../support/sets.js';
import { guardedKey } from '../support/signing.js';
import { makeDsc } from '../support/source-packages.js';
import { TALLY, unpackaged } from '../support/unpackaged.js';
import { GID, UID, ordinaryUser } from '../support/user.js';

const dsc = await makeDsc('worded');
const debOf = ({ packages }) => packages.find((path) => path.endsWith('.deb'));

test('a .dsc builds as a folder does, with its patches, alone and in a set', async () => {
  assert.equal(await fileInDeb(debOf(await build(dsc)), 'usr/share/worded/word'), 'patched\n');
  const again = await build(dsc);
  assert.deepEqual([misses(again), again.stderr.includes('unpack')], [[], false]);
  const { reader } = await buildSet({ reader: link('reader', ['worded']), dsc });
  assert.equal(await fileInDeb(reader.packages[0], 'usr/share/reader/saw'), 'patched\n');
});

test('a missing part, a changed one and a triplet of another family are each named', async () => {
  const copy = join(scratch(), 'worded_1.0-1.dsc');
  fs.cpSync(dirname(dsc), dirname(copy), { recursive: true });
  const errorOf = async (triplet = BOOKWORM, status = 1) =>
    (await mplayer(['build', copy, triplet], { status })).json.error.message;
  const tarball = join(dirname(copy), 'worded_1.0.orig.tar.gz');
  fs.appendFileSync(tarball, 'more');
  assert.equal(await errorOf(), `${tarball} does not have the sum that ${copy} gives`);
  fs.rmSync(tarball);
  assert.match(await errorOf(), /its folder lacks worded_1\.0\.orig\.tar\.gz/);
  assert.match(await errorOf('fedora/44/amd64', 2), /cannot be built for fedora 44 amd64/);
});

const dscOf = ({ sources }) => sources.find((path) => path.endsWith('.dsc'));

test('--source gives a project without packaging a .dsc that makes the same files, and is no part of its source', async () => {
  const folder = unpackaged('tally', TALLY);
  const options = { output: folder, args: ['--source'] };
  const first = await build(folder, options);
  assert.deepEqual(await debListing((await build(dscOf(first))).packages), await debListing(first.packages));
  assert.deepEqual(misses(await build(folder, options)), []);
});

longTest('--source fails for a project that only root can build', async () => {
  const project = scriptProject('rooted', 'echo > /usr/share/rooted; cp /usr/share/rooted "$out"');
  const { error } = await build(project, { args: ['--source'], status: 1 });
  assert.equal(error.code, 'source-package-failed');
});

test("under sudo the caller's agent signs an upload, and only once", async (t) => {
  const user = ordinaryUser();
  const key = await guardedKey(t, { home: user.home, as: user.run });
  const options = {
    args: [...key.args, '--source'],
    output: scratch('output'),
    prefix: user.options.prefix.slice(0, user.options.prefix.indexOf('setpriv')),
    env: { SUDO_UID: String(UID), SUDO_GID: String(GID), SUDO_USER: 'builder' },
  };
  const { packages, sources } = await build(dsc, options);
  const changes = packages.find((path) => path.endsWith('.changes'));
  const lists = [changes, ...sources.filter((path) => /\.(dsc|changes)$/.test(path))];
  assert.match(
    await run('dscverify', ['--no-default-keyrings', '--keyring', key.keyring, ...lists]),
    /All files validated/,
  );
  const [bytes, asked] = [fs.readFileSync(changes), key.asked()];
  assert.deepEqual(asked, Array(4).fill(String(UID)));

  fs.rmSync(changes);
  assert.deepEqual(misses(await build(dsc, options)), []);
  assert.deepEqual([fs.readFileSync(changes), key.asked()], [bytes, asked]);
  await build(dsc, { output: options.output });
  assert.match(fs.readFileSync(changes, 'utf8'), /^Format: /);
});
