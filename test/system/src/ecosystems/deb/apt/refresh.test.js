import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { before, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { findMirror } from '../../../../../../src/ecosystems/deb/apt/probe.ts';
import { fetchedApt } from '../../../../../support/apt-manager.js';
import { aptRepository, makeDeb, makeKey } from '../../../../../support/apt-repository.js';
import { run, scratch } from '../../../../../support/harness.js';

let key, otherKey, one, two;
before(async () => {
  [key, otherKey] = [await makeKey(), await makeKey()];
  [one, two] = [await makeDeb('one', '1'), await makeDeb('two', '1')];
});

async function serve(t, debs, options = {}, releaseFields = '') {
  const repository = await aptRepository({ suite: 'bookworm', key, ...options });
  t.after(repository.stop);
  await repository.publish(debs, releaseFields);
  return repository;
}

const names = ({ suites }) => suites.map(({ suite }) => suite);

test('each suite is probed alone: a release at the second mirror, with updates and without security', async (t) => {
  const [current, archive] = [await serve(t, [], { suite: 'trixie' }), await serve(t, [one])];
  await archive.add('bookworm-updates', [two]);
  const apt = await fetchedApt(`mirror: debian ${current.url}\n${archive.mirrorConfig}`);
  assert.deepEqual(names(apt), ['bookworm', 'bookworm-updates']);
  assert.deepEqual([(await apt.solve(['one', 'two'])).rows, apt.warnings], [['one 1', 'two 1'], []]);
});

test("an old release's security suite has the old name", async (t) => {
  const archive = await serve(t, [one], { suite: 'buster' });
  await archive.add('buster/updates', [two]);
  const apt = await fetchedApt(archive.mirrorConfig, { triplet: 'debian/buster/amd64' });
  assert.deepEqual(names(apt), ['buster', 'buster/updates']);
  assert.deepEqual((await apt.solve(['two'])).rows, ['two 1']);
});

test('a mirror that lacks the architecture, or refuses, gives way to the next', async (t) => {
  const architectures = ['amd64', 'arm64'];
  const [refusing, partial, ports] = await Promise.all([0, 1, 2].map(() => serve(t, [one], { architectures })));
  refusing.intercept = (_, response) => response.writeHead(401).end();
  fs.rmSync(join(partial.folder, 'dists/bookworm/main/binary-arm64'), { recursive: true });
  const options = { triplet: 'debian/bookworm/arm64' };
  const apt = await fetchedApt(refusing.mirrorConfig + partial.mirrorConfig + ports.mirrorConfig, options);
  assert.equal(apt.suites[0].url, ports.url);
  assert.match(apt.warnings.join(), /status 401\. Using/);
  await assert.rejects(fetchedApt(partial.mirrorConfig, options), /bookworm has no arm64/);
  await assert.rejects(fetchedApt(partial.mirrorConfig, { triplet: 'debian/trixie/amd64' }), /No debian release/);
});

test('an architecture that has left the mirror is found in the archive, which stands in for no mirror that is down', async (t) => {
  const [mirror, archive] = [await serve(t, [one]), await serve(t, [one], { architectures: ['amd64', 's390x'] })];
  const vendor = { releases: [], mirrors: [mirror.url, archive.url], lastIsArchive: true, components: ['main'] };
  const triplet = { type: 'debian', release: 'bookworm', architecture: 's390x' };
  const find = () => findMirror({ folder: scratch(), transfer: { timeoutMs: 60_000 } }, { triplet, vendor });
  assert.equal((await find()).url, archive.url);
  mirror.intercept = (_, response) => response.writeHead(401).end();
  await assert.rejects(find(), { code: 'download-failed' });
});

test('a security suite that fails is an error, and one that is forbidden is a warning', async (t) => {
  const mirror = await serve(t, [one]);
  const answer = (status) => (request, response) => /security/.test(request.url) && response.writeHead(status).end();
  mirror.intercept = answer(403);
  assert.match((await fetchedApt(mirror.mirrorConfig)).warnings[0], /bookworm-security.*Going on without it/);
  mirror.intercept = answer(400);
  await assert.rejects(fetchedApt(mirror.mirrorConfig), { code: 'download-failed' });
});

test('a missing keyring, a wrong key, no signature and changed files are refused', async (t) => {
  const mirror = await serve(t, [one]);
  const withKey = (file) => fetchedApt(`mirror: debian ${mirror.url}\nkeyring: debian ${file}`);
  const refused = { code: 'bad-signature', message: new RegExp(`^bookworm at ${mirror.url} failed`) };
  await assert.rejects(withKey(join(scratch(), 'absent.gpg')), { code: 'no-keyring' });
  await assert.rejects(withKey(otherKey.keyring), refused);
  await assert.rejects(fetchedApt(`mirror: debian ${mirror.url}`), refused);
  const edit = (path, from, to) => {
    const file = join(mirror.folder, 'dists/bookworm', path);
    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(from, to));
  };
  for (const damage of [
    () => edit('InRelease', 'Components: main', 'Components: main more'),
    () => edit('main/binary-amd64/Packages', 'Version: 1', 'Version: 2'),
    () => fs.rmSync(join(mirror.folder, 'dists/bookworm/InRelease')),
  ]) {
    await mirror.publish([one]);
    damage();
    await assert.rejects(withKey(key.keyring), refused);
  }
});

