// A host such as Fedora or Arch: it has debootstrap, and neither apt nor mmdebstrap nor dpkg.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { makeKey } from '../support/apt-repository.js';
import { REPO, build, configFile, misses, mplayer, run, scratch, scriptProject, without } from '../support/harness.js';
import { ordinaryUser } from '../support/user.js';

const ABSENT = ['apt', 'apt-get', 'apt-cache', 'mmdebstrap', 'dpkg', 'dpkg-deb'];
const prefix = without(...ABSENT);
const HELLO = join(REPO, 'examples/hello');

test('debootstrap refuses a mirror that another key signed', async () => {
  const config = configFile(`keyring: debian ${(await makeKey()).keyring}`);
  const { error } = await build(HELLO, { prefix, config, cache: scratch('cache'), status: 1 });
  assert.equal(error.code, 'bad-signature');
});

test('the tools root is made through debootstrap, and builds go on from it', async () => {
  const options = { prefix, cache: scratch('cache') };
  const { checks } = (await mplayer(['doctor'], options)).json;
  assert.equal(checks.find(({ name }) => name === 'debootstrap').status, 'ok');
  const target = await build(HELLO, options);
  assert.equal(misses(target)[0], 'tools');
  assert.equal(await run('dpkg-deb', ['--field', target.packages[0], 'Package']), 'mplayer-hello');
  await mplayer(['gc'], options);
  assert.deepEqual(misses(await build(HELLO, options)), []);
});

test('a user makes it too', async () => {
  const { options } = ordinaryUser();
  const project = scriptProject('plain', 'echo > "$out/file"');
  assert.equal(misses(await build(project, { ...options, prefix: [...prefix, ...options.prefix] }))[0], 'tools');
});
