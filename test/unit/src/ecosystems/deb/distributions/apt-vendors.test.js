// The vendors' addresses, as strings: no server is asked.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseConfig } from '../../../../../../src/config/parse.ts';
import { VOCABULARY } from '../../../../../../src/ecosystems/index.ts';
import { debianMirrorIn } from '../../../../../../src/ecosystems/deb/distributions/debian-mirror.ts';
import { distributionOf } from '../../../../../../src/ecosystems/index.ts';
import { parseTriplet } from '../../../../../../src/triplet.ts';

async function managerOf(name, text = '') {
  const [triplet, config] = [parseTriplet([name]), parseConfig(text, '/config.cfg', VOCABULARY, assert.fail)];
  return (await distributionOf(triplet, config)).manager(triplet, config);
}

const OLD = 'http://old-releases.ubuntu.com/ubuntu';

test("Ubuntu's x86 is on the main archive and the rest on ports, with old releases behind both", async () => {
  const mirrors = async (name) => (await managerOf(name)).sources.mirrors;
  assert.deepEqual(await mirrors('ubuntu noble i686'), ['http://archive.ubuntu.com/ubuntu', OLD]);
  assert.deepEqual(await mirrors('ubuntu noble aarch64'), ['http://ports.ubuntu.com/ubuntu-ports', OLD]);
  assert.equal((await mirrors('debian buster amd64')).at(-1), 'http://archive.debian.org/debian');
});

test('a security update is looked for on the security server, in the archive, and in a snapshot', async () => {
  const origin = { repository: 'security', date: '2026-01-01T00:00:00.000Z', path: 'pool/g++_1.deb' };
  const ubuntu = await managerOf('ubuntu noble amd64');
  const file = '/pool/g%2b%2b_1.deb';
  assert.deepEqual(ubuntu.locate(origin, 'mirror'), [`http://security.ubuntu.com/ubuntu${file}`, OLD + file]);
  assert.deepEqual(ubuntu.locate(origin, 'snapshot'), [`https://snapshot.ubuntu.com/ubuntu/20260101T120000Z${file}`]);
  const mirrored = await managerOf('ubuntu noble amd64', 'mirror: ubuntu http://example.org/u');
  assert.deepEqual(mirrored.locate(origin, 'mirror'), [`http://example.org/u${file}`]);
  assert.deepEqual(mirrored.locate(origin, 'snapshot'), []);
});

test('a mistyped release gets a suggestion', async () => {
  await assert.rejects(managerOf('ubuntu nobel amd64'), { code: 'bad-triplet', hint: /noble/ });
});

test("only Debian's own archive is taken from the host's sources", () => {
  const mirror = (entry) => debianMirrorIn(entry, ['bookworm']);
  const url = 'http://example.org/debian';
  assert.equal(mirror(`deb ${url}/ bookworm main`), url);
  assert.equal(mirror(`Types: deb\nURIs: ${url}\nSuites: bookworm\nComponents: main`), url);
  assert.equal(mirror(`deb [signed-by=/etc/vendor.gpg] ${url} bookworm main`), undefined);
  assert.equal(mirror(`URIs: ${url}\nSuites: bookworm\nComponents: main\nEnabled: no`), undefined);
});

test("Ubuntu's ports are also looked for on the main archive", async () => {
  const ubuntu = await managerOf('ubuntu stonking arm64');
  assert.deepEqual(
    ubuntu.locate({ repository: 'main', path: 'a.deb' }, 'mirror').map((url) => new URL(url).host),
    ['ports.ubuntu.com', 'archive.ubuntu.com', 'old-releases.ubuntu.com'],
  );
});

test('a new name is left for the mirror to judge, even when it is a little like an old one', async () => {
  for (const release of ['tenacious', 'unique', 'voracious', 'witty', 'zany'])
    assert.ok((await managerOf(`ubuntu ${release} amd64`)).sources.mirrors.length > 0, release);
});

test('/usr is merged where the installer does that, and the packages do not', async () => {
  const merged = async (name) => (await managerOf(`${name} arm64`)).bootstrapInputs.merged.length > 0;
  for (const name of ['ubuntu focal', 'ubuntu jammy', 'debian buster', 'debian bullseye'])
    assert.ok(await merged(name));
  for (const name of ['ubuntu bionic', 'ubuntu noble', 'debian stretch', 'debian trixie'])
    assert.ok(!(await merged(name)));
});
