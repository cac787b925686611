import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { Store } from '../../store/store.ts';
import {
  BOOKWORM,
  NO_NETWORK,
  afterMounting,
  build,
  configFile,
  misses,
  mplayer,
  run,
  scratch,
  scriptProject,
  start,
  step,
  without,
  writeFiles,
} from '../support/harness.js';
import { longTest } from '../support/long.js';
import { smallStore } from '../support/small-store.js';
import { shellIn } from '../support/trees.js';

let cache, folder;
const json = async (args, more) => (await mplayer(args, { cache, ...more })).json;
const du = async () => parseInt(await run('du', ['-sB1', join(cache, 'mplayer')]));
const treeOf = ({ digest }) => join(cache, 'mplayer/trees', digest.slice('sha256:'.length));
const bulky = (name) =>
  scriptProject(
    name,
    'echo building; cp a b c "$out"; (head -c 1M /dev/urandom; head -c 15M /dev/zero) > "$out/bulk"',
    {},
    { a: '1', b: '1', c: '1' },
  );

before(async () => {
  ({ cache } = await smallStore());
  folder = bulky('cycle');
});

test('inspect lists the layers with their users, and totals that agree with du', async () => {
  const target = await build(folder, { cache });
  const { layers, totals } = await json(['inspect']);
  for (const { key } of target.steps) assert.ok(layers.find((layer) => layer.key === key).projects.includes(folder));
  assert.ok(layers.find(({ name }) => name === 'base').packages > 50);
  assert.ok(Math.abs(totals.bytes - (await du())) < 64 * 1024);
  const { stdout } = await start(['inspect', step(target, 'build').digest.slice(7, 19)], { cache });
  assert.match(stdout, /"step": "build"[^]*\nbuilding$/m);
});

test("gc frees an older build, and keeps each project's last", async () => {
  await build(writeFiles({ a: '2' }, folder), { cache });
  const before = await du();
  const planned = await json(['gc', '--dry-run']);
  assert.ok((await du()) >= before);
  const done = await json(['gc']);
  assert.deepEqual([planned.removedLayers, done.removedLayers], [3, 3]);
  assert.ok(done.freedBytes > 16 * 2 ** 20 && Math.abs(before - (await du()) - done.freedBytes) < 256 * 1024);
  assert.deepEqual(misses(await build(folder, { cache, args: ['--offline'] })), []);
});

test('verify names each kind of damage, and after --repair the next build remakes the layer', async () => {
  const damaged = step(await build(folder, { cache }), 'build');
  const script = 'cd install_root/usr/share/cycle; printf x > a; touch -r b a; rm c; chmod 600 b';
  await shellIn(treeOf(damaged), script);
  const orphan = join(cache, 'mplayer/trees', 'f'.repeat(64));
  fs.mkdirSync(orphan);
  const { problems, orphans } = await json(['verify'], { status: 1 });
  const found = Object.fromEntries(problems[0].files.map(({ path, how }) => [path.split('/').at(-1), String(how)]));
  assert.deepEqual([found.a, found.b, found.c, orphans], ['content', 'mode', 'removed', [orphan]]);
  await json(['verify', '--repair']);
  assert.ok(!fs.existsSync(orphan));
  assert.equal(misses(await build(folder, { cache }))[0], 'build');
});

test('cache_limit drops the least recently used project after a build', async () => {
  await json(['gc']);
  const config = configFile(`cache_limit: ${Math.ceil((await du()) / 2 ** 20) + 4}M`);
  const other = bulky('other');
  await build(other, { cache, config });
  const users = (await json(['inspect'])).layers.flatMap(({ projects }) => projects);
  assert.deepEqual([users.includes(other), users.includes(folder)], [true, false]);
});

test('clearcache drops one triplet and spares the others, and leaves nothing of it', async () => {
  assert.equal((await json(['clearcache', 'debian', 'trixie', 'amd64'])).removedLayers, 0);
  assert.equal((await json(['gc', '--older-than', '1h'])).removedLayers, 0);
  assert.ok((await json(['clearcache', BOOKWORM])).freedBytes > 100 * 2 ** 20);
  assert.deepEqual((await json(['inspect'])).layers, []);
  for (const part of ['trees', 'blobs', 'leases', 'workspaces'])
    assert.deepEqual(fs.readdirSync(join(cache, 'mplayer', part)), []);
});

const INDEX_DAMAGE = {
  missing: 'rm data.mdb',
  'cut short': 'truncate -s 9000 data.mdb',
  overwritten: 'yes | head -c 65536 > data.mdb',
  'damaged past its header':
    'yes | head -c $(($(stat -c %s data.mdb) - 8192)) | dd of=data.mdb bs=4096 seek=2 conv=notrunc 2>&1',
};

for (const [title, script] of Object.entries(INDEX_DAMAGE)) {
  test(`an index that is ${title} gives a clear error and a way back`, async () => {
    const own = { cache: scratch('cache') };
    await json(['gc'], own);
    await shellIn(join(own.cache, 'mplayer/index'), script);
    const { error } = await json(['inspect'], { ...own, status: 1 });
    assert.deepEqual([error.code, /verify --repair/.test(error.hint)], ['index-damaged', true]);
    await json(['verify', '--repair'], own);
    assert.deepEqual((await json(['inspect'], own)).layers, []);
  });
}

const UNFIT = {
  OverlayFS: 'mkdir l u w; mount -t overlay -o lowerdir=l,upperdir=u,workdir=w overlay store',
  'no extended attributes': 'mount -t ramfs ramfs store',
};

for (const [reason, mount] of Object.entries(UNFIT)) {
  test(`a store is refused before any download: ${reason}`, async () => {
    const cwd = scratch('unfit');
    const prefix = [...NO_NETWORK, ...afterMounting(`mkdir store; ${mount}`)];
    const { error } = await json(['build', folder, BOOKWORM], { cache: join(cwd, 'store'), cwd, prefix, status: 1 });
    assert.ok(error.message.includes(reason), error.message);
  });
}

test('doctor passes here, and names a missing tool with its package', async () => {
  assert.equal((await json(['doctor'])).ok, true);
  const options = { prefix: without('systemd-nspawn'), status: 1 };
  assert.match(
    (await json(['doctor'], options)).checks.find(({ status }) => status === 'failed').hint,
    /systemd-container/,
  );
  assert.equal((await json(['build', folder, BOOKWORM], options)).error.code, 'missing-tool');
});

longTest('no damaged page of the index crashes a command', async () => {
  const own = { cache: scratch('cache') };
  const store = await Store.open(own.cache);
  store.transaction(() => {
    for (let n = 0; n < 300; n++) store.putRef(`ref/${n}`, { holds: [], usedAt: n, data: {} });
  });
  await store.close();
  const file = join(own.cache, 'mplayer/index/data.mdb');
  const intact = fs.readFileSync(file);
  const statuses = new Set();
  for (let page = 2; page < intact.length / 4096; page++) {
    // The page keeps its header, so LMDB trusts the rest.
    fs.writeFileSync(file, Buffer.from(intact).fill(0x7f, page * 4096 + 24, (page + 1) * 4096));
    const { exitCode, stderr } = await start(['inspect'], own);
    if (exitCode !== 0) assert.match(stderr, /verify --repair/);
    statuses.add(exitCode);
  }
  assert.deepEqual([...statuses].sort(), [0, 1]);
});
