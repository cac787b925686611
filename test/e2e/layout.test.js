import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import {
  NO_NETWORK,
  REPO,
  build,
  control,
  fileInDeb,
  misses,
  run,
  scratch,
  scriptProject,
  start,
  writeFiles,
} from '../support/harness.js';
import { installAndRun, upstreamProject } from '../support/real-projects.js';

test("the example gets multipackager's name, installs with apt, and runs", async () => {
  const { packages, steps } = await build(join(REPO, 'examples/hello'), { args: ['-r', '3'] });
  assert.deepEqual(
    steps.map(({ name }) => name),
    ['base', 'toolchain', 'deps', 'source', 'build', 'package'],
  );
  assert.equal(basename(packages[0]), 'mplayer-hello-bookworm_1.0-debian3_amd64.deb');
  const printed = await installAndRun(packages, "mplayer-hello && dpkg-query -Wf '${Version}' mplayer-hello");
  assert.match(printed, /^Hello from mplayer, with zlib [\d.]+\n1\.0-debian3$/);
});

test('a package has md5sums, root ownership, its scripts, and no stray control files', async () => {
  const script = 'echo data > "$out/file"; chown 1000:1000 "$out/file"; mkdir $1/etc; echo a > $1/etc/formed';
  const files = { 'debian/postinst': 'exit 0\r\n', 'debian/rules': '', 'debian/compat': '9', 'debian/copyright': '' };
  const [deb] = (await build(scriptProject('formed', script, { 'Build-Depends': 'make' }, files))).packages;
  const folder = scratch('control');
  await run('dpkg-deb', ['-e', deb, folder]);
  const read = (name) => fs.readFileSync(join(folder, name), 'utf8');
  assert.deepEqual(fs.readdirSync(folder).sort(), ['conffiles', 'control', 'md5sums', 'postinst']);
  assert.match(read('md5sums'), /^6137cde4893c59f76f005a8123d8e8e6 {2}usr\/share\/formed\/file$/m);
  assert.deepEqual([read('conffiles'), read('postinst')], ['/etc/formed\n', 'exit 0\n']);
  assert.equal(fs.statSync(join(folder, 'postinst')).mode & 0o777, 0o755);
  assert.match(read('control'), /^Installed-Size: \d+$/m);
  assert.doesNotMatch(read('control'), /Build-Depends/);
  for (const line of (await run('dpkg-deb', ['-c', deb])).split('\n')) assert.match(line, / root\/root /);
});

test("the distribution's own script wins, and needs neither an executable bit nor errexit", async () => {
  const own = 'false\nmkdir -p $1/opt && pwd > $1/opt/where\n';
  const { packages } = await build(scriptProject('scripts', 'exit 1', {}, { 'multipackager_debian.sh': own }));
  assert.equal(await fileInDeb(packages[0], 'opt/where'), '/project\n');
});

test('an object that was left in the folder does not reach the package', async () => {
  const Makefile =
    'made: ; echo fresh > made\nclean: ; rm -f made\ninstall: ; install -D made $(DESTDIR)$(PREFIX)/made\n';
  const { packages } = await build(writeFiles({ 'debian/control': control('left'), Makefile, made: 'stale\n' }));
  assert.equal(await fileInDeb(packages[0], 'usr/made'), 'fresh\n');
});

test("tree's Makefile installs outside /install_root, and those files are named", async () => {
  const { stderr } = await build(await upstreamProject('tree'));
  assert.match(stderr, /warning: installed outside \/install_root.*\/man1\/tree\.1/);
});

test('a build that installs nothing is an error', async () => {
  const { error } = await build(scriptProject('nothing', 'echo > /usr/bin/astray'), { status: 1 });
  assert.equal(error.code, 'nothing-installed');
  assert.match(error.message, /\/usr\/bin\/astray/);
});

