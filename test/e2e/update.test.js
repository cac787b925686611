import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { makeDeb } from '../support/apt-repository.js';
import { BOOKWORM, build, configFile, fileInDeb, misses, mplayer, scriptProject, step } from '../support/harness.js';
import { longTest } from '../support/long.js';
import { localDebian } from '../support/small-store.js';

let debian, options, folder;
const update = async (words = [BOOKWORM], more = {}) =>
  (await mplayer(['update', ...words], { ...options, ...more })).json.targets;
const publish = async (version, ...others) => debian.publish([await makeDeb('libthing', version), ...others]);

before(async () => {
  debian = await localDebian();
  options = debian.options;
  await publish('1');
  folder = scriptProject('user', 'cp /usr/share/libthing/version "$out"', { 'Build-Depends': 'libthing' });
  await build(folder, options);
});
after(() => debian.stop());

test('news that concerns no project invalidates nothing', async () => {
  await publish('1', await makeDeb('unrelated', '1'));
  const [{ status, changes, stale }] = await update();
  assert.deepEqual([status, changes, stale], ['unchanged', [], []]);
  assert.deepEqual(misses(await build(folder, options)), []);
});

test('a new dependency is seen only after update, and the base stays', async () => {
  await publish('2');
  assert.deepEqual(misses(await build(folder, options)), []);
  const [{ changes, stale }] = await update();
  assert.deepEqual(changes, [{ name: 'libthing', from: '1', to: '2', step: 'deps' }]);
  assert.deepEqual(
    stale.map(({ name }) => name),
    ['deps', 'build', 'package'],
  );
  const { layers } = (await mplayer(['inspect', BOOKWORM], options)).json;
  assert.deepEqual(
    layers.filter((layer) => layer.stale).map(({ key }) => key),
    stale.map(({ key }) => key),
  );
  const target = await build(folder, options);
  assert.deepEqual(misses(target), ['deps', 'build', 'package']);
  assert.equal(step(target, 'deps').reason, 'libthing 1 → 2');
  assert.equal(await fileInDeb(target.packages[0], 'usr/share/user/version'), '2');
});

test('the shorter forms choose among the configured triplets', async () => {
  const config = configFile(`${debian.repository.mirrorConfig}distro: debian bookworm x86_64`);
  for (const words of [[], ['debian'], ['debian', 'bookworm']])
    assert.deepEqual(
      (await update(words, { config })).map(({ triplet }) => triplet),
      ['debian bookworm amd64'],
    );
  await mplayer(['update', 'debian', 'trixie'], { ...options, config, status: 2 });
});

test('a failed update leaves the old state working', async (t) => {
  await publish('3', await makeDeb('hostname', '99', { fields: { Essential: 'yes' } }));
  debian.repository.intercept = ({ url }, response) => url.includes('hostname_99') && response.end('other bytes');
  t.after(() => (debian.repository.intercept = undefined));
  assert.equal((await update([BOOKWORM], { status: 1 }))[0].status, 'failed');
  assert.deepEqual(misses(await build(folder, options)), []);
});

longTest('a new package in the base makes all above it stale, and says so', async () => {
  const [{ changes, stale }] = await update();
  assert.equal(changes.find(({ name }) => name === 'hostname').to, '99');
  for (const name of ['base', 'toolchain', 'deps', 'build']) assert.ok(stale.some((layer) => layer.name === name));
  const [predicted] = (await mplayer(['inspect', BOOKWORM, '--project', folder], options)).json.targets;
  assert.match(step(predicted, 'toolchain').reason, /^base: hostname \S+ → 99/);
});
