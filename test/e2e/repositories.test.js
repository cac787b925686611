// Local packages, and mirrors that misbehave, through whole builds. The solver and the index have unit tests.
import assert from 'node:assert/strict';
import dgram from 'node:dgram';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { makeDeb } from '../support/apt-repository.js';
import { BOOKWORM, afterMounting, build, fileInDeb, misses, mplayer, run, scratch } from '../support/harness.js';
import { scriptProject, step, writeFiles } from '../support/harness.js';
import { longTest } from '../support/long.js';
import { serve } from '../support/loopback.js';
import { localDebian } from '../support/small-store.js';

const NAMES = ['liba', 'liba-data', 'dropped', 'locked', 'changed', 'flaky', 'proxied'];

let debian, options, debs;
before(async () => {
  debian = await localDebian();
  options = debian.options;
  debs = Object.fromEntries(await Promise.all(NAMES.map(async (name) => [name, await makeDeb(name, '5')])));
  const postinst = '#!/bin/sh\nln -sf ../run/absent/resolv.conf /etc/resolv.conf\n';
  debs.resolver = await makeDeb('resolver', '5', { files: { 'DEBIAN/postinst': postinst } });
  await debian.publish(Object.values(debs));
  await build(debian.project, options);
});
after(() => debian.stop());

const user = (name, files) =>
  scriptProject('user', `cp /usr/share/${name}/version "$out"`, { 'Build-Depends': name }, files);
const versionIn = ({ packages }) => fileInDeb(packages[0], 'usr/share/user/version');

function intercept(t, handler) {
  debian.repository.intercept = handler;
  debian.repository.requests.length = 0;
  t.after(() => (debian.repository.intercept = undefined));
}
const asked = (part) => debian.repository.requests.filter((path) => path.includes(part)).length;

test("project B builds against project A's package, and again when that file changes", async () => {
  const output = scratch('packages of a');
  const buildA = async (text) => {
    const folder = scriptProject('liba', `printf ${text} > "$out/version"`, { Depends: 'liba-data' });
    return (await build(folder, { ...options, output, args: ['--no-runtime-depends'] })).packages[0];
  };
  const b = user('liba', { 'multipackager.conf': `[debian bookworm x86_64]\nliba = ${output}/liba-*.deb\n` });
  const { error } = await build(b, { ...options, status: 1 });
  assert.match(error.message, /multipackager\.conf:2: no file matches .*, and the build needs liba$/);
  assert.equal(await versionIn(await build(user('liba'), options)), '5');

  const file = await buildA('one');
  const first = await build(b, options);
  assert.equal(await versionIn(first), 'one');
  assert.match(step(first, 'deps').reason, /liba-data/);
  fs.utimesSync(file, 1e9, 1e9);
  assert.deepEqual(misses(await build(b, options)), []);

  assert.equal(await buildA('two'), file);
  fs.utimesSync(file, 1e9, 1e9);
  const second = await build(b, options);
  assert.deepEqual([misses(second), await versionIn(second)], [['deps', 'build', 'package'], 'two']);
});

test('a changed package is refused', async (t) => {
  const bytes = fs.readFileSync(debs.changed);
  bytes[bytes.length - 9] ^= 1;
  intercept(t, ({ url }, response) => url.includes('changed_5') && response.end(bytes));
  const { error } = await build(user('changed'), { ...options, status: 1 });
  assert.match(error.message, /changed 5: .* does not match its SHA-256 hash, and is refused/);
  assert.equal(asked('changed_5'), 2);
});

test('a download that is cut, then gets a 503, is tried again', async (t) => {
  const faults = [
    (response) => response.writeHead(200, { 'content-length': 500 }).write('!<arch>', () => response.destroy()),
    (response) => response.writeHead(503).end(),
  ];
  intercept(t, ({ url }, response) => url.includes('flaky_5') && faults.length > 0 && (faults.shift()(response), true));
  assert.deepEqual([await versionIn(await build(user('flaky'), options)), asked('flaky_5')], ['5', 3]);
});

