import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { capabilitiesOf, parseAccounts } from '../../../../src/package/accounts.ts';
import { planOwners } from '../../../../src/package/owners.ts';
import { owners } from '../../../../src/package/passes/modes.ts';

const BASE = ['root:x:0:0:::\nmail:x:8:8:::\nbus:x:101:101:::\n', 'root:x:0:\nmail:x:8:\nbus:x:101:\n'];
const base = parseAccounts(...BASE);
const after = parseAccounts(
  `${BASE[0]}low:x:50:8::/srv:\nunit:x:999:999:::\ntoor:x:0:0:::\n`,
  'root:x:0:\nmail:x:8:unit\nbus:x:101:\nunit:x:999:\n',
);
const known = { base, before: base, after };
const file = (uid, gid, mode = 0o644) => ({ path: 'a', type: 'file', uid, gid, mode });
const names = (accounts) => accounts.map(({ name }) => name);

test('only an account of the base with a low id is the same everywhere', () => {
  const { owned, users, groups } = planOwners(
    [file(8, 8), file(101, 0), file(50, 0), file(2000, 0)],
    known,
    () => false,
  );
  assert.deepEqual(
    owned.map(({ user }) => `${user.name} ${user.kind}`),
    ['mail fixed', 'bus named', 'low named', '2000 bare'],
  );
  assert.deepEqual([names(users), users[1].group, names(groups)], [['bus', 'low'], 'mail', ['bus']]);
});

test('an account that owns nothing is created when the configuration names it, with its memberships', () => {
  const { users, groups, memberships } = planOwners([], known, (name) => name !== 'low');
  assert.deepEqual([names(users), names(groups), memberships], [['unit'], ['unit'], [['unit', 'mail']]]);
});

test('a setuid or setgid bit stays only with the id that the build gave it', () => {
  const id = fc.oneof(fc.constantFrom(0, 8, 50, 101, 999, 1000, 65534), fc.nat(2000));
  const check = (uid, gid, built) => {
    const changes = [...owners.run({ system: { accounts: known }, nodes: [file(uid, gid, built)] })];
    const after = Object.assign(file(uid, gid, built), ...changes);
    assert.equal(after.mode & 0o4000, after.uid === uid ? built & 0o4000 : 0);
    assert.equal(after.mode & 0o2000, after.gid === gid ? built & 0o2000 : 0);
    assert.equal(after.mode & 0o1777, built & 0o1777);
  };
  fc.assert(fc.property(id, id, fc.nat(0o7777), check), { seed: 1, numRuns: 500 });
});

test('no name that a tool could take for an option or a number is read as an account', () => {
  const line = fc.array(fc.constantFrom('a', '1', '-', ':', ':x:1:1:', '\n', ' ', ',', '/', '$', '\r'));
  const check = (parts) => {
    const { users, groups } = parseAccounts(parts.join(''), parts.join(''));
    for (const name of [...names(users), ...names(groups), ...groups.flatMap(({ members }) => members)])
      assert.match(name, /^(?!\d+$)[a1][a1-]*$/);
  };
  fc.assert(fc.property(line, check), { seed: 1, numRuns: 500 });
});

test('capabilities are written as setcap takes them', () => {
  const text = (hex) =>
    capabilitiesOf({ type: 'file', xattrs: { 'security.capability': Buffer.from(hex, 'hex').toString('latin1') } });
  assert.equal(text('0100000200200000200000008000000000000000'), 'cap_kill=ei cap_net_raw,cap_bpf=ep');
  assert.equal(text('0000000200040000000400000000000000000000'), 'cap_net_bind_service=ip');
  assert.equal(text('010000030020000000000000000000000000000000000100'), undefined);
});
