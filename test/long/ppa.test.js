// What a PPA asks of source packages: a version for each release, and that release in the .changes.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { build, configFile, mirrors, run, scratch } from '../support/harness.js';
import { treeWithTarball } from '../support/source-packages.js';
import { TALLY, unpackaged } from '../support/unpackaged.js';

const { text, triplets } = await mirrors('ubuntu');
const release = triplets.ubuntu.split('/')[1];

async function upload(folder, ...args) {
  const built = await build(folder, {
    triplet: triplets.ubuntu,
    config: configFile(text),
    args: ['--source', ...args],
  });
  const [dsc, changes] = ['.dsc', '.changes'].map((ending) => built.sources.find((file) => file.endsWith(ending)));
  const said = fs.readFileSync(changes, 'utf8');
  assert.match(said, new RegExp(`^Distribution: ${release}$`, 'm'));
  return { ...built, dsc, version: /^Version: (.*)/m.exec(said)[1] };
}

test('a source tree gets an entry for the release, unless it has one', async () => {
  const tree = await treeWithTarball('uploaded');
  const { version, stderr, packages } = await upload(tree);
  assert.match(version, /^1\.0-1~\d\d\.04$/);
  assert.match(stderr, /top entry is for unstable/);
  assert.ok(packages.some((file) => basename(file) === 'uploaded_1.0-1_all.deb'));
  await run('sed', ['-i', `s/unstable/${release}/`, join(tree, 'debian/changelog')]);
  assert.equal((await upload(tree)).version, '1.0-1');
});

test('the packages of a written source package name each other by its version', async () => {
  const { dsc, version } = await upload(unpackaged('tally', TALLY), '--with', 'zlib1g-dev');
  assert.match(version, /-1~\d\d\.04$/);
  const tree = join(scratch(), 'tree');
  await run('dpkg-source', ['--extract', dsc, tree]);
  const bounds = (await run('cat', ['control', 'mplayer/files/shlibs.local'], { cwd: join(tree, 'debian') })).match(
    /\((=|<<) [^)]*\)/g,
  );
  assert.deepEqual(new Set(bounds), new Set(['(= ${binary:Version})', `(= ${version})`, `(<< ${version})`]));
});
