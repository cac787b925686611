// A registry in memory, with the habits of one host at a time.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { MEDIA, describeBytes } from '../../../../layers/oci/image.ts';
import { parseReference } from '../../../../layers/oci/reference.ts';
import { RegistryImages } from '../../../../layers/oci/registry.ts';
import { RemoteCache } from '../../../../layers/oci/remote-cache.ts';
import { scratch } from '../../../support/harness.js';
import { serve } from '../../../support/loopback.js';
import { PASSWORD, USER, loginEnv } from '../../../support/registry.js';

const KEY = 'a'.repeat(64);
const BYTES = Buffer.from('bytes');
const BLOB = describeBytes(MEDIA.layer, BYTES);

const helper = `#!/bin/sh\necho '{"Username":"${USER}","Secret":"${PASSWORD}-'$$'"}'\n`;
const home = { '.docker/config.json': '{"credsStore":"tests"}', 'bin/docker-credential-tests': helper };
Object.assign(process.env, loginEnv(home));

const failure = (status, code, message, headers) => [status, headers, JSON.stringify({ errors: [{ code, message }] })];

/** `habit` may answer a call in its place. Each token is new, and spells its scope. */
async function registry(t, habit = () => {}, { pushes, signal, scheme = 'Bearer' } = {}) {
  const [calls, stored] = [[], new Map()];
  function usual({ method, path, url, body, authorization }) {
    if (path === 'token')
      return [200, {}, JSON.stringify({ token: `${calls.length}:${url.searchParams.get('scope')}` })];
    if (!authorization) return [401, { 'www-authenticate': `${scheme} realm="http://${server.host}/token"` }];
    if (method === 'POST') return [202, { location: 'one?state=2' }];
    if (method === 'DELETE') return [204];
    if (method !== 'PUT') return stored.has(path) ? [200, {}, stored.get(path)] : [404];
    stored.set(url.searchParams.has('digest') ? `blobs/${url.searchParams.get('digest')}` : path, body);
    return [201];
  }
  const server = await serve(async (request, response) => {
    const url = new URL(request.url, 'http://any');
    const path = url.pathname.replace(/^\/(v2\/cache\/)?/, '');
    const body = Buffer.concat(await request.toArray());
    const call = { method: request.method, path, url, body, authorization: request.headers.authorization };
    calls.push(call);
    const [status, headers, text] = (await habit(call, usual)) || usual(call);
    response.writeHead(status, headers).end(text);
  });
  t.after(server.stop);
  const reference = parseReference(`http://${server.host}/cache`, '');
  const images = new RegistryImages(reference, { timeoutMs: 60_000, signal }, pushes);
  const cache = new RemoteCache(images, { temporaryPath: () => join(scratch(), 'file') });
  const scopes = () => calls.flatMap(({ url }) => url.searchParams.get('scope')?.split(':')[2] ?? []);
  return { images, cache, calls, stored, scopes };
}