test('a failed step shows its log, is not cached, and keeps the layers below', async () => {
  const folder = scriptProject('fails', 'seq 100; echo the last words; exit 3');
  const { error, stderr } = await build(folder, { status: 1 });
  assert.match(fs.readFileSync(error.log, 'utf8'), /^(mplayer: .*\n)*1\n[^]*the last words\n$/);
  for (const text of ['the last words', error.log, 'status 3']) assert.ok(stderr.includes(text), stderr);
  assert.deepEqual(misses(await build(folder, { status: 1 })), ['build']);
});

test('a failure shows its first error, however much follows it', async () => {
  const folder = scriptProject(
    'buried',
    'cc main.c || { seq 100; exit 2; }',
    {},
    { 'main.c': '#include <absent.h>\n' },
  );
  const { error, stderr } = await build(folder, { status: 1 });
  assert.match(error.message, /status 2: main\.c:1:10: fatal error: absent\.h/);
  assert.match(error.hint, /header absent\.h is missing/);
  assert.match(stderr, /#include <absent\.h>[^]*more lines[^]*\| 100\n/);
});

test('a build has no network unless it is asked for, and a failure that looks like it says so', async () => {
  const script = `[ "$(ls /sys/class/net)" != lo ] || { echo 'Could not resolve host'; exit 1; }; echo > "$out/file"`;
  const folder = scriptProject('online', script);
  assert.match((await build(folder, { status: 1 })).error.hint, /--network/);
  assert.equal((await build(folder, { args: ['--network'] })).status, 'built');
});

test('a build dependency that cannot be met is named with its file, and a run-time one is a warning', async () => {
  const unmet = scriptProject('unmet', '', { 'Build-Depends': 'make, libnowhere-dev' });
  assert.match((await build(unmet, { status: 1 })).error.message, /debian\/control:\d+: cannot install libnowhere-dev/);
  const { stderr } = await build(scriptProject('gone', 'echo > "$out/file"', { Depends: 'libnowhere1' }));
  assert.match(stderr, /warning: .*libnowhere1/);
});

test("an output that is right is left alone, an old one is replaced, and someone else's is kept", async () => {
  const [folder, output] = [scriptProject('outputs', 'cp text "$out"', {}, { text: 'one' }), scratch('output')];
  const [deb] = (await build(folder, { output, env: { SUDO_UID: '1234', SUDO_GID: '99' } })).packages;
  const first = fs.statSync(deb);
  assert.deepEqual([first.uid, first.gid], [1234, 99]);
  await build(folder, { output });
  assert.equal(fs.statSync(deb).ctimeMs, first.ctimeMs);
  await build(writeFiles({ text: 'two' }, folder), { output });
  assert.equal(await fileInDeb(deb, 'usr/share/outputs/text'), 'two');
  fs.writeFileSync(deb, 'mine');
  assert.equal((await build(folder, { output, status: 1 })).error.code, 'output-exists');
  assert.equal(fs.readFileSync(deb, 'utf8'), 'mine');
  await build(folder, { output, args: ['--force'] });
  assert.equal(await fileInDeb(deb, 'usr/share/outputs/text'), 'two');
});

const EARLY_ERRORS = {
  'source code alone': [{ 'main.c': '' }, 'bookworm', /Cannot tell how to build/],
  'no build rule': [{ 'debian/control': control('bare') }, 'bookworm', /Cannot tell how to build/],
  'a mistyped release': [{ 'debian/control': control('typo'), Makefile: '' }, 'bookwrom', /bookworm/],
};

for (const [title, [files, release, expected]] of Object.entries(EARLY_ERRORS)) {
  test(`${title} is an error before any download`, async () => {
    const options = { cache: scratch('cache'), prefix: NO_NETWORK };
    const { exitCode, stderr } = await start(['build', writeFiles(files), 'debian', release, 'amd64'], options);
    assert.notEqual(exitCode, 0);
    assert.match(stderr, expected);
    assert.doesNotMatch(stderr, /fetching/);
  });
}
