import assert from 'node:assert/strict';
import { test } from 'node:test';
import { collect } from '../../../../layers/oci/image.ts';
import { exchange } from '../../../../layers/http/exchange.ts';
import { serve } from '../../../support/registry.js';

test('kept connections that the server has dropped are no failure, however many', async (t) => {
  const [used, dropped] = [new Set(), []];
  const server = await serve(({ socket }, response) => {
    if (used.has(socket)) return dropped.push(socket.destroy());
    used.add(socket);
    response.end('answer');
  });
  t.after(server.stop);
  const call = { method: 'GET', url: new URL(`http://${server.host}/`) };
  const ask = () => exchange({ timeoutMs: 60_000 }, call, ({ body }) => collect(body));
  await Promise.all([ask(), ask(), ask(), ask()]);
  await new Promise(setImmediate);
  assert.equal(String(await ask()), 'answer');
  assert.equal(dropped.length, 4);
});
