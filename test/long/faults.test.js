import assert from 'node:assert/strict';
import { test } from 'node:test';
import { check } from '../support/check.js';
import { FAULTS, SOUND, plant } from '../support/faults.js';

async function checked(fault) {
  const { packages, old } = await plant(fault);
  return check([...packages, '--from', old]);
}

test('the package in which the faults are planted passes without them', async () => {
  const { statuses, said } = await checked(SOUND);
  assert.equal(statuses, 'passed passed passed passed passed', JSON.stringify(said));
});

for (const [name, fault] of Object.entries(FAULTS))
  test(`check finds that ${name}`, async () => {
    const { checks, said } = await checked(fault);
    assert.equal(checks.find((one) => one.name === fault.trial).status, 'failed', JSON.stringify(said));
    assert.match(said[fault.trial], fault.says);
  });
