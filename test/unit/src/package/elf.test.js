import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { withoutBuildPaths } from '../../../../src/package/loader.ts';
import { parseElf, withReader } from '../../../../src/package/elf.ts';
import { elfFile, reading } from '../../../support/elf.js';

const [NEEDED, SONAME, RPATH, RUNPATH] = [1, 14, 15, 29];

const parse = (bytes) => parseElf(reading(bytes));
const kind = { bits: fc.constantFrom(32, 64), little: fc.boolean() };
const name = fc.stringMatching(/^[a-z./$]{1,20}$/);

test("a real program's libraries are read", () => {
  const { program, needed } = withReader(Buffer.from('/bin/sh'), parseElf);
  assert.ok(program && needed.some(({ text }) => text === 'libc.so.6'));
});

test('names are read in every word size and byte order, and RUNPATH wins', () => {
  const file = fc.record({ ...kind, needed: fc.array(name), soname: name, runpath: fc.option(name) });
  const check = ({ needed, soname, runpath, ...rest }) => {
    const tags = [...needed.map((text) => [NEEDED, text]), [SONAME, soname], [RPATH, 'old']];
    const elf = parse(elfFile({ ...rest, tags: runpath ? [...tags, [RUNPATH, runpath]] : tags }));
    assert.deepEqual(
      [elf.bits, elf.needed.map(({ text }) => text), elf.soname, elf.searchPath.text, elf.inherited],
      [rest.bits, needed, soname, runpath ?? 'old', !runpath],
    );
  };
  fc.assert(fc.property(file, check), { seed: 1 });
});

test('a file that is damaged or cut anywhere does not crash the reader', () => {
  const damage = fc.array(fc.tuple(fc.nat(520), fc.constantFrom(0, 1, 127, 255)), { maxLength: 20 });
  const check = (how, changes, length) => {
    const bytes = elfFile({ ...how, tags: [[NEEDED, 'a']] });
    for (const [at, value] of changes) bytes[at] = value;
    for (const tag of parse(bytes.subarray(0, length))?.needed ?? []) tag.skip(1);
  };
  fc.assert(fc.property(fc.record(kind), damage, fc.nat(2000), check), { seed: 1, numRuns: 1000 });
});

const CLEANED = [
  [RUNPATH, '/install_root/usr/lib/a:/opt/b', '/usr/lib/a:/opt/b'],
  [RUNPATH, '/project/.libs:/build:$ORIGIN', '$ORIGIN'],
  [RPATH, '/tmp/a', ''],
  [RUNPATH, '/projects:/build', '/projects:/build'],
  [NEEDED, '/install_root/usr/lib/a/libown.so', '/usr/lib/a/libown.so'],
  [NEEDED, 'lib/libown.so', 'libown.so'],
  [NEEDED, '/opt/libown.so', '/opt/libown.so'],
  [NEEDED, '/project/libother.so', '/project/libother.so'],
];

test("the patches take the build's folders off the start of a path", () => {
  for (const [type, text, expected] of CLEANED)
    for (const [bits, little] of [
      [64, true],
      [32, false],
    ]) {
      const bytes = elfFile({ bits, little, tags: [[type, text]] });
      const { elf, patches } = withoutBuildPaths(parse(bytes), (own) => own === 'libown.so');
      for (const patch of patches) patch.bytes.copy(bytes, patch.offset);
      for (const { needed, searchPath } of [elf, parse(bytes)]) assert.equal((searchPath ?? needed[0]).text, expected);
    }
});
