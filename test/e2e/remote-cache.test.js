import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import {
  BOOKWORM,
  build,
  configFile,
  control,
  copyOfSharedStore,
  fileInDeb,
  misses,
  mplayer,
  run,
  scratch,
  scriptProject,
  step,
  writeFiles,
} from '../support/harness.js';
import { longTest } from '../support/long.js';
import { serve } from '../support/loopback.js';
import { PASSWORD, USER, dockerLogin, loginEnv, startRegistry, startRelay } from '../support/registry.js';

let open, locked, relay, REF;
/** One store pushes. The other starts empty, and keeps what it has pulled from test to test. */
let pusher, puller;
let project, pushed;

const bytesOf = (target) => fs.readFileSync(target.packages[0]);
const warnings = ({ stderr }) => stderr.split('\n').filter((line) => line.includes('warning:'));
const moved = (method) => relay.requests.filter((one) => one.method === method && one.url.includes('/blobs/'));
const smallProject = () => scriptProject('small', 'cp multipackager.sh $out; seq 20000 > $out/numbers');
const push = (folder, args = [], options = {}) =>
  build(folder, { cache: pusher, args: ['--cache-to', REF, ...args], ...options });
const pull = (folder, args = [], options = {}) =>
  build(folder, { cache: puller, args: ['--cache-from', REF, ...args], ...options });

async function entryOf({ key }) {
  const headers = { accept: 'application/vnd.oci.image.manifest.v1+json' };
  const response = await fetch(`http://${open.host}/v2/team/cache/manifests/key-${key}`, { headers });
  return response.ok ? response.json() : undefined;
}

before(async () => {
  open = await startRegistry();
  locked = await startRegistry({ storage: open.storage, password: true });
  relay = await startRelay(open);
  REF = `${relay.host}/team/cache`;
  await build(smallProject());
  [pusher, puller] = [await copyOfSharedStore(), scratch('empty')];
  // The empty store will fetch the mirror's present index, and the shared store's may be older.
  await mplayer(['update', ...BOOKWORM.split('/')], { cache: pusher });
  // The second dependency comes later, so the pusher has the two in layers of their own.
  project = scriptProject(
    'shared',
    'cp /usr/include/lz4.h note $out',
    { 'Build-Depends': 'liblz4-dev' },
    { note: 'one' },
  );
  await build(project, { cache: pusher });
  writeFiles({ 'debian/control': control('shared', { 'Build-Depends': 'liblz4-dev, libyaml-dev' }) }, project);
});
afterEach(() => Object.assign(relay, { requests: [], meddle: undefined }));
after(() => Promise.all([open, locked, relay].map((server) => server?.stop())));

test('a build pushes every layer but the source', async () => {
  pushed = await push(project);
  assert.deepEqual(warnings(pushed), []);
  assert.equal(pushed.steps.filter(({ name }) => name === 'deps').length, 2);
  for (const one of pushed.steps) assert.equal(Boolean(await entryOf(one)), one.name !== 'source', one.name);
});

test('nothing is uploaded twice', async () => {
  await push(project);
  assert.deepEqual(
    relay.requests.filter(({ method }) => method !== 'HEAD'),
    [],
  );
});

test('an empty store gets the same bytes, and downloads the package alone', async () => {
  const target = await pull(project);
  assert.deepEqual(warnings(target), []);
  assert.deepEqual(misses(target), ['source']);
  assert.deepEqual(bytesOf(target), bytesOf(pushed));
  assert.equal(step(target, 'base').from, REF);
  const { json } = await mplayer(['inspect'], { cache: puller });
  assert.deepEqual(
    json.layers.filter(({ name }) => ['base', 'toolchain', 'deps', 'build'].includes(name)),
    [],
  );
  assert.ok(moved('GET').reduce((sum, { bytes }) => sum + bytes, 0) < 1 << 20);

  relay.requests = [];
  await mplayer(['gc'], { cache: puller });
  await mplayer(['verify'], { cache: puller });
  assert.equal((await pull(project)).status, 'cached');
  assert.equal((await build(project, { cache: puller })).status, 'cached');
  const prediction = await mplayer(['inspect', BOOKWORM, '--project', project], { cache: puller });
  assert.equal(prediction.json.targets[0].status, 'cached');
  assert.deepEqual(relay.requests, []);
});

test('after an edit it builds on pulled layers, with no bootstrap and no install', async () => {
  writeFiles({ note: 'two' }, project);
  const prediction = await mplayer(['inspect', BOOKWORM, '--project', project], { cache: puller });
  assert.ok(misses(prediction.json.targets[0]).includes('base'));
  const target = await pull(project);
  assert.deepEqual(misses(target), ['source', 'build', 'package']);
  assert.doesNotMatch(target.stderr, /downloading|warning/);
  assert.equal(await fileInDeb(target.packages[0], 'usr/share/shared/note'), 'two');
  assert.deepEqual(bytesOf(target), bytesOf(await build(project, { cache: pusher })));
  await mplayer(['gc'], { cache: puller });
  await mplayer(['verify'], { cache: puller });
  assert.equal((await build(project, { cache: puller, args: ['--offline'] })).status, 'cached');
});