describe('a registry', { concurrency: true }, () => {
  test('that makes a repository only for a token with the right to push takes the first push', async (t) => {
    const quay = ({ path, authorization }, usual) =>
      path !== 'token' && !authorization?.endsWith('pull,push') && usual({});
    const [both, pusher] = [await registry(t, quay, { pushes: true }), await registry(t, quay)];
    assert.equal(await both.cache.findMemo(KEY), undefined);
    for (const { cache, scopes } of [both, pusher]) {
      assert.equal(await cache.has(KEY), false);
      await cache.pushMemo(KEY, 'value');
      assert.deepEqual([await cache.findMemo(KEY), scopes()], ['value', ['pull,push']]);
    }
  });

  test('is asked for no right to push by a run that only pulls', async (t) => {
    const { cache, scopes } = await registry(t);
    assert.deepEqual([await cache.findMemo(KEY), scopes()], [undefined, ['pull']]);
  });

  test('that refuses the right to push can still be pulled from', async (t) => {
    const strict = ({ url }) => url.search.includes('push') && [403];
    const { cache, scopes } = await registry(t, strict, { pushes: true });
    assert.deepEqual([await cache.findMemo(KEY), scopes()], [undefined, ['pull,push', 'pull']]);
  });

  test('sees no GET of a manifest in a push, unless it knows no HEAD', async (t) => {
    const plain = await registry(t);
    for (const { cache } of [plain, await registry(t, ({ method }) => method === 'HEAD' && [405])]) {
      assert.equal(await cache.has(KEY), false);
      await cache.pushMemo(KEY, 'value');
      assert.equal(await cache.has(KEY), true);
    }
    assert.deepEqual(
      plain.calls.filter(({ method }) => method === 'GET').map(({ path }) => path),
      ['token'],
    );
  });

  test('gets the time of the push in each entry', async (t) => {
    const { cache, stored } = await registry(t);
    const before = new Date().toISOString();
    await cache.pushMemo(KEY, 'value');
    const { config, annotations } = JSON.parse(stored.get(`manifests/key-${KEY}`));
    const { created } = JSON.parse(stored.get(`blobs/${config.digest}`));
    assert.ok(before <= created && created <= new Date().toISOString(), created);
    assert.deepEqual(annotations, { 'org.opencontainers.image.created': created });
  });

  test('whose token service fails for a moment is reached', async (t) => {
    const faults = [[503], [429]];
    const { cache, scopes } = await registry(t, ({ path }) => path === 'token' && faults.shift());
    assert.deepEqual([await cache.findMemo(KEY), scopes().length], [undefined, 3]);
  });

  const EXPIRIES = {
    Bearer: failure(400, 'DENIED', 'Your Authorization Token is invalid.'),
    Basic: failure(403, 'DENIED', 'Your authorization token has expired. Reauthenticate and try again.'),
  };
  for (const [scheme, answer] of Object.entries(EXPIRIES))
    test(`that answers ${answer[0]} to an expired ${scheme} login gets a new one`, async (t) => {
      const expired = new Set();
      const ecr = ({ authorization }) => expired.has(authorization) && answer;
      const { images, calls } = await registry(t, ecr, { scheme });
      const expire = () => expired.add(calls.at(-1).authorization);
      assert.equal(await images.hasBlob(BLOB), false);
      expire();
      await images.putBlob(BLOB, BYTES);
      expire();
      assert.equal(await images.hasBlob(BLOB), true);
      expire();
      assert.equal(await images.manifest('absent'), undefined);
      assert.equal(expired.size, 3);
    });

  const FAILURES = {
    'refuses a push': [
      /^blobs.uploads/,
      failure(403, 'DENIED', 'over quota'),
      /\(HTTP status 403: DENIED: over quota\)/,
    ],
    'refuses a HEAD': [/^manifests/, failure(400, 'NAME_INVALID', 'too deep'), /400: NAME_INVALID: too deep/],
    'is broken': [/^manifests/, failure(500, 'UNKNOWN', 'no disk'), /500: UNKNOWN: no disk/],
    'has a broken token service': [/^token/, [502, {}, 'no database'], /token service .* 502: no database/],
  };
  for (const [title, [where, answer, message]] of Object.entries(FAILURES))
    test(`that ${title} is quoted`, async (t) => {
      const { cache } = await registry(t, ({ path }) => where.test(path) && answer);
      const push = cache.has(KEY).then(() => cache.pushMemo(KEY, 'value'));
      await assert.rejects(push, { code: 'remote-unavailable', message });
    });

  test('that asks for hours of peace is quoted, and left alone', async (t) => {
    const { cache, calls } = await registry(t, () =>
      failure(429, 'TOOMANYREQUESTS', 'limit', { 'retry-after': 21600 }),
    );
    await assert.rejects(cache.findMemo(KEY), /TOOMANYREQUESTS: limit \(it asks for a pause of 21600 s\)/);
    assert.equal(calls.length, 1);
  });

  test('cannot get a password or a token into a message', async (t) => {
    const echo = ({ authorization }) => {
      const proof = authorization.split(' ')[1];
      return failure(403, 'DENIED', `${proof} ${authorization.startsWith('Basic') ? atob(proof) : ''}`);
    };
    const service = await registry(t, (call) => call.path === 'token' && echo(call));
    await assert.rejects(service.cache.findMemo(KEY), { message: new RegExp(`DENIED: … ${USER}:…\\)$`) });
    const server = await registry(t, (call) => call.authorization?.startsWith('Bearer') && echo(call));
    await assert.rejects(server.cache.findMemo(KEY), { message: /DENIED: …\)$/ });
  });

  test('is told to delete an upload that failed or was interrupted, and no other', async (t) => {
    const deleted = ({ calls }) => calls.flatMap(({ method, url }) => (method === 'DELETE' ? [url.href] : []));
    const [file, stop] = [join(scratch(), 'blob'), new AbortController()];
    fs.writeFileSync(file, BYTES);
    const sound = await registry(t);
    await sound.images.putBlob(BLOB, file);
    const full = await registry(t, ({ method }) => method === 'PUT' && [413]);
    await assert.rejects(full.images.putBlob(BLOB, file), /413/);
    const interrupt = ({ method }) => method === 'PUT' && new Promise(() => stop.abort(new Error('Ctrl-C')));
    const slow = await registry(t, interrupt, { signal: stop.signal });
    await assert.rejects(slow.images.putBlob(BLOB, file), /Ctrl-C/);
    const upload = 'http://any/v2/cache/blobs/uploads/one?state=2';
    assert.deepEqual([sound, full, slow].map(deleted), [[], [upload], [upload]]);
  });
});
