import assert from 'node:assert/strict';
import { test } from 'node:test';
import { packagerIn } from '../../../../../../src/ecosystems/arch/native/read-pkgbuild.ts';

test('a maintainer is read with plain spaces and with no-break ones', () => {
  for (const space of [' ', '\u00a0']) {
    const line = '# Maintainer: José Tests <tests@example.org>\n'.replaceAll(' ', space);
    assert.equal(packagerIn(line), 'José Tests <tests@example.org>');
  }
});