test('what is compiled for this processor is not pushed, whether the files or only the log show it', async () => {
  for (const script of ['echo -march=native > $out/flags', 'echo gcc -march=$(echo native) | tee $out/flags']) {
    const folder = scriptProject('native', script);
    await push(folder);
    const again = await push(folder);
    assert.equal(again.status, 'cached');
    assert.match(again.stderr, /stays out of remote caches/);
    for (const name of ['build', 'package']) assert.equal(await entryOf(step(again, name)), undefined, name);
  }
});

longTest('two pushes of the same new layers at once both succeed', async () => {
  const folder = smallProject();
  await build(folder, { cache: pusher });
  // Neither may start its uploads before the other has found the layers missing too.
  const held = [];
  relay.meddle = async (request) => {
    if (request.method !== 'HEAD' || !request.url.includes('/blobs/') || held.length >= 4) return;
    await new Promise((release) => held.push(release) === 4 && held.forEach((one) => one()));
  };
  const config = configFile('download_timeout: 5m');
  const both = await Promise.all([push(folder, [], { config }), push(folder, [], { config })]);
  assert.deepEqual(both.flatMap(warnings), []);
  const target = await pull(folder);
  assert.deepEqual([misses(target), bytesOf(target)], [['source'], bytesOf(both[0])]);
});

test('a password is taken from the login, and reaches no output and no file of the store', async () => {
  const [folder, reference, env] = [smallProject(), `${locked.host}/team/cache`, dockerLogin(locked.host)];
  const config = configFile(`remote_cache: ${reference}`);
  const first = await build(folder, { cache: pusher, config, env, args: ['--verbose'] });
  const second = await build(folder, { cache: puller, config, env, args: ['--verbose'] });
  assert.deepEqual(misses(second), ['source']);
  assert.deepEqual(bytesOf(second), bytesOf(first));
  const secrets = [PASSWORD, btoa(`${USER}:${PASSWORD}`)];
  for (const secret of secrets) assert.ok(!JSON.stringify([first, second]).includes(secret));
  const places = ['index', 'blobs'].map((name) => join(puller, 'mplayer', name));
  assert.equal(await run('grep', ['-rlF', '-e', secrets[0], '-e', secrets[1], ...places], { reject: false }), '');
});

test('a wrong password, or none, gives one warning and a local build', async () => {
  const config = configFile(`remote_cache: ${locked.host}/team/cache`);
  for (const [env, words] of [
    [dockerLogin(locked.host, 'wrong-secret'), /refused the login from .*config\.json.*docker login/],
    [loginEnv(), /wants a login, and there is none/],
  ]) {
    const target = await build(smallProject(), { cache: puller, config, env });
    assert.equal(target.status, 'built');
    assert.equal(warnings(target).length, 1);
    assert.match(warnings(target)[0], words);
    assert.doesNotMatch(target.stderr, /wrong-secret/);
  }
});

/** Pushes a new project, and pulls it while `meddle` answers for its package's blob. */
async function pullWith(meddle, options) {
  const folder = smallProject();
  const first = await push(folder);
  const { digest } = (await entryOf(step(first, 'package'))).layers[0];
  relay.meddle = async (request, answer, response) =>
    request.url.endsWith(digest) && meddle(Buffer.concat(await answer.toArray()), response) !== false;
  const second = await pull(folder, [], options);
  assert.deepEqual(bytesOf(second), bytesOf(first));
  return second;
}

function cut(bytes, response) {
  response.writeHead(200, { 'content-length': bytes.length }).write(bytes.subarray(0, 100), () => response.destroy());
}

test('a corrupted blob is refused, and its layer alone is made here', async () => {
  const target = await pullWith((bytes, response) => response.end(bytes.fill(7, 200, 204)));
  assert.match(warnings(target).join(), /does not match its digest/);
  assert.deepEqual(misses(target), ['package']);
});

test('a connection that is cut once is tried again', async () => {
  let cuts = 0;
  const target = await pullWith((bytes, response) => (cuts++ === 0 ? cut(bytes, response) : response.end(bytes)));
  assert.deepEqual([cuts, warnings(target), misses(target)], [2, [], ['source']]);
});

longTest('a connection that is always cut gives a warning and a local build', async () => {
  const target = await pullWith(cut);
  assert.equal(warnings(target).length, 1);
  assert.match(warnings(target)[0], /connection was cut/);
  assert.deepEqual(misses(target), ['build', 'package']);
});

longTest('a registry that is down, silent or not a registry gives a warning and a local build', async (t) => {
  const [down, silent, other] = await Promise.all([
    serve(() => {}),
    serve(() => {}),
    serve((_, response) => response.end('<html>')),
  ]);
  t.after(() => [silent, other].forEach((server) => server.stop()));
  down.stop();
  const args = [down, silent, other].flatMap(({ host }) => ['--cache-from', `${host}/cache`]);
  const target = await build(smallProject(), { cache: puller, args, config: configFile('download_timeout: 3s') });
  assert.equal(target.status, 'built');
  for (const words of [/ECONNREFUSED/, /no answer for 3 s/, /not a JSON object/]) assert.match(target.stderr, words);
});

