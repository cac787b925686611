import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { decodeContent } from '../../../../../../layers/sandbox/job.ts';
import { controlContent } from '../../../../../../src/ecosystems/deb/format/debian-folder.ts';
import { joinScript } from '../../../../../../src/ecosystems/deb/format/scripts.ts';
import { writeFiles } from '../../../../../support/harness.js';

const GENERATED = { first: 'echo first $1\n', marked: 'echo marked $1\n', last: 'echo last $1\n' };

function ran(own, generated = GENERATED) {
  const folder = writeFiles(joinScript('postinst', own, generated));
  const { stdout, status } = spawnSync(`${folder}/postinst`, ['x'], { encoding: 'utf8' });
  return `${stdout.replaceAll(' x\n', ' ')}${status}`;
}

const OWN = {
  'none at all': [undefined, 'first marked last 0'],
  'one with the token': ['#!/bin/sh -eu\n  #DEBHELPER#\necho own $1\nexit 0\n', 'first marked own last 0'],
  'one that ends with exec': ['#!/usr/bin/env bash\nexec echo own $1\n', 'first own marked last 0'],
  'one without #!': ['echo own $1\n', 'first own marked last 0'],
  'one that fails': ['#!/bin/sh\nset -e\n(exit 3)\necho own $1\n', 'first 3'],
  'one in Perl': ['#!/usr/bin/perl\nprint "own @ARGV\\n";\n#DEBHELPER#\n', 'first own marked last 0'],
  'one with a payload': ['#!/bin/sh\ntail -n +4 "$0"\nexit\nown x\n', 'first own marked last 0'],
};

for (const [title, [own, expected]] of Object.entries(OWN))
  test(`generated code runs in its place around a project's script: ${title}`, () => assert.equal(ran(own), expected));

test("nothing of a project's script runs when the first part fails", () => {
  for (const [own] of Object.values(OWN)) assert.equal(ran(own, { ...GENERATED, first: 'exit 7\n' }), '7');
});

test('a script from Windows gives the clean one, in any code page', () => {
  for (const word of ['plain', 'caf\xc3\xa9', '\xcf\xf0\xe8\xe2\xe5\xf2']) {
    const content = (text) => controlContent(Buffer.from(text, 'latin1'), 'f');
    assert.deepEqual(content(`\xef\xbb\xbf#!/bin/sh\r\necho ${word}`), content(`#!/bin/sh\necho ${word}\n`));
  }
});

test('a payload and a name in Latin-1 keep every byte, and UTF-16 is refused', () => {
  const start = '#!/bin/sh\nset -e\ntail -n +6 "$0"\nexit\n\n';
  for (const text of [`${start}\x8b\r\n\xff\r`, `${start}\0\r\n`, '#!/bin/sh\nrm caf\xe9\n', '\x7fELF\0\r\n']) {
    const bytes = Buffer.from(text, 'latin1');
    assert.deepEqual(decodeContent(controlContent(bytes, 'f')), bytes);
  }
  assert.throws(() => controlContent(Buffer.from(start, 'utf16le'), 'f'), { message: 'f:1: this is not UTF-8 text' });
});
