// A user's and --private-users' layers beside root's, for the other distributions and another architecture.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { BOOKWORM, REPO, build, configFile, mirrors, mplayer, run, scratch, writeFiles } from '../support/harness.js';
import { ordinaryUser } from '../support/user.js';

const user = ordinaryUser();
const { text, triplets } = await mirrors('ubuntu', 'fedora', 'arch');
const config = configFile(text);
const identities = ({ steps }) => steps.map(({ name, key, digest }) => `${name} ${key} ${digest}`);
const privateStore = scratch('cache');

const PROJECT = {
  'mplayer.toml':
    'name = "same"\nversion = "1.0"\nlicense = "MIT"\nsummary = "is the same for all"\nmaintainer = "Tests <tests@example.org>"\n',
  'same.c': 'int main(void) { return 0; }\n',
  Makefile: 'same:\ninstall: same\n\tinstall -D same $(DESTDIR)/usr/bin/same\n',
};

for (const triplet of [...Object.values(triplets), 'debian/bookworm/arm64']) {
  test(`${triplet}: one lock file gives the same layers with and without root`, async () => {
    const folder = writeFiles(PROJECT);
    await mplayer(['lock', folder, triplet], { config });
    const options = { triplet, config, args: ['--locked', '--test-command', 'same'] };
    const roots = identities(await build(folder, options));
    assert.deepEqual(identities(await build(folder, { ...options, ...user.options })), roots);
    // Under emulation a base takes minutes, and Ubuntu's is made as Fedora's is.
    if (!/^(fedora|arch)/.test(triplet)) return;
    const args = [...options.args, '--private-users'];
    assert.deepEqual(identities(await build(folder, { ...options, args, cache: privateStore })), roots);
  });
}

test('--private-users makes the same base, and runs a shell in a lasting root', async () => {
  const options = { cache: privateStore, args: ['--private-users'] };
  const folder = writeFiles(PROJECT);
  assert.equal((await build(folder, options)).steps[0].digest, (await build(folder)).steps[0].digest);
  const root = join(scratch(), 'root');
  await mplayer(['shell', root, BOOKWORM, '--private-users', '--', 'install', '-o7', '/dev/null', '/made']);
  assert.equal(fs.statSync(join(root, 'made')).uid, 7);
});

test('a user exports and imports a root, and is told of an owner that they cannot give', async () => {
  const tar = join(scratch(), 'root.tar');
  await mplayer(['export', BOOKWORM, '--format', 'tar', '-o', tar], user.options);
  await run('tar', ['--append', '--file', tar, '-C', '/', 'dev/null']);
  const digestFor = async (options) => (await mplayer(['import', 'other/1/amd64', tar], options)).json.digest;
  assert.equal(await digestFor(user.options), await digestFor({ cache: privateStore }));

  await run('tar', ['--append', '--file', tar, '--owner=70000', '-C', REPO, 'LICENSE']);
  const { error } = (await mplayer(['import', 'other/2/amd64', tar], { ...user.options, status: 1 })).json;
  assert.match(error.message, /LICENSE belongs to 70000:\d+, beyond your subordinate ids/);
});
