import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { hashLinkage } from '../../../../src/package/linkage.ts';
import { parseSectionTable } from '../../../../src/package/elf.ts';
import { elfFile, reading } from '../../../support/elf.js';

const PROGRAM = fs.readFileSync('/bin/true');
const { sections, end } = parseSectionTable(reading(PROGRAM), PROGRAM.length);
const first = (wanted) => sections.find(({ type }) => type === wanted);
const [symbols, dynamic, relocations] = [first(11), first(6), first(4)];

/** The digest after one byte of the program has changed. */
function digestWith(...changes) {
  const [bytes, hash] = [Buffer.from(PROGRAM), createHash('sha256')];
  for (const [at, bits] of changes) bytes[at] ^= bits;
  return hashLinkage(hash, reading(bytes), bytes.length) && hash.digest('hex');
}

test('code, addresses and sizes do not count', () => {
  const code = sections.filter(({ type }) => type === 1).sort((a, b) => b.size - a.size)[0];
  assert.match(digestWith(), /^[0-9a-f]{64}$/);
  for (const at of [code.offset + 9, symbols.offset + 24 + 8, symbols.offset + 24 + 16, relocations.offset])
    assert.equal(digestWith([at, 16]), digestWith());
});

const TELLING = {
  'the processor': 18,
  'the flags of the ABI': 48,
  "a library's or a symbol's name": sections[symbols.link].offset + 1,
  "a symbol's name": symbols.offset + 24,
  "a symbol's binding": symbols.offset + 24 + 4,
  'whether a symbol is defined': symbols.offset + 24 + 6,
  "a symbol's version": first(0x6fffffff).offset + 2,
  'a needed version': first(0x6ffffffe).offset + 24,
  'a dynamic tag': dynamic.offset,
  'the needed library': dynamic.offset + 8,
  "a relocation's type": relocations.offset + 8,
  "a relocation's symbol": relocations.offset + relocations.size - 12,
};

for (const [what, at] of Object.entries(TELLING))
  test(`${what} counts`, () => assert.notEqual(digestWith([at, 16]), digestWith()));

test('a file without a table of sections, or with one that is too large, has no digest', () => {
  const bare = elfFile({ bits: 64, little: true, tags: [[1, 'a']] });
  assert.equal(hashLinkage(createHash('sha256'), reading(bare), bare.length), false);
  const row = end - (sections.length - sections.indexOf(symbols)) * 64;
  assert.equal(digestWith([row + 4, 16]), false);
  const huge = Buffer.from(PROGRAM);
  huge.writeUInt32LE(65 << 20, row + 32);
  assert.equal(hashLinkage(createHash('sha256'), reading(huge), 2 ** 30), false);
});

test('damage to the header or the table does not crash the reader', () => {
  const place = fc.oneof(fc.nat(63), fc.integer({ min: end - sections.length * 64, max: end - 1 }));
  const damage = fc.array(fc.tuple(place, fc.constantFrom(1, 3, 128, 255)), { maxLength: 30 });
  const check = (changes) => assert.match(String(digestWith(...changes)), /^(false|[0-9a-f]{64})$/);
  fc.assert(fc.property(damage, check), { seed: 1, numRuns: 500 });
});
