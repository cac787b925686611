import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkIncremental, MAKE_PROJECT, outputOf } from '../support/incremental.js';
import {
  BOOKWORM,
  build,
  control,
  fileInDeb,
  misses,
  scratch,
  scriptProject,
  start,
  writeFiles,
} from '../support/harness.js';
import { printed } from '../support/leftovers.js';
import { testInCiIf } from '../support/long.js';

const incremental = { args: ['--incremental'] };

test('the Makefile rule', (t) => checkIncremental(t, { 'debian/control': control('parts'), ...MAKE_PROJECT }, true));

test('a header that the Makefile does not track still gives the right package', async () => {
  const Makefile = MAKE_PROJECT.Makefile.replace('-MMD', '');
  const folder = writeFiles({ 'debian/control': control('parts'), ...MAKE_PROJECT, Makefile });
  await build(folder, incremental);
  assert.equal(
    await outputOf(await build(writeFiles({ 'word.h': '#define WORD "new"\n' }, folder), incremental)),
    'one new',
  );
});

test('its results are never served to a clean build, and new dependencies start afresh', async () => {
  const folder = writeFiles({ 'debian/control': control('parts'), ...MAKE_PROJECT, new: scratch() });
  await build(folder, incremental);
  writeFiles({ 'word.h': '#define WORD "new"\n' }, folder);
  assert.doesNotMatch((await build(folder, incremental)).stderr, /afresh/);
  assert.ok(misses(await build(folder)).includes('build'));
  const { stderr } = await build(folder, { args: ['--incremental', '--with', 'ed'] });
  assert.match(stderr, /building afresh: the dependencies or the settings changed/);
});

const SHOW = (value) => `#include <stdio.h>\nint main(void) { puts(${value}); return 0; }\n`;
const INSTALL = 'install: parts ; install -D parts $(DESTDIR)/usr/bin/parts\n';

/** Each has the word "old" in the file `edited`, and a build that does not notice all that follows from it. */
const CARELESS = {
  'a file that the Makefile includes': {
    edited: 'Make.config',
    'Make.config': `CFLAGS = -MMD -DWORD='"old"'\n`,
    'parts.c': SHOW('WORD'),
    Makefile: `include Make.config\nparts: parts.o\n${INSTALL}-include parts.d\n`,
    reason: /Make.config is read by \w+, so it may decide how other files are built/,
  },
  'a source that is compiled, and included by another': {
    edited: 'word.c',
    'word.c': 'static const char *word = "old";\n',
    'parts.c': `#include "word.c"\n${SHOW('word')}`,
    Makefile: `parts: parts.o word.o\n${INSTALL}`,
    reason: /word.c changed, and cc1, for parts.c, did not read it again/,
  },
  'a generated file that sets flags': {
    edited: 'flags.in',
    'flags.in': `CFLAGS = -DWORD='"old"'\n`,
    'parts.c': SHOW('WORD'),
    Makefile: `parts: parts.o\nflags.mk: flags.in ; cp $< $@\ninclude flags.mk\n${INSTALL}`,
    reason: /flags.mk changed, and/,
  },
  'a header that the Makefile asks the compiler about': {
    edited: 'word.h',
    'word.h': '"old"\n',
    'parts.c': SHOW('WORD'),
    Makefile: `CFLAGS := -DWORD='$(shell cc -E -P word.h)'\nparts: parts.o\n${INSTALL}`,
    reason: /word.h changed, and/,
  },
  'a script that compiles only once': {
    edited: 'parts.c',
    'parts.c': SHOW('"old"'),
    'multipackager.sh': 'mkdir out && cc -o out/parts parts.c\ninstall -D out/parts "$1/usr/bin/parts"\n',
    reason: /parts.c changed, and cc1 did not read it again/,
  },
  'data that is installed only once': {
    edited: 'parts.c',
    'parts.c': SHOW('"old"'),
    Makefile: `parts: parts.o\n${INSTALL}install: data.stamp\ndata.stamp: ; install -D Makefile $(DESTDIR)/data; touch $@\n`,
    reason: /gives another result when it runs on what it left/,
  },
};

for (const [row, [title, { edited, reason, ...files }]] of Object.entries(CARELESS).entries()) {
  testInCiIf(row < 2)(`${title} starts afresh`, async () => {
    const folder = writeFiles({ 'debian/control': control('parts'), ...files, new: scratch() });
    await build(folder, incremental);
    const target = await build(writeFiles({ [edited]: files[edited].replace('old', 'new') }, folder), incremental);
    assert.equal(await outputOf(target), 'new');
    assert.match(target.stderr, reason);
  });
}

const UNREPEATABLE = {
  'fails on its own leftovers': 'mkdir objects; echo twice >> objects/text; cp objects/text "$out"',
  'adds to its own leftovers': 'echo twice >> more; cp more "$out/text"',
  'edits its own source': 'echo twice >> text; cp text "$out"',
};

for (const [title, script] of Object.entries(UNREPEATABLE)) {
  test(`a script that ${title} is run afresh`, async () => {
    const folder = scriptProject('again', script, {}, { 'a.c': '1', text: '' });
    await build(folder, incremental);
    const { packages } = await build(writeFiles({ 'a.c': '2' }, folder), incremental);
    assert.equal(await fileInDeb(packages[0], 'usr/share/again/text'), 'twice\n');
  });
}

test('an interrupted build leaves no half-made object behind', async () => {
  const Makefile = `made: a.c\n\techo half > made\n\t@if grep -q stop a.c; then echo stopped; sleep 1d; fi\n\tcp a.c made
install: ; install -D made $(DESTDIR)/made\n`;
  const folder = writeFiles({ 'debian/control': control('cut'), Makefile, 'a.c': `${Math.random()}` });
  await build(folder, incremental);
  const child = start(['build', writeFiles({ 'a.c': 'stop' }, folder), BOOKWORM, '--incremental', '--verbose']);
  await printed(child, /stopped/);
  child.kill('SIGKILL');
  await child;
  fs.writeFileSync(join(folder, 'a.c'), folder);
  const target = await build(folder, incremental);
  assert.deepEqual(misses(target), ['source', 'build', 'package']);
  assert.match(target.stderr, /building afresh/);
  assert.equal(await fileInDeb(target.packages[0], 'made'), folder);
});
