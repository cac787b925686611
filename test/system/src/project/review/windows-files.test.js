import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { withUnixLines } from '../../../../../src/text/read.ts';
import { writeFiles } from '../../../../support/harness.js';
import { sourceIn } from '../../../../support/source-files.js';

const crlf = (text) => text.replaceAll('\n', '\r\n');
const SAVED = [crlf, (text) => `\uFEFF${text}`, (text) => `\uFEFF${crlf(crlf(text))}`];
const wide = (text) => Buffer.from(`\uFEFF${crlf(text)}`, 'utf16le');

const SCRIPTS = {
  'multipackager.sh': 'make\n',
  Makefile: 'all:\n\ttrue\n',
  configure: '#!/bin/sh\ntrue\n',
  'meson.build': "project('a')\n",
  VERSION: '1.0\n',
  'lib/helper.sh': 'a=b\n',
  'bin/tool': '#!/usr/bin/python3\nprint("é")\n',
  'debian/a.install': 'a usr/bin\n',
  'debian/source/format': '3.0 (quilt)\n',
  'debian/patches/series': 'a\n',
};

const saved = (save) => Object.fromEntries(Object.entries(SCRIPTS).map(([path, text]) => [path, save(text)]));
const contents = ({ entries }) => entries.map(({ path, content }) => [path, content]);
const cleanedIn = async (files) => (await sourceIn(writeFiles(files))).cleaned.map(([path]) => path);

test('scripts and packaging files are the same source, however they were saved', async () => {
  const clean = await sourceIn(writeFiles(SCRIPTS));
  assert.deepEqual(clean.notices, []);
  for (const save of SAVED) {
    const source = await sourceIn(writeFiles(saved(save)));
    assert.deepEqual(contents(source), contents(clean));
    assert.match(source.notices[0], /Unix line endings.*Makefile/);
  }
});

test('a script in UTF-16 is refused when it starts the build, and else gets a warning', async () => {
  const message = /multipackager\.sh:1: this is not UTF-8/;
  await assert.rejects(cleanedIn({ 'multipackager.sh': wide('true\n') }), { code: 'bad-input', message });
  const { cleaned, warnings } = await sourceIn(writeFiles({ Makefile: wide('all:\n'), 'notes.txt': wide('a\n') }));
  assert.deepEqual([cleaned, warnings.length], [[], 1]);
  assert.match(warnings[0], /Makefile:1: this is not UTF-8 text\. Save/);
});

test('data, patches, payloads and carriage returns that are meant stay', async () => {
  const files = {
    'data.csv': 'a\r\n',
    'main.c': '\uFEFFint a;\r\n',
    'install.sh': '#!/bin/sh\r\nexit\r\n\0\r\n',
    'http.sh': '#!/bin/sh\ncat <<END\nGET /\r\nEND\na\nb\n',
    'debian/fix.patch': crlf('--- a/x\n+++ b/x\n'),
    'debian/patches/dos': '--- a/Makefile\n+++ b/Makefile\n@@ -1 +1 @@\n-a\r\n+b\r\n',
    Makefile: 'a\r\n',
    'kept.sh': 'a\r\n',
    '.mplayerignore': '!kept.sh\n',
  };
  assert.deepEqual(await cleanedIn(files), []);
});

test('any text comes back from any way of saving it', () => {
  const lines = fc.array(fc.string({ unit: 'grapheme' }).filter((line) => !/[\r\n\uFEFF]/.test(line)));
  const property = (list, save) => {
    const text = list.map((line) => `${line}\n`).join('');
    assert.equal(withUnixLines(Buffer.from(save(text))).toString(), text);
  };
  fc.assert(fc.property(lines, fc.constantFrom(...SAVED), property), { seed: 12 });
});