test('incremental results are not pushed', async () => {
  const makefile = `# ${scratch()}\nall:\n\tdate +%N > made\ninstall:\n\tinstall -D made $(DESTDIR)/usr/share/made\n`;
  const target = await push(writeFiles({ 'debian/control': control('made'), Makefile: makefile }), ['--incremental']);
  assert.ok(await entryOf(step(target, 'toolchain')));
  for (const name of ['build', 'package']) assert.equal(await entryOf(step(target, name)), undefined, name);
});

test('--offline, read-only and a cached build leave the registry alone', async () => {
  const folder = smallProject();
  await build(folder, { cache: puller, config: configFile(`remote_cache: ${REF}`), args: ['--offline'] });
  await build(folder, { cache: puller, config: configFile(`remote_cache: ${REF}`) });
  assert.deepEqual(relay.requests, []);
  await build(smallProject(), { cache: puller, config: configFile(`remote_cache: ${REF} read-only`) });
  assert.deepEqual(new Set(relay.requests.map(({ method }) => method)), new Set(['GET']));
});

longTest('a lock file pins the digests of the layers that are pulled', async () => {
  const folder = scriptProject('pinned', 'touch $out/file', { 'Build-Depends': 'libdeflate-dev' });
  await mplayer(['lock', folder, BOOKWORM], { cache: pusher });
  const { digest } = step(await push(folder), 'deps');
  const lock = fs.readFileSync(join(folder, 'mplayer.lock'), 'utf8');
  assert.ok(lock.includes(digest));
  writeFiles({ 'mplayer.lock': lock.replace(digest, `sha256:${'0'.repeat(64)}`) }, folder);
  const target = await pull(folder, ['--locked']);
  assert.match(target.stderr, /has another deps layer than the lock file names/);
  assert.equal(step(target, 'deps').cached, false);
});

longTest('an oci: folder inside the project is a cache too, and is no part of the source', async () => {
  const folder = smallProject();
  const layout = join(folder, '.cache/mplayer');
  const args = ['--cache-from', `oci:${layout}`, '--cache-to', `oci:${layout}`];
  const first = await build(folder, { cache: pusher, args });
  const image = `oci:${layout}:key-${step(first, 'package').key}`;
  assert.deepEqual(JSON.parse(await run('skopeo', ['inspect', '--config', image])).rootfs.diff_ids, [
    step(first, 'package').digest,
  ]);

  // Unlike a registry, a folder lets a push repair a damaged blob.
  const { digest } = JSON.parse(await run('skopeo', ['inspect', '--raw', image])).layers[0];
  const blob = join(layout, 'blobs', ...digest.split(':'));
  const sound = fs.readFileSync(blob);
  fs.writeFileSync(blob, Buffer.alloc(sound.length));
  const second = await build(folder, { cache: puller, args: [...args, '--offline'] });
  assert.equal(step(second, 'build').from, `oci:${layout}`);
  assert.deepEqual([misses(second), bytesOf(second)], [['package'], bytesOf(first)]);
  assert.deepEqual(fs.readFileSync(blob), sound);

  const prune = async (...more) => (await mplayer(['gc', '--cache', `oci:${layout}`, ...more])).json;
  assert.deepEqual((await prune('--older-than', '1d')).dropped, []);
  const { dropped, keptBytes } = await prune('--max-size', '1M');
  assert.ok(dropped.includes(`key-${step(first, 'base').key}`) && keptBytes <= 1 << 20);
  assert.ok(parseInt(await run('du', ['-sb', layout])) < 1.1 * 2 ** 20);
});

test('an oci: folder that is no layout stays in the source, and is not written to', async () => {
  const folder = scriptProject('mistyped', 'cp data/* $out', {}, { 'data/index.json': '{}' });
  const reference = `oci:${folder}/data`;
  for (const option of ['--cache-from', '--cache-to']) {
    const target = await build(folder, { cache: pusher, args: [option, reference] });
    assert.match(warnings(target).join(), /is not an OCI layout/);
    assert.equal(await fileInDeb(target.packages[0], 'usr/share/mistyped/index.json'), '{}');
  }
  const { json } = await mplayer(['gc', '--cache', reference], { status: 1 });
  assert.match(json.error.message, /^Cannot prune oci:.* not an OCI layout/);
  assert.deepEqual(fs.readdirSync(join(folder, 'data')), ['index.json']);
});

test('a bad reference is refused before any work, without repeating a password', async () => {
  for (const [reference, words] of [
    ['cache', /neither a registry's repository nor a layout/],
    [`${REF}:latest`, /cannot be given one/],
    [`me:hunter2@${REF}`, /cannot hold a login/],
  ]) {
    const { json, stderr } = await mplayer(['build', project, BOOKWORM, '--cache-to', reference], { status: 2 });
    assert.match(json.error.message, words);
    assert.doesNotMatch(stderr, /hunter2/);
  }
});
