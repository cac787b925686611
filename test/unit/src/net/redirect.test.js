import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { download } from '../../../../src/net/download.ts';
import { scratch } from '../../../support/harness.js';
import { serve } from '../../../support/loopback.js';

test("an address's login follows a redirect within its host, and none to another", async (t) => {
  const logins = [];
  const other = await serve(({ headers }, response) => (logins.push(headers.authorization), response.end('it')));
  const own = await serve(({ url, headers }, response) => {
    logins.push(headers.authorization);
    response.writeHead(302, { location: url === '/a' ? '/b' : `//${other.host}/c` }).end();
  });
  t.after(() => [own.stop(), other.stop()]);
  await download(`http://user:word@${own.host}/a`, join(scratch(), 'file'), { timeoutMs: 20_000 });
  const login = `Basic ${btoa('user:word')}`;
  assert.deepEqual(logins, [login, login, undefined]);
});
