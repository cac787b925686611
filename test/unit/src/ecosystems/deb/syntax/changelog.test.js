import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { changelogTime, strictChangelog, topEntry } from '../../../../../../src/ecosystems/deb/syntax/changelog.ts';
import { decodeText } from '../../../../../../src/text/read.ts';
import { run, writeFiles } from '../../../../../support/harness.js';
import { waysToSave } from '../../../../../support/saved.js';

const DATE = 'Mon, 05 Jan 2026 12:00:00 +0100';
const TEXT = `demo (1:1.2-3) unstable; urgency=medium

  * New.
    --with-x=<folder> is gone.

 -- José <jose@example.org>  ${DATE}

demo (1.0-1) unstable; urgency=low

  * First.

 -- José <jose@example.org>  Sun, 04 Jan 2026 12:00:00 +0100
`;
const TOP = {
  source: 'demo',
  suite: 'unstable',
  author: 'José <jose@example.org>',
  version: '1:1.2-3',
  time: Date.UTC(2026, 0, 5, 11) / 1000,
  binaryOnly: false,
};

const VARIANTS = [
  ...waysToSave(TEXT).map(([way, bytes]) => [way, decodeText(bytes, 'f')]),
  ['one space before the date', TEXT.replaceAll('>  ', '> ')],
  ['no space before the dashes', TEXT.replaceAll('\n -- ', '\n-- ')],
  ['tabs', TEXT.replace(/^ {1,2}(?=\S)|(?<=[);]|org>) +/gm, '\t')],
  ['a loose heading', TEXT.replace('demo (1:1.2-3) unstable; urgency=', ' demo( 1:1.2-3 )  unstable ;urgency = ')],
  ['a long month and no weekday', TEXT.replace(DATE, '5 January 2026 12:00 +01:00')],
];

test('the top entry is the same however it was saved or typed', () => {
  for (const [way, text] of VARIANTS)
    assert.deepEqual([topEntry(text, 'f'), changelogTime(text)], [TOP, TOP.time], way);
});

test('dpkg reads each of those without a warning as it reads the clean file, which it gets unchanged', async () => {
  assert.equal(strictChangelog(TEXT), TEXT);
  const texts = [TEXT, ...VARIANTS.map(([, text]) => strictChangelog(text))];
  const folder = writeFiles({ ...texts });
  const script = `$SIG{__WARN__} = sub { print @_ };
    print changelog_parse(file => $_, changelogformat => "debian")->output, "\\0" for @ARGV`;
  const read = await run('perl', [
    '-MDpkg::Changelog::Parse',
    '-e',
    script,
    ...texts.map((_, n) => join(folder, `${n}`)),
  ]);
  const [clean, ...others] = read.split('\0').map((text) => text.replace(/^ \.\n/gm, ''));
  assert.match(clean, new RegExp(`^Timestamp: ${TOP.time}$`, 'm'));
  VARIANTS.forEach(([way], n) => assert.equal(others[n], clean, way));
});

test('a date that could mean two times is refused', () => {
  for (const date of ['Mon, 05 Jan 2026 12:00:00', '01/05/2026', '31 Feb 2026 12:00:00 +0000', 'soon 1']) {
    assert.throws(() => topEntry(TEXT.replace(DATE, date), 'f'), /f:6: .* is not a date/, date);
    assert.equal(changelogTime(TEXT.replace(DATE, date)), undefined);
  }
});

test('a broken top entry is refused with its line', () => {
  assert.throws(() => topEntry(`\nChanges\n${TEXT}`, 'f'), /f:2: this does not start a changelog entry/);
  assert.throws(() => topEntry(TEXT.replace('1:1.2-3', '1/../2'), 'f'), /f:1: this does not start/);
  assert.throws(() => topEntry(TEXT.replace(/^ -- .*\n/m, ''), 'f'), /f:1: this entry has no closing line/);
});
