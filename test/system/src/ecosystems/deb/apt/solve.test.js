import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { digestOfFile } from '../../../../../../store/digest.ts';
import { fetchedApt } from '../../../../../support/apt-manager.js';
import { aptRepository, makeDeb } from '../../../../../support/apt-repository.js';
import { writeFiles } from '../../../../../support/harness.js';

const debs = (rows) => Promise.all(rows.map(([name, version, fields]) => makeDeb(name, version, { fields })));

let mirror, apt;
before(async () => {
  mirror = await aptRepository({ suite: 'bookworm' });
  await mirror.publish(
    await debs([
      ['first', '1'],
      ['second', '1'],
      ['broken', '1', { Depends: 'absent' }],
      ['rival', '1', { Conflicts: 'first' }],
      ['patched', '1'],
      ['lib', '1'],
      ['other', '1'],
      ['lib-dev', '1', { Depends: 'lib (= 1), other', Recommends: 'second' }],
      ['helper', '13', { Provides: 'helper-compat (= 13), some-helper' }],
      ['interpreter', '1:3.1~rc+1-1', { 'Multi-Arch': 'allowed' }],
    ]),
  );
  await mirror.add('bookworm-updates', await debs([['patched', '2']]));
  const backports = await debs([
    ['lib', '2~bpo1'],
    ['other', '2~bpo1'],
    ['lib-dev', '2~bpo1', { Depends: 'lib (= 2~bpo1), other' }],
    ['helper', '14~bpo1', { Provides: 'helper-compat (= 14)' }],
    ['novelty', '1~bpo1'],
  ]);
  await mirror.add('bookworm-backports', backports, 'NotAutomatic: yes\nButAutomaticUpgrades: yes\n');
  apt = await fetchedApt(`${mirror.mirrorConfig}repository: debian bookworm backports`);
});
after(() => mirror.stop());

const CASES = [
  ['the first alternative wins', ['first | second'], {}, ['first 1']],
  ['even when the second is installed', ['first | second'], { installed: { second: '1' } }, ['first 1']],
  ['even when the second is wanted too', ['first | second', 'second'], {}, ['first 1', 'second 1']],
  [
    'one that is absent, too old or uninstallable gives way',
    ['absent | other (>= 9) | broken | first | second'],
    { installed: { second: '1' } },
    ['first 1'],
  ],
  ['so does one that conflicts with the rest', ['first | second', 'rival'], {}, ['rival 1', 'second 1']],
  ['or with Build-Conflicts', ['first | second'], { conflicts: ['first'] }, ['second 1']],
  ['updates are preferred', ['patched'], {}, ['patched 2']],
  ['an upper bound finds the older version', ['patched (<< 2)'], {}, ['patched 1']],
  ['an exact version downgrades', ['patched (= 1)'], { installed: { patched: '2' } }, ['patched 1']],
  ['a versioned conflict finds the older version', ['patched'], { conflicts: ['patched (>= 2)'] }, ['patched 1']],
  ['or the newer one', ['lib'], { conflicts: ['lib (<< 2~)'] }, ['lib 2~bpo1']],
  ['a virtual package', ['some-helper', 'helper-compat (= 13)'], {}, ['helper 13']],
  [':any, and a version with an epoch', ['interpreter:any (>= 1:3)'], {}, ['interpreter 1:3.1~rc+1-1']],
  ['no backports and no Recommends unasked', ['lib-dev'], {}, ['lib 1', 'lib-dev 1', 'other 1']],
  ['backports supply only what is needed', ['lib-dev (>= 2~)'], {}, ['lib 2~bpo1', 'lib-dev 2~bpo1', 'other 1']],
  ['a package that only backports have', ['novelty'], {}, ['novelty 1~bpo1']],
  ['a virtual package that only backports have', ['helper-compat (= 14)'], {}, ['helper 14~bpo1']],
];

for (const [title, requirements, options, rows] of CASES) {
  test(title, async () => {
    const answer = await apt.solve(requirements, options);
    assert.deepEqual(answer.rows, rows, answer.unmet);
  });
}

test('Build-Conflicts removes what is installed, unless its version is another', async () => {
  const installed = { first: '1', second: '1' };
  const { install, remove } = await apt.solve([], { installed, conflicts: ['first', 'second (<< 1)'] });
  assert.deepEqual([install, remove], [[], ['first']]);
});

test('what cannot be met is explained', async () => {
  assert.match((await apt.solve(['broken'])).unmet, /absent but it is not installable/);
  assert.match((await apt.solve(['first (>= 2)'])).unmet, /first \(>= 2\) but .*; the index has first 1$/);
  assert.match((await apt.solve(['absent | missing'])).unmet, /absent.*missing/);
});

test('a package is located at the file that has its hash', async () => {
  const [{ origin, sha256 }] = (await apt.solve(['interpreter'])).install;
  const [url] = apt.manager.locate(origin, 'mirror');
  assert.equal(digestOfFile(join(mirror.folder, decodeURIComponent(url.slice(mirror.url.length)))), sha256);
});

for (const version of ['0.1', '2', '9']) {
  test(`a local package of version ${version} replaces the repository's, and brings its dependencies`, async () => {
    const file = await makeDeb('patched', version, { fields: { Depends: 'other' } });
    const { rows, install } = await apt.solve(['patched'], { local: { patched: file }, installed: { patched: '2' } });
    assert.deepEqual(rows, ['other 1', `patched ${version}`]);
    assert.equal(install.find(({ name }) => name === 'patched').sha256, digestOfFile(file));
  });
}

test('a local package that cannot serve is refused with the reason', async () => {
  const foreign = await makeDeb('lib', '1', { fields: { Architecture: 'arm64' } });
  await assert.rejects(apt.solve([], { local: { lib: foreign } }), /for lib is for arm64, not for amd64/);
  const text = join(writeFiles({ 'lib.deb': 'not an archive' }), 'lib.deb');
  await assert.rejects(apt.solve([], { local: { lib: text } }), /for lib is not a \.deb file/);
  const old = await makeDeb('lib', '0.5');
  assert.match((await apt.solve(['lib (>= 1)'], { local: { lib: old } })).unmet, /lib \(>= 1\) but/);
});

test('a release whose apt cannot install files is refused', async () => {
  await assert.rejects(apt.solve(['first'], { installed: { apt: '1.0.9.8.4' } }), { code: 'release-too-old' });
  assert.deepEqual((await apt.solve(['first'], { installed: { apt: '1.2.10' } })).rows, ['first 1']);
});
