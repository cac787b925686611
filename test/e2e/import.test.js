import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { before, test } from 'node:test';
import { configFile, mplayer, run, scratch, start, writeFiles } from '../support/harness.js';
import { serve } from '../support/loopback.js';
import {
  PASSWORD,
  USER,
  certificate,
  dockerLogin,
  loginEnv,
  startRegistry,
  startRelay,
  tokenService,
} from '../support/registry.js';

const TINY = 'tiny/1.0/amd64';
const cache = scratch('cache');
let root, layout, digest;

const importing = (source, options) => mplayer(['import', TINY, source], { cache, ...options });
const digestOf = async (source, options) => (await importing(source, options)).json.digest;
const refusal = async (source, options) => (await importing(source, { status: 1, ...options })).json.error;
const skopeo = (...args) => run('skopeo', ['--insecure-policy', ...args]);

async function tarOf(folder, name, ...args) {
  const file = join(scratch('tar'), name);
  await run('tar', ['-C', folder, '-caf', file, ...args]);
  return file;
}

/** A root like Alpine's in what matters: no bash, no package manager that mplayer knows, an absolute /bin/sh. */
before(async () => {
  root = writeFiles(
    { 'etc/os-release': 'ID=tiny\n', 'usr/share/old/file': 'old', 'var/log/lastlog': '' },
    scratch('root'),
  );
  for (const path of ['/bin/dash', '/usr/bin/env', ...(await run('ldd', ['/bin/dash'])).match(/\/\S+/g)]) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    fs.copyFileSync(path, join(root, path));
  }
  fs.symlinkSync('/bin/dash', join(root, 'bin/sh'));
  fs.truncateSync(join(root, 'var/log/lastlog'), 3 << 20);
  fs.appendFileSync(join(root, 'var/log/lastlog'), 'end');
  await run('find', [root, '-exec', 'touch', '-h', '-d', '@1700000000', '{}', '+']);
  layout = join(scratch('layout'), 'image');
  await run('umoci', ['init', '--layout', layout]);
  await run('umoci', ['new', '--image', `${layout}:one`]);
  await run('umoci', ['raw', 'add-layer', '--image', `${layout}:one`, await tarOf(root, 'layer.tar', '.')]);
  digest = await digestOf(root);
});

test('an imported root gives a shell in a distribution that mplayer does not know', async () => {
  const command = ['/bin/sh', '-c', '. /etc/os-release; echo $ID'];
  const { stdout, stderr } = await start(['shell', join(scratch(), 'root'), TINY, '--', ...command], { cache });
  assert.equal(stdout, 'tiny', stderr);
  await mplayer(['gc'], { cache });
  assert.deepEqual(
    (await mplayer(['inspect', TINY], { cache })).json.layers.map((layer) => layer.digest),
    [digest],
  );
});

test('every packing of one root gives the same layer', async () => {
  const [oci, docker] = [join(scratch(), 'oci.tar'), join(scratch(), 'docker.tar')];
  await skopeo('copy', '--dest-compress-format=zstd', `oci:${layout}:one`, `oci-archive:${oci}`);
  await skopeo('copy', `oci:${layout}:one`, `docker-archive:${docker}`);
  const sources = [
    await tarOf(root, 'root.tar.gz', '.'),
    await tarOf(root, 'root.tar.xz', '--sparse', '--format=gnu', '.'),
    await tarOf(root, 'root.tar.zst', '--sparse', '--format=posix', '.'),
    await tarOf(root, 'root.tar.bz2', '--transform=s,^[.],root.x86_64,S', '.'),
    layout,
    `oci:${layout}:one`,
    oci,
    docker,
  ];
  for (const source of sources) assert.equal(await digestOf(source), digest, source);
});

test("an image's layers are merged, deletions included", async () => {
  const image = join(scratch(), 'image');
  fs.cpSync(layout, image, { recursive: true });
  const change = writeFiles({ 'usr/share/.wh.old': '', 'var/.wh..wh..opq': '', 'var/new': 'new' });
  await run('umoci', [
    'raw',
    'add-layer',
    '--image',
    `${image}:one`,
    '--tag',
    'two',
    await tarOf(change, 'layer.tar', '.'),
  ]);
  assert.match((await refusal(image)).hint, /one, two/);
  await importing(`${image}:two`);
  const output = join(scratch(), 'root');
  await mplayer(['export', TINY, '--format', 'dir', '-o', output], { cache });
  assert.deepEqual(
    ['usr/share', 'var'].map((path) => fs.readdirSync(join(output, path))),
    [[], ['new']],
  );
});

test('what is not a whole root of that architecture is refused, and the base stays', async () => {
  await importing(root);
  const cutShort = async (name) => {
    const file = await tarOf(root, name, '.');
    fs.truncateSync(file, 50_000);
    return file;
  };
  for (const [source, words] of [
    [await cutShort('root.tar'), /cut short/],
    [await cutShort('root.tar.gz'), /damaged/],
    [await cutShort('root.tar.zst'), /damaged/],
    [join(writeFiles({ text: 'words\n'.repeat(200) }), 'text'), /not a tar/],
    [writeFiles({ 'src/main.c': '' }), /not a root/],
  ]) {
    const { message } = await refusal(source);
    assert.match(message, words);
    assert.ok(message.includes(source), message);
  }
  assert.match((await refusal(join(root, 'missing.tar'), { status: 2 })).message, /is no file, folder or OCI layout/);
  for (const source of [root, layout])
    assert.match(
      (await mplayer(['import', 'tiny/1.0/arm64', source], { cache, status: 1 })).json.error.message,
      /amd64/,
    );
  const { json } = await mplayer(['export', TINY, '--format', 'tar', '-o', join(scratch(), 'root.tar')], { cache });
  assert.equal(json.layers[0].digest, digest);
});

