import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { execa } from 'execa';
import { makeDeb } from '../support/apt-repository.js';
import {
  BOOKWORM,
  REPO,
  build,
  configFile,
  fileInDeb,
  misses,
  mplayer,
  run,
  scratch,
  scriptProject,
  start,
  writeFiles,
} from '../support/harness.js';
import { leftoversOf, printed, processesWith, settled } from '../support/leftovers.js';
import { testInCiIf } from '../support/long.js';
import { localDebian } from '../support/small-store.js';

/** A duration for `sleep` that no other process on the machine has in its command line. */
const FOREVER = `86400.${process.pid}`;
const HANG = `echo hanging; sleep ${FOREVER}`;
const withPostinst = (name, script, files) =>
  makeDeb(name, '1', { files: { 'DEBIAN/postinst': `#!/bin/sh\n${script}\n`, ...files } });

let debian, options;
before(async () => {
  debian = await localDebian();
  options = debian.options;
  const daemon = `invoke-rc.d daemon start; setsid sleep ${FOREVER} < /dev/null > /dev/null 2>&1 &`;
  await debian.publish([
    await withPostinst('hangs', HANG),
    await withPostinst('daemon', daemon, { 'etc/init.d/daemon': '#!/bin/sh\ntouch /started\n' }),
  ]);
});
after(() => debian.stop());

const startBuild = (folder, ...args) => start(['build', folder, BOOKWORM, '--verbose', ...args], options);

async function assertNothingLeft() {
  assert.deepEqual(await leftoversOf(options.cache), []);
  assert.deepEqual(await settled(() => processesWith(FOREVER)), []);
}

const bound = writeFiles({ precious: 'intact' });
const MOMENTS = {
  base: () => [startBuild(debian.project, '--no-cache'), /Unpacking|extracting/],
  deps: () => [startBuild(scriptProject('waits', '', { 'Build-Depends': 'hangs' })), /hanging/],
  build: () => [startBuild(scriptProject('waits', HANG)), /hanging/],
  package: () => [startBuild(scriptProject('waits', 'head -c 30M /dev/urandom > "$out/f"')), /dpkg-deb: building/],
  shell: () => [
    start(['shell', '--project', debian.project, BOOKWORM, '--bind', bound, '--', 'sh', '-c', HANG], options),
    /hanging/,
  ],
};

for (const [name, begin] of Object.entries(MOMENTS)) {
  for (const signal of ['SIGINT', 'SIGKILL']) {
    testInCiIf(signal === 'SIGKILL' || name === 'build')(
      `${signal} during ${name} leaves no mount or process`,
      async () => {
        const [child, pattern] = begin();
        await printed(child, pattern);
        child.kill(signal);
        assert.equal((await child).exitCode, signal === 'SIGINT' ? 130 : undefined);
        await assertNothingLeft();
      },
    );
  }
}

test("an install script's daemon is not started, and nothing outlives the step", async () => {
  await build(
    scriptProject('served', 'test ! -e /started; echo > "$out/file"', { 'Build-Depends': 'daemon' }),
    options,
  );
  await assertNothingLeft();
});

test('two builds that need one layer make it once, and the second says what it waits for', async () => {
  const folder = scriptProject('twice', HANG);
  const first = startBuild(folder);
  await printed(first, /hanging/);
  const second = startBuild(folder);
  await printed(second, new RegExp(`waiting for process ${first.pid}, which is working on this build layer`));
  assert.equal(processesWith(FOREVER).length, 1);
  // The claim dies with its holder.
  const takenOver = printed(second, /hanging/);
  first.kill('SIGKILL');
  await takenOver;
  second.kill();
  assert.equal((await second).exitCode, 143);
});

test('builds from folders with odd names run at once', async () => {
  const folders = ['a b', 'a_b', 'ä:b'].map((name) => {
    const folder = join(scratch('odd'), name);
    fs.renameSync(scriptProject('odd', 'sleep 1; echo > "$out/file"'), folder);
    return folder;
  });
  for (const { status } of await Promise.all(folders.map((folder) => build(folder, options))))
    assert.equal(status, 'built');
});

