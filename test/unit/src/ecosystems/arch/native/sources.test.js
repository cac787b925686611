import assert from 'node:assert/strict';
import { test } from 'node:test';
import { projectSources } from '../../../../../../src/ecosystems/arch/native/sources.ts';

const sourcesOf = (more, held = []) =>
  projectSources({ pkgbase: ['demo'], pkgver: ['1.2'], ...more }, ['demo'], (file) => held.includes(file));

test('the project takes the place of the first archive and its signature', () => {
  const { variables, folders } = sourcesOf({
    source: ['fix.patch', 'https://a.invalid/d.tar.xz', 'https://a.invalid/d.tar.xz.sig', 'https://a.invalid/more.zip'],
    b2sums: ['1', '2', 'SKIP', '4'],
  });
  assert.deepEqual(variables, { source: ['fix.patch', 'https://a.invalid/more.zip'], b2sums: ['SKIP', '4'] });
  assert.deepEqual(folders, ['demo-1.2', 'd', 'demo']);
});

test('a checkout and a forge archive are found under their own names', () => {
  assert.equal(sourcesOf({ source: ['git+https://a.invalid/o/Repo.git#tag=v1'] }).folders[0], 'Repo');
  assert.equal(sourcesOf({ source: ['here::git://a.invalid/r'] }).folders[0], 'here');
  assert.ok(
    sourcesOf({ source: ['https://a.invalid/o/Repo/archive/refs/tags/v1.2.tar.gz'] }).folders.includes('Repo-1.2'),
  );
});

test('an archive that the project holds is unpacked as usual', () => {
  assert.deepEqual(sourcesOf({ source: ['demo-1.2.tar.gz'] }, ['demo-1.2.tar.gz']), {
    variables: { source: ['demo-1.2.tar.gz'], sha256sums: ['SKIP'] },
    folders: [],
  });
});
