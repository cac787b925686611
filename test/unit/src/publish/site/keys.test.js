import assert from 'node:assert/strict';
import { test } from 'node:test';
import { secretKeysIn } from '../../../../../src/publish/signer.ts';
import { chooseKeys, trusted } from '../../../../../src/publish/site/keys.ts';

const DAY = 86_400_000;
const [OLD, NEW, THIRD] = ['OLD', 'NEW', 'THIRD'].map((fingerprint) => ({
  fingerprint,
  publicKey: fingerprint,
  expires: Infinity,
}));
const choose = (before, signers, day = 0, more) => chooseKeys(before?.keys, { signers, ...more }, day * DAY);
const namesOf = (keys) => keys.map(({ fingerprint }) => fingerprint);

test('a new key signs only after the old one has announced it', () => {
  const first = choose(undefined, [OLD]);
  assert.throws(() => choose(first, [NEW]), { code: 'repo-signed', hint: /--sign-key OLD --sign-key NEW/ });
  assert.match(choose(first, [NEW], 0, { force: true }).warnings[0], /no client has the key NEW/);

  const announced = choose(first, [NEW, OLD]);
  assert.deepEqual([announced.signer, namesOf(trusted(announced.keys))], [OLD, ['OLD', 'NEW']]);
  for (const signers of [[OLD], [OLD, NEW]]) assert.deepEqual(choose(announced, signers, 9).keys, announced.keys);
  assert.throws(() => choose(announced, [THIRD]), { code: 'repo-signed' });
  assert.match(choose(announced, [NEW], 29).warnings[0], /announced 29 days ago/);

  const changed = choose(announced, [NEW], 30);
  assert.deepEqual([changed.signer, changed.warnings, namesOf(trusted(changed.keys))], [NEW, [], ['NEW']]);
  assert.deepEqual(namesOf(trusted(changed.keys, new Set(['OLD']))), ['NEW', 'OLD']);
  assert.throws(() => choose(changed, [OLD]), { code: 'repo-signed' });
});

test('a site is unsigned only on request, and then stays so', () => {
  assert.throws(() => choose(undefined, []), { usage: true, hint: /--unsigned/ });
  assert.equal(choose(choose(undefined, [], 0, { unsigned: true }), []).signer, undefined);
  assert.throws(() => choose(choose(undefined, [OLD]), [], 0, { unsigned: true }), { code: 'repo-signed' });
});

test("a key's end is reported in time", () => {
  const ending = [{ ...OLD, expires: 100 * DAY }];
  assert.deepEqual(choose(undefined, ending, 9).warnings, []);
  assert.match(choose(undefined, ending, 10).warnings[0], /expires in 90 days, on 1970-04-11/);
  assert.throws(() => choose(undefined, ending, 100), { code: 'bad-sign-key', message: /expired on 1970-04-11/ });
});

test('a key lasts as long as its last part that can sign', () => {
  const row = (type, end, use, { validity = 'u', token = '+' } = {}) =>
    `${type}:${validity}:255:22:AB:1:${end}::u:::${use}:::${token}:\nfpr:::::::::F${end}:\n`;
  const endOf = (...rows) => secretKeysIn(rows.join(''))[0].expires / 1000;
  assert.equal(endOf(row('sec', '', 'scSC'), row('ssb', 5, 'e')), Infinity);
  assert.equal(
    endOf(row('sec', '', 'cSC'), row('ssb', 5, 's'), row('ssb', 7, 's'), row('ssb', 9, 's', { validity: 'r' })),
    7,
  );
  assert.equal(endOf(row('sec', '', 'scSC', { token: '#' }), row('ssb', 5, 's')), 5);
  assert.equal(endOf(row('sec', 3, 'cSC'), row('ssb', 5, 's')), 3);
});
