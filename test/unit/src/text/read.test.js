import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { decodeText, readText, readTextStream } from '../../../../src/text/read.ts';
import { run, scratch } from '../../../support/harness.js';

const latin1 = (text) => Buffer.from(text, 'latin1');

test('any lines come back from any line ending, with or without a byte-order mark', () => {
  const line = fc.string({ unit: fc.constantFrom('a', ' ', ':', 'é', 'Ж', '語', '😀') }).map((text) => `k${text}`);
  const property = (lines, ending, mark) =>
    assert.equal(decodeText(Buffer.from(mark + lines.join(ending)), 'f'), lines.join('\n'));
  const [endings, marks] = [fc.constantFrom('\n', '\r\n', '\r'), fc.constantFrom('', '\uFEFF')];
  fc.assert(fc.property(fc.array(line, { minLength: 1 }), endings, marks, property), { seed: 1 });
});

test('another encoding is refused with its line and the remedy', () => {
  const wide = (text) => Buffer.from(text, 'utf16le');
  for (const [bytes, line] of [
    [latin1('a\n# Mu\xf1oz\n'), 2],
    [latin1('a\n\n\xc8\xe2\xe0\xed'), 3],
    [wide('\uFEFFa\nb'), 1],
    [wide('\uFEFFa\nb').swap16(), 1],
    [wide('a\nb'), 1],
  ])
    assert.throws(() => decodeText(bytes, 'f'), {
      message: `f:${line}: this is not UTF-8 text`,
      hint: /Save .* UTF-8/,
    });
});

test('a file that only gives hints may have any bytes', () => {
  assert.equal(decodeText(latin1('Jos\xc3\xa9 Mu\xf1oz'), 'f', true), 'José Mu\uFFFDoz');
});

test('what is not a small text file is refused', async () => {
  const folder = scratch();
  assert.throws(() => decodeText(Buffer.from('one\ntwo\0'), 'f'), /f:2: this is not UTF-8 text/);
  fs.writeFileSync(join(folder, 'large'), '');
  fs.truncateSync(join(folder, 'large'), 2 ** 33);
  assert.throws(() => readText(join(folder, 'large')), /over the limit of 8.0 MiB/);
  await run('mkfifo', [join(folder, 'fifo')]);
  assert.throws(() => readText(join(folder, 'fifo')), /not a regular file/);
  assert.throws(() => readTextStream('/dev/zero'), /over the limit/);
  assert.equal(readTextStream('/dev/null'), '');
});
