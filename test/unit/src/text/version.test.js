import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import fc from 'fast-check';
import { pacmanPreRelease } from '../../../../src/ecosystems/arch/syntax/srcinfo.ts';
import { pythonVersion } from '../../../../src/ecosystems/deb/format/fields.ts';
import { withTildes } from '../../../../src/text/version.ts';

const dpkgSorts = (a, b) => spawnSync('dpkg', ['--compare-versions', `${a}-1`, 'lt', `${b}-1`]).status === 0;

test('the spellings of a pre-release', () => {
  for (const [written, tildes, pacman] of [
    ['1.0-rc1', '1.0~rc1', '1.0rc1'],
    ['1.0.RC1', '1.0~rc1', '1.0rc1'],
    ['1.0_rc1', '1.0~rc1', '1.0rc1'],
    ['1.0~rc1-2', undefined, '1.0rc1'],
    ['1.0~~dev1', undefined, '1.0DEV1'],
    ['2:1.0rc1-0ubuntu1', '2:1.0~rc1', '2:1.0rc1'],
    ['1.0.0-beta.2+build.5', '1.0.0~beta.2+build.5', '1.0.0beta.2+build.5'],
    ['1.0-beta-2', '1.0~beta.2', '1.0beta.2'],
    ['1.0-SNAPSHOT', '1.0~~snapshot', '1.0SNAPSHOT'],
    ['1.0a1.dev2', '1.0~a1~~dev2', '1.0a1DEV2'],
    ['1.0.rc1.r5.gabc', '1.0~rc1.r5.gabc', '1.0rc1.r5.gabc'],
  ])
    assert.deepEqual([withTildes(written), pacmanPreRelease(written)], [tildes, pacman], written);
});

test('revisions and later releases are none', () => {
  const versions = '1.0 1.0-1 1.0-debian2 1.0-0ubuntu1 1.0-1~rc1 1.0-r2 1.0-devuan1 3.3a 9.4p1 1.0.b12ef4 1.0+git.a1';
  for (const version of versions.split(' ')) assert.equal(pacmanPreRelease(version), undefined, version);
});

test('dpkg sorts any two stages of a release as time does', () => {
  const property = (release, lead, dot, capitals, places) => {
    const stages = ['dev', 'alpha', 'beta', 'rc'].flatMap((stage) =>
      [2, 10].map((number) => `${release}${lead}${capitals ? stage.toUpperCase() : stage}${dot}${number}`),
    );
    const all = [...stages, release, `${release}.1`].map((version) => withTildes(version) ?? version);
    return dpkgSorts(all[Math.min(...places)], all[Math.max(...places)]);
  };
  const [release, lead, dot] = [
    ['1', '2.10', '1:0.9.0'],
    ['-', '.', ''],
    ['', '.'],
  ].map((list) => fc.constantFrom(...list));
  const places = fc.uniqueArray(fc.nat(9), { minLength: 2, maxLength: 2 });
  fc.assert(fc.property(release, lead, dot, fc.boolean(), places, property), { seed: 12, numRuns: 50 });
});

test("dpkg sorts Python's versions as PEP 440 does", () => {
  const versions = '1.0.dev3 1.0a1.dev1 1.0a1 1.0b2.post1 1.0-rc1 1.0 1.0.post1.dev1 1.0.post1 1.0.1 1!0.1c1'.split(
    ' ',
  );
  const spelled = versions.map(pythonVersion).map(({ epoch, version }) => (epoch ? `${epoch}:${version}` : version));
  assert.equal(
    spelled.join(' '),
    '1.0~~dev3 1.0~a1~~dev1 1.0~a1 1.0~b2+post1 1.0~rc1 1.0 1.0+post1~~dev1 1.0+post1 1.0.1 1:0.1~rc1',
  );
  for (const [place, version] of spelled.slice(1).entries()) assert.ok(dpkgSorts(spelled[place], version), version);
});
