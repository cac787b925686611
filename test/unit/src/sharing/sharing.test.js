import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { layoutsAmong, chooseCaches, openSharing } from '../../../../src/sharing/sharing.ts';
import { writeFiles } from '../../../support/harness.js';
import { serve } from '../../../support/loopback.js';
import { loginEnv } from '../../../support/registry.js';

test('only a layout is hidden from the source, or the free place where a push will make one', () => {
  const project = writeFiles({
    'layout/oci-layout': '{"imageLayoutVersion":"1.0.0"}',
    'src/main.c': '',
    'kept/.gitkeep': '',
  });
  const all = ['layout', 'src', 'src/main.c', 'kept', 'new'].map((name) => `oci:${join(project, name)}`);
  const hidden = (from, to) => layoutsAmong(chooseCaches({ from, to }, {})).map((path) => path.split('/').at(-1));
  assert.deepEqual([hidden(all, []), hidden([], all)], [['layout'], ['layout', 'kept', 'new']]);
});

test('a cache that is also pushed to is read with the right to push', async (t) => {
  Object.assign(process.env, loginEnv());
  const scopes = [];
  const server = await serve(({ url, headers }, response) => {
    const scope = new URL(url, 'http://any').searchParams.get('scope');
    if (scope) return response.end(`{"token":"${scopes.push(scope)}"}`);
    const challenge = { 'www-authenticate': `Bearer realm="http://${server.host}/token"` };
    response.writeHead(headers.authorization ? 404 : 401, challenge).end();
  });
  t.after(server.stop);
  const [theirs, ours] = ['theirs', 'ours'].map((name) => `${server.host}/${name}`);
  const session = { config: { downloadTimeoutMs: 60_000 }, signal: new AbortController().signal, emit: assert.fail };
  await openSharing(session, chooseCaches({ from: [theirs, ours], to: [ours] }, {}), true).findMemo('a'.repeat(64));
  assert.deepEqual(scopes, ['repository:theirs:pull', 'repository:ours:pull,push']);
});