test('an expired index needs allow_expired_index', async (t) => {
  const mirror = await serve(t, [one], {}, 'Valid-Until: Wed, 01 Jan 2020 00:00:00 UTC\n');
  await assert.rejects(fetchedApt(mirror.mirrorConfig), { code: 'index-expired', hint: /allow_expired_index/ });
  assert.deepEqual(names(await fetchedApt(`${mirror.mirrorConfig}allow_expired_index: yes`)), ['bookworm']);
});

test('a login page in place of the mirror is named as such', async (t) => {
  const mirror = await serve(t, [one]);
  mirror.intercept = (_, response) => response.end('<html>Please log in</html>');
  await assert.rejects(fetchedApt(mirror.mirrorConfig), /is not a Release file/);
});

test("a PPA is at Launchpad's path, and needs its own key, which may be armoured", async (t) => {
  const [mirror, ppa] = [await serve(t, [one]), await serve(t, [two], { key: otherKey, base: '/jo/tools/ubuntu' })];
  const config = `${mirror.mirrorConfig}mirror: ppa ${new URL(ppa.url).origin}\nrepository: debian bookworm ppa:jo/tools`;
  await assert.rejects(fetchedApt(config), { message: /jo\/tools\/ubuntu failed/, hint: /signed-by=FILE.*cfg:4/ });
  const configFile = join(scratch(), 'config.cfg');
  await otherKey.gpg('--armor', '--output', join(dirname(configFile), 'ppa.asc'), '--export');
  const apt = await fetchedApt(`${config} [signed-by=ppa.asc]`, { configFile });
  const [{ origin }] = (await apt.solve(['two'])).install;
  assert.deepEqual(apt.manager.locate(origin, 'mirror'), [`${ppa.url}/pool/two_1_all.deb`]);
});

test('an unsigned folder of packages works only with trusted=yes, and is announced', async (t) => {
  const [mirror, folder] = [await serve(t, [one]), scratch('flat repository')];
  fs.copyFileSync(two, join(folder, 'two.deb'));
  fs.writeFileSync(join(folder, 'Packages'), await run('apt-ftparchive', ['packages', '.'], { cwd: folder }));
  const line = (options) => `${mirror.mirrorConfig}repository: debian * deb ${options} ${pathToFileURL(folder)} ./`;
  await assert.rejects(fetchedApt(line('')), { code: 'no-repository', message: /config\.cfg:3/ });
  const apt = await fetchedApt(line('[trusted=yes]'));
  assert.match(apt.warnings.join(), /Signatures of .* are not checked/);
  const [{ origin }] = (await apt.solve(['two'])).install;
  assert.deepEqual(fs.readFileSync(new URL(apt.manager.locate(origin, 'mirror')[0])), fs.readFileSync(two));
});

test("a mirror's password is used, and is not stored", async (t) => {
  const mirror = await serve(t, [one]);
  mirror.intercept = ({ headers }, response) =>
    headers.authorization !== `Basic ${btoa('jo:sesame@1')}` && response.writeHead(401).end();
  const apt = await fetchedApt(mirror.mirrorConfig.replace('//', '//jo:sesame%401@'));
  const [{ origin }] = (await apt.solve(['one'])).install;
  assert.match(apt.manager.locate(origin, 'mirror')[0], /jo:sesame%401@/);
  const stored = await run('tar', ['-c', '-C', apt.index.path, '.']);
  assert.ok(stored.includes('Package: one'));
  assert.doesNotMatch(stored + JSON.stringify(origin), /sesame/);
});
