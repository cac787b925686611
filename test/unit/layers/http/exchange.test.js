import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import https from 'node:https';
import { test } from 'node:test';
import { collect } from '../../../../layers/oci/image.ts';
import { exchange } from '../../../../layers/http/exchange.ts';
import { writeFiles } from '../../../support/harness.js';
import { serve } from '../../../support/loopback.js';
import { certificate } from '../../../support/registry.js';

test('kept connections that the server has dropped are no failure, however many', async (t) => {
  const [used, dropped] = [new Set(), []];
  const server = await serve(({ socket }, response) => {
    if (used.has(socket)) return dropped.push(socket.destroy());
    used.add(socket);
    response.end('answer');
  });
  t.after(server.stop);
  const call = { method: 'GET', url: new URL(`http://${server.host}/`) };
  const ask = () =>
    exchange({ timeoutMs: 60_000, routeTo: () => ({ direct: true }) }, call, ({ body }) => collect(body));
  await Promise.all([ask(), ask(), ask(), ask()]);
  await new Promise(setImmediate);
  assert.equal(String(await ask()), 'answer');
  assert.equal(dropped.length, 4);
});

test("a route's own authorities are trusted, and only on that route", async (t) => {
  const { key, file } = await certificate();
  const [cert, folder] = [fs.readFileSync(file), writeFiles({ 'ca.crt': fs.readFileSync(file) })];
  const server = https.createServer({ key: fs.readFileSync(key), cert }, (_, response) => response.end('answer'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  const call = { method: 'GET', url: new URL(`https://127.0.0.1:${server.address().port}/`) };
  const ask = (...certificateFolders) =>
    exchange({ timeoutMs: 60_000, routeTo: () => ({ direct: true, certificateFolders }) }, call, ({ body }) =>
      collect(body),
    );
  assert.equal(String(await ask(folder)), 'answer');
  await assert.rejects(ask(), /self.signed/);
});
