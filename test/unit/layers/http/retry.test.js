import assert from 'node:assert/strict';
import { syncBuiltinESMExports } from 'node:module';
import { test } from 'node:test';
import timers from 'node:timers/promises';
import { StatusError, retrying } from '../../../../layers/http/retry.ts';

const asking = (after, headers) => new StatusError({ status: 429, headers: { 'retry-after': after, ...headers } });

test("Retry-After is seconds, or a date by the server's clock", () => {
  const date = 'Mon, 05 Jan 2026 12:00:00 GMT';
  const pauses = ['7', 'Mon, 05 Jan 2026 12:00:09 GMT', 'Mon, 05 Jan 2026 11:00:00 GMT', 'soon', '-1', undefined];
  assert.deepEqual(
    pauses.map((after) => asking(after, { date }).pauseMs),
    [7000, 9000, 0, 0, 0, 0],
  );
});

test('the pause that a server asks for comes before the next attempt, unless it is over a minute', async (t) => {
  const events = [];
  t.mock.method(timers, 'setTimeout', async (ms) => events.push(ms));
  syncBuiltinESMExports();
  t.after(() => (t.mock.restoreAll(), syncBuiltinESMExports()));
  const answers = [asking('60'), asking('2'), asking('61')];
  const attempt = async () => {
    events.push('asked');
    throw answers.shift();
  };
  await assert.rejects(retrying({ attempts: 9, firstPauseMs: 0, mayPass: () => true }, attempt), /pause of 61 s/);
  assert.deepEqual(events, ['asked', 60_000, 'asked', 2000, 'asked']);
});
