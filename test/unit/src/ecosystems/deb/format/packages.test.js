import assert from 'node:assert/strict';
import { test } from 'node:test';
import { copyrightFile } from '../../../../../../src/ecosystems/deb/format/copyright.ts';
import { libraryPackage } from '../../../../../../src/ecosystems/deb/format/packages.ts';

test("a library's package is named after its soname", () => {
  const names = {
    'libogg.so.0': 'libogg0',
    'libhogs.so.0.9-2-gabc': 'libhogs0.9-2-gabc',
    'liblz4.so.1': 'liblz4-1',
    'libSDL_a-1.2.so': 'libsdl-a-1.2',
    'libyaml-0.so.2': 'libyaml-0-2',
  };
  for (const [soname, name] of Object.entries(names)) assert.equal(libraryPackage(soname), name);
});

test('a copyright file names a licence that every system has, and keeps what stands before its text', () => {
  const COPYING = 'With an exception.\n\n GNU GENERAL PUBLIC LICENSE\n Version 2, June 1991\nTERMS AND CONDITIONS\n';
  const text = copyrightFile('a', { id: 'GPL-2.0-or-later', texts: { COPYING }, holders: ['2020 A'] });
  assert.match(
    text,
    /\n 2020 A\nLicense: GPL-2\.0\+\n With an exception\.\n( \.\n)+ On Debian .*\/common-licenses\/GPL-2\.\n$/,
  );
});
