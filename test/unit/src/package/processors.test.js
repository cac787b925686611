import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { otherArchitecture } from '../../../../src/package/processors.ts';
import { reading } from '../../../support/elf.js';

function code(machine, { big = false, length = 20 } = {}) {
  const bytes = Buffer.alloc(length);
  bytes.write(`\x7fELF\x02${big ? '\x02' : '\x01'}`, 'latin1');
  bytes[big ? 'writeUInt16BE' : 'writeUInt16LE'](machine, 18);
  return bytes;
}

const member = (bytes) => [
  Buffer.from(`${'a.o/'.padEnd(48)}${String(bytes.length).padEnd(10)}\`\n`),
  bytes,
  Buffer.alloc(bytes.length % 2),
];
const archive = (members) => Buffer.concat([Buffer.from('!<arch>\n'), ...members.flatMap(member)]);
const otherIn = (bytes, wanted) => otherArchitecture(reading(bytes), wanted);

test('code is told by its processor, and that for no known one passes', () => {
  assert.equal(otherIn(code(62), 'arm64'), 'amd64');
  assert.equal(otherIn(code(22, { big: true }), 'arm64'), 's390x');
  for (const bytes of [code(183), code(247), Buffer.from('#!/bin/sh\n'), Buffer.alloc(0)])
    assert.equal(otherIn(bytes, 'arm64'), undefined);
  assert.equal(otherIn(code(40), 'armel'), undefined);
});

test('one member of a static library is enough, wherever it is', () => {
  const members = fc.array(
    fc.record({ machine: fc.constantFrom(183, 183, 183, 62), length: fc.integer({ min: 20, max: 99 }) }),
  );
  const property = fc.property(members, (list) => {
    const found = otherIn(archive(list.map(({ machine, length }) => code(machine, { length }))), 'arm64');
    assert.equal(found, list.some(({ machine }) => machine === 62) ? 'amd64' : undefined);
  });
  fc.assert(property, { seed: 1 });
});