test('a proxy is used for the index and the packages, and is in no key or layer', async (t) => {
  const proxy = await serve(({ url, headers }, response) => {
    if (!url.startsWith(new URL(debian.repository.url).origin)) return void response.writeHead(403).end();
    http.get(url, { headers: { via: headers['proxy-authorization'] ?? '' } }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
  });
  t.after(proxy.stop);
  intercept(
    t,
    ({ headers }, response) => headers.via !== `Basic ${btoa('jo:sesame')}` && response.writeHead(400).end(),
  );
  const env = { http_proxy: `http://jo:sesame@${proxy.host}`, no_proxy: '', NO_PROXY: '' };
  const folder = scriptProject('user', 'env > "$out/env"', { 'Build-Depends': 'proxied' });

  await mplayer(['update', BOOKWORM], { ...options, env });
  const target = await build(folder, { ...options, env });
  assert.ok(asked('Packages') > 0 && asked('proxied_5') > 0);
  assert.doesNotMatch(await fileInDeb(target.packages[0], 'usr/share/user/env'), /proxy/i);
  assert.deepEqual(misses(await build(folder, options)), []);
  const search = ['-rlF', '-e', proxy.host, '-e', 'jo:sesame', options.cache];
  assert.equal(await run('grep', search, { reject: false }), '');
});

/** Runs mplayer on a host whose resolver gives one address for every name. Both are on loopback. */
async function hostWithResolver(t, last) {
  const address = `127.53.${process.pid & 255}.${last}`;
  const socket = dgram.createSocket('udp4').on('message', (query, client) => {
    const question = query.subarray(12, query.indexOf(0, 12) + 5);
    const wantsIpv4 = question.readUInt16BE(question.length - 4) === 1;
    const header = [query[0], query[1], 0x81, 0x80, 0, 1, 0, Number(wantsIpv4), 0, 0, 0, 0];
    const record = wantsIpv4 ? [0xc0, 12, 0, 1, 0, 1, 0, 0, 0, 0, 0, 4, 127, 0, 0, last] : [];
    socket.send(Buffer.from([...header, ...question, ...record]), client.port, client.address);
  });
  await once(socket.bind(53, address), 'listening');
  t.after(() => socket.close());
  const file = join(writeFiles({ 'resolv.conf': `nameserver ${address}\n` }), 'resolv.conf');
  return afterMounting('mount --bind "$1" /etc/resolv.conf', file);
}

longTest('names resolve over a dangling resolv.conf, and two resolvers give the same layers', async (t) => {
  const digests = [];
  for (const last of [11, 12]) {
    const host = await localDebian();
    t.after(host.stop);
    await host.publish([debs.resolver]);
    const folder = scriptProject('user', 'getent hosts a.test > "$out/found"', { 'Build-Depends': 'resolver' });
    const target = await build(folder, {
      ...host.options,
      prefix: await hostWithResolver(t, last),
      args: ['--network'],
    });
    assert.match(await fileInDeb(target.packages[0], 'usr/share/user/found'), new RegExp(`^127.0.0.${last} `));
    assert.equal(step(target, 'deps').cached, false);
    digests.push(step(target, 'deps').digest);
  }
  assert.equal(digests[0], digests[1]);
});

test('when the mirror has dropped a version, the index is refreshed once; a locked build keeps its own', async (t) => {
  const locked = user('locked');
  await mplayer(['lock', locked, BOOKWORM], options);
  await debian.publish([await makeDeb('dropped', '6'), await makeDeb('locked', '6')]);
  intercept(t, undefined);
  const target = await build(user('dropped'), options);
  assert.deepEqual([await versionIn(target), asked('dropped_5'), asked('dropped_6')], ['6', 1, 1]);
  assert.equal(target.stderr.match(/so the index is refreshed/g).length, 1);
  assert.equal(await versionIn(await build(locked, { ...options, args: ['--locked'] })), '5');

  const elsewhere = await localDebian();
  t.after(elsewhere.stop);
  await elsewhere.publish([]);
  const { error } = await build(locked, { ...elsewhere.options, args: ['--locked'], status: 1 });
  assert.match(error.message, /Cannot get locked 5/);
});
