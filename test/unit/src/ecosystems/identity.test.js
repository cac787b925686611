import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { identityIn } from '../../../../src/ecosystems/arch/repository/read.ts';
import { binaryIdentity, controlMember } from '../../../../src/ecosystems/deb/repository/read.ts';
import { arMember } from '../../../support/ar.js';
import { reading } from '../../../support/elf.js';

test("a .deb's control archive is found after any members, and in no file that is cut short", () => {
  const content = fc.stringMatching(/^[a-z\n]{1,30}$/);
  const holds = (before, control, data, cut) => {
    const members = [...before.map((one) => arMember('_other', one)), arMember('control.tar.zst', control)];
    const bytes = Buffer.from(`!<arch>\n${members.join('')}${arMember('data.tar', data + data)}`);
    const { start, end } = controlMember(reading(bytes), bytes.length);
    assert.equal(bytes.toString('latin1', start, end + 1), control);
    const part = bytes.subarray(0, cut % bytes.length);
    assert.equal(controlMember(reading(part), part.length), undefined);
  };
  fc.assert(fc.property(fc.array(content, { maxLength: 3 }), content, content, fc.nat(), holds), { seed: 1 });
});

const CONTROL = 'Package: ab\nVersion: 1\nArchitecture: all\n';

test('a package cannot speak for its file, or for another package', () => {
  assert.equal(
    binaryIdentity(`${CONTROL}Filename: ../x\nSHA256: 0\n\nHomepage: y\n`, 'a').text,
    `${CONTROL}Homepage: y\n`,
  );
  assert.throws(() => binaryIdentity(`${CONTROL}\nPackage: sudo\nVersion: 9\n`, 'a.deb'), /a\.deb: .* one package/);
  for (const [field, value] of [
    ['Package', '../a'],
    ['Package', '-a'],
    ['Version', '1/2'],
    ['Architecture', 'amd64 arm64'],
  ])
    assert.throws(() => binaryIdentity(CONTROL.replace(new RegExp(`${field}.*`), `${field}: ${value}`), 'a'), /is no /);
  assert.throws(() => identityIn('pkgname = a\npkgbase = ../b\npkgver = 1-1\narch = any\n', 'a'), /is no source/);
});

test('symbols are told from other packages', () => {
  const kindOf = (name, base) =>
    identityIn(`pkgname = ${name}\npkgbase = ${base}\npkgver = 1-1\narch = any\n`, 'a').kind;
  assert.deepEqual([kindOf('a-debug', 'a'), kindOf('ruby-debug', 'ruby-debug')], ['debug', 'binary']);
  const { kind, source } = binaryIdentity(`${CONTROL.replace('ab', 'ab-dbgsym')}Source: cd (2)\n`, 'a');
  assert.deepEqual([kind, source], ['debug', 'cd']);
});
