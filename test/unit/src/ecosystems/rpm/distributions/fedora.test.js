import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defaultConfig } from '../../../../../../src/config/config.ts';
import { fedora, fedoraKeys } from '../../../../../../src/ecosystems/rpm/distributions/fedora.ts';

const triplet = (release, architecture = 'amd64') => ({ type: 'fedora', release, architecture });
const addresses = (repository, of, where = 'mirror', config = {}) =>
  fedora.manager(of, { ...defaultConfig(), ...config }).locate({ repository, path: 'Packages/g/g++.rpm' }, where);
const FILE = 'Packages/g/g%2B%2B.rpm';

test("current, branched, archived and secondary releases are looked for at Fedora's paths", () => {
  for (const [repository, of, path] of [
    ['fedora', triplet('44'), 'fedora/linux/releases/44/Everything/x86_64/os'],
    ['fedora', triplet('45', 'arm64'), 'fedora/linux/development/45/Everything/aarch64/os'],
    ['fedora', triplet('rawhide'), 'fedora/linux/development/rawhide/Everything/x86_64/os'],
    ['fedora', triplet('44', 's390x'), 'fedora-secondary/releases/44/Everything/s390x/os'],
    ['fedora', triplet('22', 'i386'), 'archive/fedora/linux/releases/22/Everything/i386/os'],
    ['updates', triplet('44'), 'fedora/linux/updates/44/Everything/x86_64'],
    ['updates', triplet('27', 'armhf'), 'archive/fedora/linux/updates/27/armhfp'],
  ])
    assert.ok(addresses(repository, of).includes(`https://dl.fedoraproject.org/pub/${path}/${FILE}`), path);
  assert.deepEqual(addresses('updates', triplet('rawhide')), []);
});

test('a superseded update is looked for in the archive of updates, but not past a configured mirror', () => {
  assert.equal(
    addresses('updates', triplet('44'), 'snapshot')[0],
    'https://fedoraproject-updates-archive.fedoraproject.org/fedora/44/x86_64/g%2B%2B.rpm',
  );
  const own = addresses('updates', triplet('44'), 'snapshot', { mirrors: { fedora: ['http://127.0.0.1'] } });
  assert.deepEqual([...new Set(own.map((url) => new URL(url).host))], ['127.0.0.1']);
});

test('a COPR project brings its address and its key', () => {
  const repositories = [{ type: 'fedora', release: '*', words: ['copr:@python/python3.14'], where: 'config:1' }];
  const project = 'https://download.copr.fedorainfracloud.org/results/@python/python3.14';
  assert.deepEqual(fedora.manager(triplet('44', 'arm64'), { ...defaultConfig(), repositories }).sources.extras, [
    { url: `${project}/fedora-44-aarch64`, key: `${project}/pubkey.gpg`, checks: { packages: true, lists: false } },
  ]);
});

test("a release trusts only its own keys, and rawhide the newest three releases'", () => {
  const key = (number, kind = 'primary') => `RPM-GPG-KEY-fedora-${number}-${kind}`;
  const names = [key(25), key(25, 'secondary'), ...[43, 44, 45, 46, 'rawhide'].map((number) => key(number))];
  assert.deepEqual(fedoraKeys('25', names), [key(25), key(25, 'secondary')]);
  assert.deepEqual(fedoraKeys('rawhide', names), [key(44), key(45), key(46)]);
  assert.deepEqual(fedoraKeys('47', names), []);
});

test('triplets that Fedora never had are refused at once', () => {
  const check = (of) => () => fedora.check(of, defaultConfig());
  assert.throws(check(triplet('f44')), /Unknown fedora release/);
  assert.throws(check(triplet('21')), /too old/);
  assert.throws(check(triplet('31', 'i386')), /has no i386/);
  check(triplet('30', 'i386'))();
});
