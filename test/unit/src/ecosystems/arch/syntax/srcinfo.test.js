import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseSrcinfo } from '../../../../../../src/ecosystems/arch/syntax/srcinfo.ts';

const TEXT = `noise = that the PKGBUILD printed
pkgbase = demo
\tpkgdesc = a = b
\tarch = i686,
\tarch = x86_64
\tdepends = zlib >= 1,
\tdepends_x86_64 = wide
\tdepends_i686 = narrow
\tconflicts = old

pkgname = demo

pkgname = demo-doc
\tarch = any
\tdepends = demo
\tconflicts = 
`;

test('packages inherit, override and clear, with the lists of their architecture', () => {
  const { base, packages } = parseSrcinfo(TEXT, 'x86_64');
  assert.deepEqual(base, {
    pkgbase: ['demo'],
    pkgdesc: ['a = b'],
    arch: ['i686', 'x86_64'],
    depends: ['zlib>=1', 'wide'],
    conflicts: ['old'],
  });
  assert.deepEqual(packages, [
    { ...base, pkgname: ['demo'] },
    { ...base, pkgname: ['demo-doc'], arch: ['any'], depends: ['demo', 'wide'], conflicts: [] },
  ]);
});

test('any text gives lists of strings', () => {
  const piece = fc.constantFrom(
    'pkgbase',
    'pkgname',
    'depends',
    '_x86_64',
    'constructor',
    '__proto__',
    ' = ',
    '\n',
    'a',
  );
  const property = fc.property(fc.array(piece, { maxLength: 40 }), (pieces) => {
    const { base, packages } = parseSrcinfo(pieces.join(''), 'x86_64');
    return [base, ...packages].flatMap(Object.values).every((list) => list.every((item) => typeof item === 'string'));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
