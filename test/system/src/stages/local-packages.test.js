import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import fc from 'fast-check';
import { localPackages } from '../../../../src/stages/local-packages.ts';
import { Project } from '../../../../src/project/project.ts';
import { parseTriplet } from '../../../../src/triplet.ts';
import { Store } from '../../../../store/store.ts';
import { scratch, writeFiles } from '../../../support/harness.js';

const store = await Store.open(scratch('cache'));
after(() => store.close());

const NAMES = ['out/a-10.deb', 'out/a-9.deb', 'out/b+[1].deb', 'out/.hidden.deb', 'c d/c.deb'];
const folder = writeFiles(Object.fromEntries(NAMES.map((name) => [name, name])));
NAMES.forEach((name, place) => fs.utimesSync(join(folder, name), place + 1, place + 1));

/** Each file holds its own name, so this gives the names of the files that were chosen. */
async function chosen(text, triplet = 'debian bookworm amd64') {
  const warnings = [];
  const project = new Project(writeFiles({ 'multipackager.conf': text }, folder));
  const found = await localPackages(store, project, parseTriplet([triplet]), (warning) => warnings.push(warning));
  return { files: found.map(({ sha256 }) => fs.readFileSync(store.blobPath(sha256), 'utf8')), warnings };
}

for (const [pattern, file] of [
  [`${folder}/out/a-*.deb`, 'out/a-9.deb'],
  ['out/a-??.deb', 'out/a-10.deb'],
  ['out/a-[!9]*', 'out/a-10.deb'],
  ['*/[a-b]*.deb', 'out/b+[1].deb'],
  ['out/b+[1].deb', 'out/b+[1].deb'],
  ['out/*.deb', 'out/b+[1].deb'],
  ['"c d/*.deb"', 'c d/c.deb'],
  ['out/a-1*  # the old one', 'out/a-10.deb'],
]) {
  test(`the newest match of ${pattern.replace(folder, '')}`, async () =>
    assert.deepEqual(await chosen(`[debian bookworm amd64]\na = ${pattern}`), { files: [file], warnings: [] }));
}

test('sections hold dots, inherit [DEFAULT], and take either name of an architecture', async () => {
  const text = `[DEFAULT]\na: out/a-9.deb\n[arch 2015.08.01 x86_64]\na: out/a-10.deb\n[arch 2015.08.01 amd64]\nc: c d/c.deb`;
  assert.deepEqual((await chosen(text, 'arch 2015.08.01 amd64')).files, ['out/a-10.deb', 'c d/c.deb']);
  assert.deepEqual((await chosen(text)).files, ['out/a-9.deb']);
});

test('a misspelt section and a pattern without a match are warnings', async () => {
  const { files, warnings } = await chosen('[debain bookworm amd64]\na = out/*\n[debian bookworm amd64]\nb = none/*');
  assert.deepEqual(files, []);
  assert.match(warnings.join('\n'), /\[debain bookworm amd64\] is not a triplet.*\n.*conf:4: no file matches none/);
});

test('any pattern gives a file or a warning', async () => {
  const pattern = fc.string({ unit: fc.constantFrom(...'*?[]!^-\\(){}+.$az9'), minLength: 1 });
  const property = fc.asyncProperty(pattern, async (text) => {
    const { files, warnings } = await chosen(`[DEFAULT]\na = out/${text}`);
    assert.equal(files.length + warnings.length, 1);
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
