import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { makeDeb, makeKey } from '../support/apt-repository.js';
import { BOOKWORM, build, misses, mplayer, run, scratch, scriptProject, step, writeFiles } from '../support/harness.js';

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

/** Has the host's apt, with a state of its own, download a package from a repository. */
async function aptFetches(repository, trust, name) {
  const state = writeFiles({
    'sources.list': `deb [${trust}] copy:${repository} ./\n`,
    'lists/partial/.keep': '',
    status: '',
  });
  const settings = {
    'Dir::Etc::sourcelist': join(state, 'sources.list'),
    'Dir::Etc::sourceparts': '/dev/null',
    'Dir::State::lists': join(state, 'lists'),
    'Dir::State::status': join(state, 'status'),
    'Dir::Cache': state,
    'APT::Sandbox::User': 'root',
  };
  const options = Object.entries(settings).map((setting) => `-o${setting.join('=')}`);
  await run('apt-get', [...options, 'update', '--error-on=any']);
  await run('apt-get', [...options, 'download', name], { cwd: state });
  return fs.readFileSync(
    join(
      state,
      fs.readdirSync(state).find((file) => file.endsWith('.deb')),
    ),
  );
}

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
  await build(project, { output, args: ['--repo', '--skip-existing'] });
  assert.deepEqual(await aptFetches(output, 'trusted=yes', 'older'), fs.readFileSync(older));
  await assert.rejects(aptFetches(output, `signed-by=${keyring}`, 'offered'), /not signed/);
});

test("--repo keeps a file of the user's, and a bad key stops the run before any work", async () => {
  const project = scriptProject('offered', 'touch $out/file');
  const output = writeFiles({ Release: 'my notes' });
  const { error } = await build(project, { output, args: ['--repo'], status: 1 });
  assert.match(error.message, /would replace Release/);
  assert.equal(fs.readFileSync(join(output, 'Release'), 'utf8'), 'my notes');
  for (const key of [(await makeKey()).keyring, join(output, 'Release'), join(output, 'missing')]) {
    const { json } = await mplayer(['build', project, BOOKWORM, '--repo', '--sign-key', key], { status: 2 });
    assert.equal(json.error.code, 'bad-sign-key');
  }
});
