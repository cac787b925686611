import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { aptFetches } from '../support/apt-client.js';
import { makeDeb, makeKey } from '../support/apt-repository.js';
import { BOOKWORM, build, misses, mplayer, run, scratch, scriptProject, step, writeFiles } from '../support/harness.js';
import { fileInDeb, start } from '../support/harness.js';
import { printed } from '../support/leftovers.js';

const failing = async (project, args) => {
  const output = scratch('output');
  const target = await build(project, { args, output, status: 1 });
  assert.deepEqual([target.error.code, fs.readdirSync(output)], ['test-install-failed', []]);
  return target;
};

const USES_YAML = `mkdir -p $1/usr/bin
echo '#include <yaml.h>
int main() { puts(yaml_get_version_string()); }' | gcc -xc -o $1/usr/bin/uses-yaml - -lyaml`;

test('--test-install installs without the build dependencies, runs the command, and is cached', async () => {
  const project = scriptProject('uses-yaml', USES_YAML, { 'Build-Depends': 'libyaml-dev', Depends: 'libyaml-0-2' });
  const args = ['--test-install', '--test-command', `uses-yaml && ! command -v gcc && test ! -e '/usr/include/yaml.h'`];
  assert.equal(step(await build(project, { args }), 'test-install').cached, false);
  assert.deepEqual(misses(await build(project, { args })), []);
  const { error } = await failing(project, ['--test-command', 'exit 3']);
  assert.match(error.message, /test command failed with status 3/);
});

test('a run-time dependency that is undeclared, or that does not exist, fails the triplet', async () => {
  const undeclared = scriptProject('uses-yaml', USES_YAML, { 'Build-Depends': 'libyaml-dev' });
  const { error } = await failing(undeclared, ['--test-command', 'uses-yaml']);
  assert.match(fs.readFileSync(error.log, 'utf8'), /libyaml-0\.so\.2: cannot open/);
  const absent = scriptProject('needy', 'touch $out/file', { Depends: 'no-such-package' });
  assert.match((await failing(absent, ['--test-install', '--no-runtime-depends'])).error.message, /no-such-package/);
});

test('a failing install or removal script fails the triplet', async () => {
  for (const [name, words] of [
    ['postinst', /^Installing/],
    ['prerm', /^Removing/],
  ]) {
    const project = scriptProject('scripted', 'touch $out/file', {}, { [`debian/${name}`]: '#!/bin/sh\nexit 1\n' });
    assert.match((await failing(project, ['--test-install'])).error.message, words);
  }
});

test('of the local packages, the test gets those that the package depends on', async () => {
  const [needed, other] = [await makeDeb('needed', '1'), await makeDeb('other', '1')];
  const files = { 'multipackager.conf': `[default]\nneeded = ${needed}\nother = ${other}\n` };
  const project = scriptProject('local', 'touch $out/file', { Depends: 'needed' }, files);
  const target = await build(project, {
    args: ['--test-command', 'test -d /usr/share/needed -a ! -e /usr/share/other'],
  });
  assert.equal(step(target, 'test-install').cached, false);
});

test('--repo makes a repository of the whole folder, signed while a key is given', async () => {
  const { keyring, secret } = await makeKey();
  const project = scriptProject('offered', 'touch $out/file');
  const output = join(project, 'dist');
  fs.mkdirSync(output);
  const signed = { output, args: ['--repo', '--sign-key', await secret('--armor')] };
  const { packages } = await build(project, signed);
  assert.deepEqual(await aptFetches(output, `signed-by=${keyring}`, 'offered'), fs.readFileSync(packages[0]));

  // The index is no part of the source, and is left alone while it is right.
  const { ino } = fs.statSync(join(output, 'InRelease'));
  assert.deepEqual(misses(await build(project, signed)), []);
  assert.equal(fs.statSync(join(output, 'InRelease')).ino, ino);
  await aptFetches(output, `signed-by=${output}/mplayer-key.asc`, 'offered');

  const older = await makeDeb('older', '1', { folder: output });
  const other = ['--sign-key', await (await makeKey()).secret('--armor')];
  for (const args of [['--repo', '--skip-existing'], ['--repo', '--force'], [], other]) {
    assert.equal((await build(project, { output, args, status: 1 })).error.code, 'repo-signed');
    assert.equal(fs.statSync(join(output, 'InRelease')).ino, ino);
  }
  for (const name of ['InRelease', 'Release.gpg']) fs.rmSync(join(output, name));
  await build(project, { output, args: ['--repo', '--skip-existing'] });
  assert.deepEqual(await aptFetches(output, 'trusted=yes', 'older'), fs.readFileSync(older));
});

const noted = (name) => scriptProject(name, 'cp note $out', {}, { note: 'one' });
const contentsOf = (folder) =>
  fs.readdirSync(folder).map((name) => [name, fs.readFileSync(join(folder, name), 'latin1')]);

test("a repository's version gets other bytes only with --force, and its index follows every build", async () => {
  const [project, output] = [noted('kept'), scratch('output')];
  await build(project, { output, args: ['--repo'] });
  const before = contentsOf(output);
  writeFiles({ note: 'two' }, project);
  for (const args of [[], ['--repo']])
    assert.match((await build(project, { output, args, status: 1 })).error.hint, /--revision.*--force/);
  assert.deepEqual(contentsOf(output), before);
  for (const args of [['--force'], ['--revision', '2']]) {
    const { packages } = await build(project, { output, args });
    assert.deepEqual(await aptFetches(output, 'trusted=yes', 'kept'), fs.readFileSync(packages[0]));
  }

  fs.rmSync(join(output, '.mplayer-repo.json'));
  assert.equal(
    (await build(writeFiles({ note: 'three' }, project), { output, status: 1 })).error.code,
    'version-published',
  );
});

