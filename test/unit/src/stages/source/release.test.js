import assert from 'node:assert/strict';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { wishesOf } from '../../../../../src/project/review/release.ts';
import { testRequirementsIn } from '../../../../../src/rules/languages/python/tests.ts';
import { semantic } from '../../../../../src/stages/source/release/answers.ts';
import { releaseOf } from '../../../../../src/stages/source/release/index.ts';
import { dateForward } from '../../../../../src/stages/source/release/redate.ts';

const wishes = (files) => wishesOf({ code: new Map(Object.entries(files)) });

test('a build is told only what its files show a use for', () => {
  const nothing = { variables: [], date: false, python: false, describe: false };
  assert.deepEqual(wishes({ Makefile: 'all: date.o\n\t./update date.c' }), nothing);
  assert.deepEqual(wishes({ 'configure.ac': '', configure: 'now=`date`' }), nothing);
  assert.deepEqual(wishes({ Makefile: 'V = $(MPLAYER_VERSION) $(shell git describe)' }), {
    ...nothing,
    variables: ['MPLAYER_VERSION'],
    describe: true,
  });
  for (const text of ['D = $(shell date +%F)', 'a.1:\n\thelp2man ./a', 'string(TIMESTAMP D)'])
    assert.ok(wishes({ Makefile: text }).date, text);
  assert.ok(wishes({ 'pyproject.toml': 'requires = ["hatch-vcs"]' }).python);
});

test("a release is spelled as the project's tags are, and as Cargo and npm need it", () => {
  const head = { commit: 'abc', time: 5, tags: ['1.2'] };
  assert.deepEqual(releaseOf({ release: '1.2', after: { commits: 3, id: 'abc' } }, { date: 9, head }), {
    ...{ commit: 'abc', time: 5 },
    ...{ version: '1.2+git3.abc', tag: '1.2+git3.abc' },
  });
  assert.deepEqual(['2', '1.02rc1', '1.2.3-rc.1+git3.abc', '1.2.3.4'].map(semantic), [
    ...['2.0.0', '1.2.0-rc1', '1.2.3-rc.1+git3.abc', undefined],
  ]);
});

test('byte code stays valid when its source is dated forward', (t) => {
  const folder = fs.mkdtempSync(join(tmpdir(), 'dated'));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  const head = Buffer.alloc(16);
  head.writeUInt32LE(1000, 8);
  const times = { 'a.py': 1000, 'a.pyc': 1000, older: 998 };
  for (const [name, time] of Object.entries(times)) {
    fs.writeFileSync(join(folder, name), head);
    fs.utimesSync(join(folder, name), time, time);
  }
  dateForward(folder, 2000, 1000);
  const timeOf = (name) => fs.statSync(join(folder, name)).mtimeMs / 1000;
  assert.deepEqual(Object.keys(times).map(timeOf), [2000, 2000, 998]);
  assert.equal(fs.readFileSync(join(folder, 'a.pyc')).readUInt32LE(8), 2000);
});

test("Python's tests get their own lists, and of the developers' only what serves tests", () => {
  const tree = { paths: ['requirements-test.txt'], text: () => '-r other.txt\nrich>=13 # why\n' };
  const pyproject = {
    project: { name: 'one', 'optional-dependencies': { tests: ['one[extra]', 'idna'], docs: ['sphinx'] } },
    'dependency-groups': { dev: ['ruff', 'pytest-mock', { 'include-group': 'x' }] },
  };
  assert.deepEqual(testRequirementsIn(tree, '', pyproject), ['idna', 'pytest', 'pytest-mock', 'rich>=13']);
});
