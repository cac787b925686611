import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { earlierRelease, topEntry } from '../../../../../../src/ecosystems/deb/syntax/changelog.ts';
import { isAltered, verdictOf } from '../../../../../../src/ecosystems/deb/native/signature.ts';
import { sourceKey } from '../../../../../support/signed.js';

test("gpgv's status", () => {
  for (const [lines, verdict] of [
    [['GOODSIG AB One'], 'good'],
    [['EXPKEYSIG AB One'], 'good'],
    [['ERRSIG CD 22 8', 'NO_PUBKEY CD', 'GOODSIG AB One'], 'good'],
    [['ERRSIG CD 22 8', 'NO_PUBKEY CD'], { unknown: 'CD' }],
    [['GOODSIG AB One', 'BADSIG CD Two'], 'bad'],
    [['REVKEYSIG AB One'], 'bad'],
    [['NODATA 1'], 'bad'],
    [['NOTATION_DATA [GNUPG:] GOODSIG AB'], 'bad'],
  ])
    assert.deepEqual(verdictOf(lines.map((line) => `[GNUPG:] ${line}\n`).join('')), verdict, String(lines));
});

test('what gpg has signed is not taken for altered, until it is', async () => {
  const key = await sourceKey();
  const text = fc.array(fc.constantFrom('a: b', '-', '- ', ' ', '\t', '\n', '\r\n', 'é', 'From '), { maxLength: 20 });
  let noticed = 0;
  await fc.assert(
    fc.asyncProperty(text, async (pieces) => {
      const signed = await key.clearSign(`Format: 1.0\n${pieces.join('')}`);
      assert.equal(isAltered(Buffer.from(signed)), false);
      noticed += Number(isAltered(Buffer.from(signed.replace('1.0', '1.1'))));
    }),
    { seed: 26, numRuns: 15 },
  );
  // Two bytes fit by chance once in 65,536 times.
  assert.ok(noticed >= 14, String(noticed));
});

test("a changelog's binary-only entry, and its earlier release", () => {
  const log = (...headings) =>
    headings.map((one) => `a ${one}\n\n  * B.\n\n -- C <c@example.org>  Mon, 01 Jan 2001 00:00:00 +0000\n`).join('\n');
  const binaryOnly = (options) => topEntry(log(`(1-1+b1) sid; ${options}`), 'f').binaryOnly;
  assert.deepEqual(['urgency=low, binary-only=yes', 'Binary-Only=yes, urgency=low', 'urgency=low'].map(binaryOnly), [
    true,
    true,
    false,
  ]);
  assert.equal(earlierRelease(log('(1:1.0-3) sid;', '(1.0-2) UNRELEASED;', '(1.0-1) sid;')), '1.0-1');
  assert.equal(earlierRelease(log('(1.1-1) sid;', '(1.0-1) sid;')), undefined);
});
