import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import fc from 'fast-check';
import { compare as pacman } from '../../../../src/ecosystems/arch/repository/order.ts';
import { compare as dpkg } from '../../../../src/ecosystems/deb/repository/order.ts';
import { compare as rpm } from '../../../../src/ecosystems/rpm/repository/order.ts';
import { versionPairs } from '../../../support/versions.js';

function assertRising(compare, versions) {
  const all = versions.split(' ');
  for (const [low, a] of all.entries())
    for (const [high, b] of all.entries()) assert.equal(compare(a, b), Math.sign(low - high), `${a} ${b}`);
}

test("each family's order, as its manual gives it", () => {
  const large = '1.99999999999999999998 1.99999999999999999999';
  assertRising(dpkg, `1.0~~ 1.0~~a 1.0~ 1.0 1.0-1 1.0-1+b1 1.0a 1.0+a 1.0.1 1.9 1.10 ${large} 1:0.1`);
  assertRising(rpm, `1.0~rc1-1 1.0-1 1.0-1.fc44 1.0-2 1.0^1-1 1.0a-1 1.0.1-1 1.9-1 1.10-1 ${large} 1:0.1-1`);
  assertRising(pacman, `1.0a 1.0b 1.0beta 1.0p 1.0pre 1.0rc 1.0 1.0.a 1.0.1 1.9 1.10 ${large} 1:0.1`);
});

test('dpkg orders random versions alike', () => {
  const pairs = versionPairs('.+~');
  const script =
    'while read -r a b; do dpkg --compare-versions $a lt $b && echo -1 || { dpkg --compare-versions $a eq $b; echo $?; }; done';
  const said = execFileSync('sh', ['-c', script], { input: pairs.map((pair) => `${pair.join(' ')}\n`).join('') });
  assert.deepEqual(
    pairs.map(([a, b]) => String(dpkg(a, b))),
    said.toString().trim().split('\n'),
  );
});

test('an order is the same from both sides', () => {
  const version = fc.stringMatching(/^[\da-c.~^+:-]{0,8}$/);
  const holds = (a, b) => [dpkg, rpm, pacman].every((compare) => compare(a, b) + compare(b, a) === 0);
  fc.assert(fc.property(version, version, holds), { seed: 1 });
});
