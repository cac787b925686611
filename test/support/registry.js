// Debian's docker-registry on loopback, and a relay in front of it that misbehaves on request.
import { createSign, randomUUID, X509Certificate } from 'node:crypto';
import fs from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { execa } from 'execa';
import { run, scratch, writeFiles } from './harness.js';
import { serve } from './loopback.js';

export const USER = 'builder';
export const PASSWORD = 'pass:w0rd-of-the-tests';

/** A self-signed certificate for 127.0.0.1. */
export async function certificate() {
  const [key, file] = ['key.pem', 'certificate.pem'].map((name) => join(scratch('tls'), name));
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=tests -addext subjectAltName=IP:127.0.0.1';
  await run('openssl', [...request.split(' '), '-keyout', key, '-out', file]);
  return { key, file };
}

/** Options: `storage` (a folder), `password` (true), `tls` (a certificate), and `token` (from `tokenService`). */
export async function startRegistry({ storage = scratch('registry'), password, tls, token } = {}) {
  const folder = scratch('registry-config');
  const config = {
    version: '0.1',
    log: { level: 'info', accesslog: { disabled: true } },
    storage: { filesystem: { rootdirectory: storage } },
    http: { addr: '127.0.0.1:0', secret: 'tests', relativeurls: true },
  };
  if (tls) config.http.tls = { certificate: tls.file, key: tls.key };
  if (token) config.auth = { token: token.settings };
  if (password) {
    await run('htpasswd', ['-Bbc', join(folder, 'htpasswd'), USER, PASSWORD]);
    config.auth = { htpasswd: { realm: 'tests', path: join(folder, 'htpasswd') } };
  }
  fs.writeFileSync(join(folder, 'config.yml'), JSON.stringify(config));
  const server = execa('docker-registry', ['serve', join(folder, 'config.yml')], { reject: false });
  const host = await new Promise((resolve, reject) => {
    server.stderr.on('data', (chunk) => {
      const address = /listening on ([\d.]+:\d+)/.exec(chunk)?.[1];
      if (address) resolve(address);
    });
    server.then(({ stderr, shortMessage }) => reject(new Error(`docker-registry ended: ${stderr || shortMessage}`)));
  });
  return { host, storage, stop: () => (server.kill(), server) };
}

/** Grants what is asked to USER's password, or to PASSWORD as an identity token. Others get no rights. */
export async function tokenService({ key, file }) {
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const x5c = [new X509Certificate(fs.readFileSync(file)).raw.toString('base64')];
  const server = await serve(async (request, response) => {
    const form = Buffer.concat(await request.toArray()).toString();
    const query = form ? new URLSearchParams(form) : new URL(request.url, 'http://any').searchParams;
    const { authorization } = request.headers;
    const known = authorization === `Basic ${btoa(`${USER}:${PASSWORD}`)}` || query.get('refresh_token') === PASSWORD;
    if (authorization && !known) return response.writeHead(401).end(authorization);
    const access = (known ? query.getAll('scope') : []).map((scope) => {
      const [type, name, actions] = scope.split(':');
      return { type, name, actions: actions.split(',') };
    });
    const now = Math.floor(Date.now() / 1000);
    const claims = {
      iss: 'tests',
      aud: query.get('service'),
      exp: now + 3600,
      nbf: now - 60,
      jti: randomUUID(),
      access,
    };
    const signed = `${encode({ typ: 'JWT', alg: 'RS256', x5c })}.${encode(claims)}`;
    const token = `${signed}.${createSign('sha256').update(signed).sign(fs.readFileSync(key), 'base64url')}`;
    response.end(JSON.stringify(form ? { access_token: token } : { token }));
  });
  const settings = { realm: `http://${server.host}/token`, service: 'registry', issuer: 'tests', rootcertbundle: file };
  return { ...server, settings };
}

/**
 * Passes requests on to a registry, and lists them in `requests`. `relay.meddle(request, answer, response)` may send
 * the response itself, and then returns true.
 */
export async function startRelay(registry) {
  const relay = { requests: [], meddle: undefined };
  const server = await serve((request, response) => {
    const { method, url, headers } = request;
    const onward = http.request(`http://${registry.host}${url}`, { method, headers, agent: false }, async (answer) => {
      const bytes = Number((method === 'GET' ? answer.headers : headers)['content-length'] ?? 0);
      relay.requests.push({ method, url, bytes });
      if (!(await relay.meddle?.(request, answer, response)))
        answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    });
    request.pipe(onward).on('error', () => response.destroy());
  });
  return Object.assign(relay, server);
}

/** Variables under which the only logins are those in `files`, by their paths from the home folder. */
export function loginEnv(files = {}) {
  const home = writeFiles(files, scratch('home'));
  const unset = { REGISTRY_AUTH_FILE: '', DOCKER_CONFIG: '', XDG_CONFIG_HOME: '' };
  return { ...unset, HOME: home, XDG_RUNTIME_DIR: join(home, 'run'), PATH: `${home}/bin:${process.env.PATH}` };
}

export function dockerLogin(host, password = PASSWORD) {
  return loginEnv({
    '.docker/config.json': JSON.stringify({ auths: { [host]: { auth: btoa(`${USER}:${password}`) } } }),
  });
}