test("a step's absolute symlinks never lead mplayer to the host's files", async () => {
  const host = writeFiles({ 'a/file': 'intact', file: 'intact' });
  const listing = () => run('find', [host, '-printf', '%p %s %m %U %T@\n']);
  const untouched = await listing();
  const links = (...paths) => paths.map((path) => `rm -rf ${path}; ln -s ${host} ${path}`).join('; ');
  const linked = await build(scriptProject('linked', links('/install_root')), { ...options, status: 1 });
  assert.equal(linked.error.code, 'nothing-installed');
  const script = `echo > "$out/file"; ${links('$1/DEBIAN', '/output', '/build', '/project/a', '/var/log')}`;
  const folder = scriptProject('linked', script, {}, { 'a/file': 'one', 'a/x.c': 'one' });
  await build(folder, { ...options, args: ['--incremental'] });
  await build(writeFiles({ 'a/x.c': 'two' }, folder), { ...options, args: ['--incremental'] });
  await build(folder, { ...options, args: ['--noclean'] });
  await mplayer(['gc'], options);
  assert.equal(await listing(), untouched);
});

/** Each write lets it take one more of the reader slots. With an argument, it takes one and stays. */
const READER = `
const root = require('lmdb').open({ path: process.argv[1], noSubdir: false, overlappingSync: false });
const held = [root.useReadTransaction()];
try {
  while (!process.argv[2] && held.length < 1000) {
    root.transactionSync(() => (root.putSync('passing', 1), root.removeSync('passing')));
    root.resetReadTxn();
    held.push(root.useReadTransaction());
  }
  console.log('reading');
} catch (error) {
  console.log('reading until', error.message);
}
setInterval(() => held, 1000);`;

test('inspect works after killed readers have taken all the room that the index has for them', async (t) => {
  const index = join(options.cache, 'mplayer/index');
  const reader = (...args) => execa(process.execPath, ['-e', READER, index, ...args], { cwd: REPO, reject: false });
  // LMDB forgets all readers when nobody has the index open.
  const holder = reader('stay');
  t.after(() => holder.kill());
  await printed(holder, /reading/);
  const greedy = reader();
  await printed(greedy, /reading.*\n/);
  greedy.kill('SIGKILL');
  assert.match((await greedy).stdout, /MDB_READERS_FULL/);
  assert.ok((await mplayer(['inspect'], options)).json.layers.length > 0);
});

test('a full disk gives an error that says so, verify passes, and the next build works', async (t) => {
  const cache = scratch('small-disk');
  const fill = `mount -t tmpfs -o size=$(($(du -sm "$0" | cut -f1) + 60))m tmpfs "$1"; cp -a "$0"/. "$1"; echo ready; cat`;
  await mplayer(['gc'], options);
  const holder = execa('unshare', ['--mount', 'sh', '-ec', fill, options.cache, cache], { reject: false });
  t.after(() => holder.stdin.end());
  await printed(holder, /ready/);
  const inside = { ...options, cache, prefix: ['nsenter', `--target=${holder.pid}`, '--mount'] };
  const { error } = await build(scriptProject('huge', 'head -c 2G /dev/zero > "$out/file"'), { ...inside, status: 1 });
  assert.equal(error.code, 'disk-full');
  assert.equal((await mplayer(['verify'], inside)).json.ok, true);
  const { packages } = await build(scriptProject('small', 'echo fits > "$out/file"'), inside);
  assert.equal(await fileInDeb(packages[0], 'usr/share/small/file'), 'fits\n');
});

test('clearcache during a build spares what the build uses', async () => {
  const folder = scriptProject('spared', `${HANG} || :; gcc --version > "$out/file"`);
  const child = startBuild(folder);
  await printed(child, /hanging/);
  await mplayer(['clearcache', '--all'], options);
  process.kill(processesWith(FOREVER)[0]);
  assert.equal((await child).exitCode, 0);
  assert.deepEqual(misses(await build(folder, options)), []);
});

test('after all this, clearcache empties the store and the bound folder is intact', async () => {
  await mplayer(['clearcache', '--all'], { ...options, config: configFile('') });
  for (const part of ['trees', 'leases']) assert.deepEqual(fs.readdirSync(join(options.cache, 'mplayer', part)), []);
  assert.equal(fs.readFileSync(join(bound, 'precious'), 'utf8'), 'intact');
});
