import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { download } from '../../../../src/net/download.ts';
import { proxyEnv } from '../../../../src/net/url.ts';
import { digestOf } from '../../../../store/digest.ts';
import { run, scratch } from '../../../support/harness.js';

const BODY = 'x'.repeat(1000);
const PATIENT = { timeoutMs: 60_000 };
const fetch = (url, options = PATIENT) => download(url, join(scratch(), 'file'), options);

async function listen(t, server) {
  const sockets = [];
  await once(server.on('connection', (socket) => sockets.push(socket)).listen(0, '127.0.0.1'), 'listening');
  t.after(() => (sockets.forEach((socket) => socket.destroy()), server.close()));
  return `127.0.0.1:${server.address().port}`;
}

/** Gives the answers in turn, and the last one from then on. */
async function serve(t, ...answers) {
  const state = { requests: 0 };
  const server = http.createServer((_, response) => answers[Math.min(state.requests++, answers.length - 1)](response));
  return Object.assign(state, { url: `http://${await listen(t, server)}/file` });
}

function setEnv(t, values) {
  const before = process.env;
  process.env = { PATH: before.PATH, ...values };
  t.after(() => (process.env = before));
}

const whole = (response) => response.end(BODY);
const half = (response, then) => response.writeHead(200, { 'content-length': BODY.length }).write('x', then);
const status = (code, headers) => (response) => response.writeHead(code, headers).end();

describe('a failing server', { concurrency: true }, () => {
  const FAULTS = {
    'cuts the download': [(response) => half(response, () => response.destroy()), PATIENT],
    'answers 503': [status(503), PATIENT],
    'never answers': [() => {}, { timeoutMs: 200 }],
    'hangs in the body': [half, { timeoutMs: 200 }],
  };
  for (const [title, [fault, options]] of Object.entries(FAULTS)) {
    test(`that always ${title} is given up on`, async (t) => {
      const server = await serve(t, fault);
      await assert.rejects(fetch(server.url, options), { code: 'download-failed' });
      assert.ok(server.requests <= 5);
    });
  }
  test('is asked again until it delivers', async (t) => {
    const server = await serve(t, FAULTS['cuts the download'][0], status(503), whole);
    assert.deepEqual([await fetch(server.url), server.requests], [digestOf(BODY), 3]);
  });
  const TEXT = String([...Array(300).keys()]);
  /** Sends 100 bytes of what is asked for, and hangs up. */
  const sparing = (text, etag) => (response) => {
    const start = Number(/\d+/.exec(response.req.headers.range ?? 0));
    const range = start > 0 ? { 'content-range': `bytes ${start}-${text.length - 1}/${text.length}` } : {};
    response.writeHead(start > 0 ? 206 : 200, {
      'content-length': text.length - start,
      ...(etag && { etag }),
      ...range,
    });
    response.write(text.slice(start, start + 100), () => response.destroy());
  };
  test('that cuts every answer is asked for the rest each time', async (t) => {
    const [server, file] = [await serve(t, sparing(TEXT)), join(scratch(), 'file')];
    assert.equal(await download(server.url, file, PATIENT), digestOf(TEXT));
    assert.deepEqual([fs.readFileSync(file, 'utf8'), server.requests], [TEXT, Math.ceil(TEXT.length / 100)]);
  });
  test('whose file changes meanwhile does not get two versions joined', async (t) => {
    const other = TEXT.replaceAll('1', '2');
    assert.equal(await fetch((await serve(t, sparing(TEXT, '"a"'), sparing(other, '"b"'))).url), digestOf(other));
    assert.equal(await fetch((await serve(t, sparing(TEXT), sparing(`${other}!`))).url), digestOf(`${other}!`));
  });
  test('that asks for an hour of peace is not asked again', async (t) => {
    const server = await serve(t, status(429, { 'retry-after': '3600' }), whole);
    await assert.rejects(fetch(server.url), /429 \(it asks for a pause of 3600 s\)/);
    assert.equal(server.requests, 1);
  });
  test('is not asked again after a 404 or a 403, and its password is not shown', async (t) => {
    const server = await serve(t, status(404), status(403));
    assert.equal(await fetch(server.url), undefined);
    await assert.rejects(fetch(server.url.replace('//', '//jo:sesame@')), {
      message: `Cannot download ${server.url}: HTTP status 403`,
    });
    assert.equal(server.requests, 2);
  });
  test('cannot redirect for ever, nor to a file', async (t) => {
    for (const location of ['/file', `file://${import.meta.filename}`])
      await assert.rejects(fetch((await serve(t, status(302, { location }))).url), { code: 'download-failed' });
  });
  test('cannot fill the disk', async (t) => {
    const endless = (response) => response.on('drain', () => response.write(BODY.repeat(99))).write(BODY.repeat(99));
    const file = join(scratch(), 'file');
    await download((await serve(t, endless)).url, file, { ...PATIENT, maxBytes: 5000 });
    assert.ok(fs.statSync(file).size <= 5000);
  });
});

test("HTTPS goes through the proxy's tunnel, and trusts only the host's authorities", async (t) => {
  const [key, cert] = ['key', 'cert'].map((name) => join(scratch(), name));
  const request = 'req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  await run('openssl', [...request.split(' '), '-keyout', key, '-out', cert]);
  const credentials = { key: fs.readFileSync(key), cert: fs.readFileSync(cert) };
  const host = await listen(
    t,
    https.createServer(credentials, (_, response) => whole(response)),
  );
  const tunnels = [];
  const proxy = http.createServer().on('connect', ({ url }, client) => {
    tunnels.push(url);
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    const server = net.connect(Number(host.split(':')[1]), '127.0.0.1').on('error', () => {});
    client
      .on('error', () => {})
      .pipe(server)
      .pipe(client);
  });
  setEnv(t, {});
  await assert.rejects(fetch(`https://${host}/file`), /self.signed/);
  Object.assign(process.env, { SSL_CERT_FILE: cert, HTTPS_PROXY: `http://${await listen(t, proxy)}` });
  assert.deepEqual([await fetch(`https://${host}/file`), tunnels], [digestOf(BODY), [host]]);
});

test('a proxy that never answers is named and given up on', async (t) => {
  const [{ url }, proxy] = [await serve(t, whole), await listen(t, net.createServer())];
  setEnv(t, { https_proxy: `http://jo:sesame@${proxy}` });
  await assert.rejects(fetch(url.replace('http', 'https'), { timeoutMs: 100 }), {
    message: new RegExp(`through the proxy http://${proxy}: no answer`),
  });
});

test('apt gets the proxy however it is spelled', (t) => {
  setEnv(t, { ALL_PROXY: 'proxy:3128', HTTPS_PROXY: 'http://other', no_proxy: 'near' });
  assert.deepEqual(proxyEnv(), { http_proxy: 'http://proxy:3128', https_proxy: 'http://other', no_proxy: 'near' });
});