test('a repository has an origin, says what a client needs, and keeps its release whatever else a run builds', async () => {
  const project = writeFiles({ placed: '#!/bin/sh\n', 'mplayer.toml': 'name = "placed"\nversion = "1"\n' });
  const own = (output) => join(output, 'debian-bookworm-amd64');
  const [apart, top] = [scratch('output'), scratch('output')];
  const { stderr } = await build(project, { output: own(apart), args: ['--repo'] });
  assert.ok(stderr.includes(`deb [trusted=yes] file://${own(apart)} ./`), stderr);
  assert.match(fs.readFileSync(join(own(apart), 'Release'), 'utf8'), /^Origin: placed$/m);
  assert.equal(dirname((await build(project, { output: apart, args: ['-r', '2'] })).packages[0]), own(apart));

  // The other release would have the same names, and fails before any work.
  await build(project, { output: top, args: ['--repo'] });
  const args = ['debian/forky/amd64', '--offline', '-r', '2'];
  assert.equal(dirname((await build(project, { output: top, args, status: 1 })).packages[0]), top);
});

test('a full disk leaves a repository as it was, and names --output', async () => {
  const [project, output, after] = [noted('cramped'), scratch('output'), scratch('after')];
  await build(project, { output, args: ['--repo'] });
  // It has room for the package, and not for the index.
  const script = `mount -t tmpfs -o size=28k none "$0"; cp -aT ${output} "$0"; "$@" || status=$?; cp -aT "$0" ${after}; exit $status`;
  const small = scratch('small');
  const prefix = ['unshare', '--mount', '--propagation=private', 'sh', '-c', script, small];
  const { error } = await build(project, { output: small, args: ['--repo', '--revision', '2'], prefix, status: 1 });
  assert.deepEqual([error.code, error.hint.includes('--output')], ['disk-full', true]);
  assert.deepEqual(contentsOf(after), contentsOf(output));
});

test('a build waits for another that writes in its folder, whatever their stores, and a kill spoils no index', async () => {
  const [project, output] = [noted('patient'), scratch('output')];
  await build(project, { output, args: ['--repo'] });
  const before = contentsOf(output);
  const holder = execa('flock', ['--close', output, 'sh', '-c', 'echo held; cat']);
  await once(holder.stdout, 'data');
  const child = start(['build', project, BOOKWORM, '-o', output, '-r', '2']);
  await printed(child, /waiting for another build/);
  assert.deepEqual(contentsOf(output), before);

  // The first file that takes its place is the moment at which the folder is half changed.
  const watcher = fs.watch(output, (_, name) => name.endsWith('.deb') && child.kill('SIGKILL'));
  holder.stdin.end();
  await Promise.all([child, holder]);
  watcher.close();
  await run('flock', [output, 'true']);
  const second = fs.readdirSync(output).find((name) => name.includes('debian2'));
  assert.deepEqual(await aptFetches(output, 'trusted=yes', 'patient'), fs.readFileSync(join(output, second)));
});

test('a signing key in the project is no source, then or later, and nothing of it outlives a kill', async () => {
  const project = scriptProject(
    'keyed',
    'ls -A > $out/seen; echo started; [ ! -e slow ] || sleep 60',
    {},
    { slow: '' },
  );
  const key = join(project, 'secret.asc');
  fs.copyFileSync(await (await makeKey()).secret('--armor'), key);
  const env = { TMPDIR: scratch('temporary') };
  const child = start(['build', project, BOOKWORM, '-v', '--sign-key', key], { env });
  await printed(child, /started/);
  const namespaces = fs
    .readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8')
    .trim()
    .split(' ')
    .map((pid) => fs.readlinkSync(`/proc/${pid}/ns/mnt`));
  const own = fs.readlinkSync('/proc/self/ns/mnt');
  const agents = async () =>
    (await run('ps', ['-C', 'gpg-agent', '-o', 'stat=,mntns='], { reject: false }))
      .split('\n')
      .filter(
        (line) =>
          !line.startsWith('Z') && namespaces.some((one) => one !== own && one === `mnt:[${line.split(' ').at(-1)}]`),
      );
  assert.equal((await agents()).length, 1);
  child.kill('SIGKILL');
  await child;
  while ((await agents()).length > 0) await sleep(50);
  assert.deepEqual(fs.readdirSync(env.TMPDIR), []);

  fs.rmSync(join(project, 'slow'));
  const { packages, stderr } = await build(writeFiles({ '.mplayerignore': '!secret.asc\n' }, project));
  assert.doesNotMatch(await fileInDeb(packages[0], 'usr/share/keyed/seen'), /secret/);
  assert.match(stderr, /left out of the source, as a signing key: secret\.asc/);
});

test("--repo keeps a file of the user's, and a bad key stops the run before any work", async () => {
  const project = scriptProject('offered', 'touch $out/file');
  const output = writeFiles({ Release: 'my notes' });
  const { error } = await build(project, { output, args: ['--repo'], status: 1 });
  assert.match(error.message, /would replace Release/);
  assert.deepEqual(contentsOf(output), [['Release', 'my notes']]);
  for (const key of [(await makeKey()).keyring, join(output, 'Release'), join(output, 'missing')]) {
    const { json } = await mplayer(['build', project, BOOKWORM, '--repo', '--sign-key', key], { status: 2 });
    assert.equal(json.error.code, 'bad-sign-key');
  }
});
