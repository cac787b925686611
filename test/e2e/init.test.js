import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { REPO, build, control, mplayer, run, scratch, writeFiles } from '../support/harness.js';
import { MIT, unpackaged } from '../support/unpackaged.js';

const SUMMARY = "it's 100% `id` $(id) %{name} \\o/";
const WHO = 'José <jose@example.org>';

const init = async (folder, ...args) => (await mplayer(['init', folder, '--maintainer', WHO, ...args])).json;
const within = (folder, paths) => paths.map((path) => path.slice(folder.length + 1));

test('a project with a Makefile builds after init, with its libraries as dependencies', async () => {
  const folder = join(scratch(), 'My Hello-2.5');
  fs.cpSync(join(REPO, 'examples/hello'), folder, {
    recursive: true,
    filter: (path) => !/\/(debian|rpm|PKGBUILD)$/.test(path),
  });
  assert.deepEqual(within(folder, (await init(folder)).written), ['debian/control', 'rpm/my-hello.spec', 'PKGBUILD']);
  const [deb] = (await build(folder)).packages;
  assert.match(deb, /\/my-hello-bookworm_2\.5-debian1_amd64\.deb$/);
  assert.match(await run('dpkg-deb', ['--field', deb, 'Depends']), /^libc6 .*, zlib1g /);
});

test('an empty folder gets a program, and builds', async () => {
  const folder = scratch();
  await init(folder, 'deb', '--name', 'fresh');
  const [deb] = (await build(folder)).packages;
  const files = (await run('dpkg-deb', ['--contents', deb])).split('\n').filter((line) => !line.startsWith('d'));
  assert.deepEqual(
    files.map((line) => line.replace(/^.*? \./, '')).filter((path) => !path.includes('/doc/')),
    ['/usr/bin/fresh'],
  );
});

test('source code without a build rule is an error, and nothing is written', async () => {
  const folder = writeFiles({ 'main.c': '', 'run.sh': '#!/bin/sh\n' });
  assert.equal((await mplayer(['init', folder], { status: 1 })).json.error.code, 'no-build-rule');
  assert.deepEqual(fs.readdirSync(folder), ['main.c', 'run.sh']);
});

test('mplayer.toml says what a build would infer, and so changes no package', async () => {
  const folder = unpackaged('tool-1.0', { tool: '#!/bin/sh\n', README: `Tool is ${SUMMARY}\n`, LICENSE: MIT });
  const env = { DEBEMAIL: WHO };
  await build(folder, { env });
  assert.deepEqual(within(folder, (await init(folder, 'toml')).written), ['mplayer.toml']);
  const { status, inferred } = await build(folder);
  assert.deepEqual([status, inferred.find(({ field }) => field === 'maintainer').from], ['cached', 'mplayer.toml']);
});

test('nothing is overwritten, and what a project says of itself stays text', async () => {
  const text = control('known', { Version: '3.1-2', Description: SUMMARY });
  const folder = writeFiles({ 'debian/control': text, Makefile: '' });
  const first = await mplayer(['init', folder], { env: { SUDO_UID: '1234', SUDO_GID: '1234' } });
  assert.deepEqual(within(folder, first.json.kept), ['debian/control']);
  assert.equal(fs.readFileSync(join(folder, 'debian/control'), 'utf8'), text);
  assert.deepEqual([fs.statSync(join(folder, 'rpm')).uid, fs.statSync(join(folder, 'PKGBUILD')).uid], [1234, 1234]);
  const read = await run('bash', ['-c', '. ./PKGBUILD; printf %s "$pkgname $pkgver $pkgdesc"'], { cwd: folder });
  assert.equal(read, `known 3.1 I${SUMMARY.slice(1)}`);
  assert.ok(
    fs.readFileSync(join(folder, 'rpm/known.spec'), 'utf8').includes(SUMMARY.slice(1, -4).replaceAll('%', '%%')),
  );
  assert.deepEqual((await init(folder)).written, []);
});

test('nothing is written through a link', async () => {
  const [folder, elsewhere] = [writeFiles({ Makefile: '' }), scratch()];
  fs.symlinkSync(join(elsewhere, 'PKGBUILD'), join(folder, 'PKGBUILD'));
  fs.symlinkSync(elsewhere, join(folder, 'rpm'));
  assert.equal((await mplayer(['init', folder], { status: 1 })).json.error.code, 'in-the-way');
  assert.deepEqual(within(folder, (await init(folder, 'deb', 'arch')).written), ['debian/control']);
  assert.deepEqual(fs.readdirSync(elsewhere), []);
});