test('a registry with TLS and tokens is reached with each kind of login', async (t) => {
  const tls = await certificate();
  const token = await tokenService(tls);
  const registry = await startRegistry({ tls, token });
  t.after(() => Promise.all([token.stop(), registry.stop()]));
  const { host } = registry;
  const image = `${host}/team/tiny:1`;
  await skopeo(
    'copy',
    '--format=v2s2',
    '--dest-tls-verify=false',
    `--dest-creds=${USER}:${PASSWORD}`,
    `oci:${layout}:one`,
    `docker://${image}`,
  );
  const auth = btoa(`${USER}:${PASSWORD}`);
  const helper = `#!/bin/sh\n[ "$1 $(cat)" = "get ${host}" ] && echo '{"Username":"${USER}","Secret":"${PASSWORD}"}'\n`;
  const docker = (config) => ({ '.docker/config.json': JSON.stringify(config), 'bin/docker-credential-tests': helper });
  const logins = [
    docker({ auths: { [`https://${host}/v1/`]: { auth } } }),
    docker({ auths: { [host]: { identitytoken: PASSWORD } } }),
    docker({ auths: { [host]: {} }, credsStore: 'tests' }),
    docker({ credHelpers: { [host]: 'tests' }, credsStore: 'absent' }),
    {
      'run/containers/auth.json': JSON.stringify({
        auths: { [host]: { auth: btoa('a:b') }, [`${host}/team`]: { auth } },
      }),
    },
  ];
  const trusting = (env) => ({ env: { ...env, SSL_CERT_FILE: tls.file } });
  for (const files of logins) assert.equal(await digestOf(image, trusting(loginEnv(files))), digest);

  assert.match((await refusal(image, { env: dockerLogin(host) })).message, /self.signed certificate/);
  assert.match((await refusal(image, trusting(dockerLogin(host, 'wrong')))).message, /refused the login/);
  assert.match((await refusal(image, trusting(loginEnv()))).message, /wants a login, and there is none/);
  assert.match((await refusal(`${image}x`, trusting(dockerLogin(host)))).message, /has no image 1x/);
  const broken = loginEnv({ '.docker/config.json': `{"auths": ${PASSWORD}` });
  const { message } = await refusal(image, trusting(broken));
  assert.match(message, /config\.json is not valid JSON/);
  assert.ok(!message.includes(PASSWORD));
});

test('a login follows no redirect, TLS is not dropped when asked for, and a crawl is given up', async (t) => {
  const registry = await startRegistry({ password: true });
  const relay = await startRelay(registry);
  const [seen, bodies] = [[], []];
  const storage = await serve((request, response) => {
    seen.push(request.headers.authorization);
    response.end(bodies[request.url.slice(1)]);
  });
  t.after(() => Promise.all([registry, relay, storage].map((server) => server.stop())));
  await skopeo(
    'copy',
    '--dest-tls-verify=false',
    `--dest-creds=${USER}:${PASSWORD}`,
    `oci:${layout}:one`,
    `docker://${registry.host}/tiny`,
  );
  relay.meddle = async (request, answer, response) => {
    if (!request.url.includes('/blobs/')) return false;
    const place = bodies.push(Buffer.concat(await answer.toArray())) - 1;
    return response.writeHead(307, { location: `http://${storage.host}/${place}` }).end();
  };
  const env = dockerLogin(relay.host);
  assert.equal(await digestOf(`${relay.host}/tiny`, { env }), digest);
  assert.deepEqual(seen, [undefined, undefined]);
  assert.match((await refusal(`https://${relay.host}/tiny`, { env })).message, /does not speak TLS/);

  relay.meddle = (request, answer, response) => {
    const timer = setInterval(() => response.write(' '), 50);
    return response.on('close', () => clearInterval(timer));
  };
  const { message } = await refusal(`${relay.host}/tiny`, {
    env: dockerLogin(relay.host),
    config: configFile('download_timeout: 1s'),
  });
  assert.match(message, /slower than|no answer/);
});

test('targets lists the configured triplets as a job matrix', async () => {
  const config = configFile('distro: debian trixie amd64\ndistro: ubuntu noble aarch64');
  assert.deepEqual((await mplayer(['targets'], { config })).json, {
    targets: [
      {
        triplet: 'debian trixie amd64',
        id: 'debian-trixie-amd64',
        type: 'debian',
        release: 'trixie',
        architecture: 'amd64',
      },
      {
        triplet: 'ubuntu noble arm64',
        id: 'ubuntu-noble-arm64',
        type: 'ubuntu',
        release: 'noble',
        architecture: 'arm64',
      },
    ],
  });
});
