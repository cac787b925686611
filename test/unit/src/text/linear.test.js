// Text that is made to be slow or deep. The limit is on processor time, and a hundred times what the work needs.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseDocument } from '../../../../layers/oci/image.ts';
import { parseLock } from '../../../../src/roots/lock-file.ts';
import { licenceInNotice } from '../../../../src/text/licences.ts';
import { descriptionInManual, purposeInManual, sectionsOf, subtitleOf } from '../../../../src/text/prose.ts';
import { CARGO, NPM, PNPM, readFiles } from '../../../support/manifests.js';

function quickly(what, work) {
  const before = process.cpuUsage();
  const result = work();
  assert.ok(process.cpuUsage(before).user < 1e6, `${JSON.stringify(what)} is slow`);
  return result;
}

test('a README full of marks that are never closed still gives its first sentence', () => {
  const pieces = [
    '[a](',
    '[![a](',
    '[[a]',
    '![a][',
    '[',
    'image:',
    '<a ',
    '<a',
    '<!--',
    '`a <',
    '**a',
    '_',
    '|a',
    'http://',
  ];
  for (const piece of [...pieces, '\n', ' \n', ' ', '&a', 'A', '=\n', '.SH NAME\n', 'SPDX-License-Identifier:  ']) {
    const text = `# a\n\nIt sings all day.\n\n${piece.repeat(30_000 / piece.length)}`;
    assert.equal(quickly(piece, () => sectionsOf(text))[0][0], 'It sings all day.');
    for (const read of [subtitleOf, descriptionInManual, purposeInManual, licenceInNotice])
      assert.equal(
        quickly(piece, () => read(text)),
        undefined,
      );
  }
});

test('a row of links and badges is no prose', () => {
  const menu = '[![one badge](a.svg)](b) | [the big manual](c) | [news of [v2] today](d)';
  assert.deepEqual(sectionsOf(`${menu}\n\nIt [sings](e) all day.`), [['It sings all day.']]);
});

test('a document that is too deep, or that repeats itself without end, is refused with its name', () => {
  const deep = '['.repeat(20_000) + ']'.repeat(20_000);
  const aliases = Array.from({ length: 40 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]\n`).join('');
  for (const [language, files, name, text, cause] of [
    ['node', NPM, 'package.json', `{"overrides":${deep}}`, 'nested more than 200 deep'],
    ['node', NPM, 'package-lock.json', `{"packages":{"":${deep}}}`, 'nested more than 200 deep'],
    ['node', NPM, 'package.json', `{"workspaces":["${'*a'.repeat(30)}b"]}`, 'more than 4 wildcards'],
    ['node', PNPM, 'pnpm-lock.yaml', `a: ${deep}`, 'nesting'],
    ['node', PNPM, 'pnpm-workspace.yaml', `a0: &a0 [1]\n${aliases}`, 'more than 4000000 values'],
    ['cargo', CARGO, 'Cargo.toml', `${'a.'.repeat(20_000)}a = 1`, 'nested'],
    ['cargo', CARGO, 'Cargo.toml', `a = ${deep}`, 'nested'],
  ]) {
    const message = new RegExp(`^${name}(:\\d+)?: .*${cause}`);
    assert.throws(() => readFiles(language, { ...files, [name]: text }), { code: 'bad-input', message });
  }
  assert.throws(() => parseLock(`{"format":1,"targets":{},"a":${deep}}`, 'lock'), { message: /^lock: it is nested/ });
  assert.throws(() => parseDocument(Buffer.from(`{"a":${deep}}`), 'it'), { code: 'remote-damaged' });
});

test('a manifest full of blank lines is read at once', () => {
  const blank = '\n'.repeat(300_000);
  assert.equal(quickly('.npmrc', () => readFiles('node', { ...NPM, '.npmrc': blank })).name, 'a');
  const { wished } = quickly('toolchain', () => readFiles('cargo', { ...CARGO, 'rust-toolchain.toml': blank }));
  assert.equal(wished, '1.70');
});
