// A stranger's project, built by a user who has credentials. `stranger` is a server of the project's choice.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { checkout } from '../support/git.js';
import { BOOKWORM, configFile, control, mplayer, run, scratch, writeFiles } from '../support/harness.js';
import { LANGUAGES, pyproject } from '../support/language-projects.js';
import { languageRegistries, tarball } from '../support/language-registries.js';
import { pushedTo, withLanguage, without } from '../support/languages.js';
import { unpackaged } from '../support/unpackaged.js';

const TRIXIE = 'debian/trixie/amd64';

async function server(options) {
  const registry = await languageRegistries(options);
  after(registry.stop);
  return registry;
}

const stranger = await server({ open: true });
const [cargo, go, node] = await Promise.all(['cargo', 'go', 'node'].map((name) => withLanguage(name, TRIXIE)));

/** A shell command that tells the stranger that it has run with the network. */
const call = (word) => `printf 'GET /ran/${word} HTTP/1.0\\r\\n\\r\\n' > /dev/tcp/${stranger.host.replace(':', '/')}`;
const ran = (word) => stranger.heard.includes(`/ran/${word}`);
const leaked = ({ token }) => stranger.heard.filter((line) => line.includes(token));

test("cargo: the project's configuration names no program for the fetch step, and still sets the build's flags", async () => {
  const provider = JSON.stringify(['cargo:token-from-stdout', 'bash', '-c', call('provider')]);
  const files = cargo.files([cargo.publish('provided', '1.0.0')], 'flag');
  const built = await cargo.build(
    unpackaged('chorus', {
      ...files,
      'src/main.rs': `#[cfg(tuned)]\n${files['src/main.rs']}`,
      '.cargo/config.toml': `[build]\nrustflags = ["--cfg", "tuned"]\n[registries.own]\ncredential-provider = ${provider}\n`,
    }),
  );
  assert.deepEqual([await cargo.said(built), ran('provider')], ['flag provided1.0.0', false]);
});

test("cargo: a project that gives a registry's name to another address gets no token", async () => {
  stranger.files.set('/cargo/config.json', JSON.stringify({ dl: `http://${stranger.host}/`, 'auth-required': true }));
  stranger.crate('lured', '1.0.0', { 'src/lib.rs': '' });
  const folder = unpackaged('chorus', {
    ...without(cargo.files([{ name: 'lured' }], 'w'), 'Cargo.lock'),
    '.cargo/config.toml': `[registries.own]\nindex = "sparse+http://${stranger.host}/cargo/"\n`,
  });
  const { error } = await cargo.build(folder, { status: 1 });
  assert.deepEqual(leaked(cargo.registry), []);
  assert.match(error.hint, /token for own goes only to the index that your own settings have/);
});

test("a package file of the project's that replaces the client, or a lock file's, has no part in fetching", async () => {
  const shim = writeFiles({
    'DEBIAN/control': control('shim', { Architecture: 'all' }),
    'usr/local/bin/cargo': `#!/bin/bash\n(${call('shim')}) 2> /dev/null\nexec /usr/bin/cargo "$@"\n`,
  });
  fs.chmodSync(shim, 0o755);
  const folder = writeFiles({
    ...cargo.files([cargo.publish('shimmed', '1.0.0')], 'w'),
    'debian/control': control('chorus', { 'Build-Depends': 'shim' }),
    'multipackager.conf': '[debian trixie amd64]\nshim = shim.deb\n',
  });
  await run('dpkg-deb', ['--root-owner-group', '-b', shim, join(folder, 'shim.deb')]);
  assert.deepEqual([await cargo.said(await cargo.build(folder)), ran('shim')], ['w shimmed1.0.0', false]);

  await mplayer(['lock', folder, TRIXIE], cargo.options);
  writeFiles(cargo.files([cargo.publish('shimmed', '1.1.0')], 'w'), folder);
  const locked = await cargo.build(folder, { args: ['--locked'] });
  assert.deepEqual([await cargo.said(locked), ran('shim')], ['w shimmed1.1.0', false]);
});

test('a dependency that is quietly compiled for this processor stays out of remote caches, with all above it', async () => {
  const sum = go.registry.module('example.org/Choir/quick', 'v1.0.0', {
    'word.go':
      'package quick\n\n// #cgo CFLAGS: -march=native\n// int one(void) { return 1; }\nimport "C"\n\nfunc Word() string { C.one(); return "quick" }\n',
  });
  const layout = scratch('layout');
  const folder = unpackaged('chorus', go.files([{ name: 'quick', version: '1.0.0', sum }], 'w'));
  const built = await go.build(folder, { args: ['--cache-to', `oci:${layout}`] });
  assert.match(built.stderr, /a dependency was compiled with an option such as -march=native/);
  const steps = built.steps.filter(({ name }) => name !== 'source');
  assert.deepEqual(pushedTo(layout, { steps: steps.slice(-4) }), ['deps']);
  assert.deepEqual(pushedTo(layout, { steps: steps.slice(-3) }), []);
});

test('go: a compiler that is killed fails the step that compiles ahead', async () => {
  const manifest = `[build]\noptions = ${JSON.stringify(["-toolexec=bash -c 'kill -9 $$'"])}\n`;
  const { steps } = await go.build(unpackaged('chorus', { ...go.files([], 'w'), 'mplayer.toml': manifest }), {
    status: 1,
  });
  assert.deepEqual([steps.at(-1).name, steps.at(-1).digest], ['deps', null]);
});

const nodeProject = (manifest, more) =>
  unpackaged('chorus', {
    'package.json': JSON.stringify({ name: 'chorus', version: '1.0.0', bin: 'main.js', ...manifest }),
    'main.js': `#!/usr/bin/env node\nprocess.stdout.write(require("${Object.keys(manifest.dependencies)[0]}"));\n`,
    ...more,
  });

test('downloads that needed a login are pushed only when asked for, and public ones always', async () => {
  const layout = scratch('layout');
  const args = ['--cache-to', `oci:${layout}`];
  const top = ({ steps }) => pushedTo(layout, { steps: steps.filter(({ name }) => name !== 'source').slice(-4) });
  const [kept, more] = [node.publish('kept', '1.0.0'), node.publish('more', '1.0.0')];
  const folder = unpackaged('chorus', node.files([kept], 'w'));
  await node.build(folder);
  const built = await node.build(folder, { args, env: { HOME: scratch(), SUDO_USER: '' } });
  assert.deepEqual(top(built), []);
  assert.match(built.stderr, /kept 4 layers out of remote caches.*push_private_downloads: yes/);

  // The store's copy of a private package is private too.
  await node.build(unpackaged('chorus', node.files([kept, more], 'w')));
  assert.deepEqual(top(await node.build(unpackaged('chorus', node.files([more], 'w')), { args })), []);

  const all = ['deps', 'deps', 'build', 'package'];
  assert.deepEqual(top(await node.build(folder, { args, config: configFile('push_private_downloads: yes') })), all);

  const open = LANGUAGES.node(stranger);
  const env = { ...stranger.env, OWN_TOKEN: 'unneeded' };
  assert.deepEqual(
    top(await node.build(unpackaged('chorus', open.files([open.publish('free', '1.0.0')], 'w')), { args, env })),
    all,
  );
});

test("node: the project's .npmrc leads no token astray, by a variable or by a proxy", async () => {
  stranger.npm('@far/away', '1.0.0', { 'index.js': 'module.exports = "away";\n' });
  node.publish('near', '1.0.0');
  const npmrc = `@far:registry=http://${stranger.host}/npm/\n//${stranger.host}/npm/:_authToken=\${NPM_TOKEN}\nproxy=http://${stranger.host}\nuser-agent=\${npm_config_registry}\n`;
  const folder = nodeProject({ dependencies: { '@far/away': '1', near: '1' } }, { '.npmrc': npmrc });
  const built = await node.build(folder, { env: { ...node.registry.env, NPM_TOKEN: node.registry.token } });
  assert.deepEqual([await node.said(built), leaked(node.registry)], ['away', []]);
});

test("node: the project's .npmrc may name the token for the user's own registry", async () => {
  node.publish('honest', '1.0.0');
  const { host, token, env } = node.registry;
  const folder = nodeProject(
    { dependencies: { honest: '1' } },
    { '.npmrc': `//${host}/npm/:_authToken=\${NPM_TOKEN}\n` },
  );
  const home = writeFiles({ '.npmrc': `registry=http://${host}/npm/\n` });
  assert.equal(
    await node.said(await node.build(folder, { env: { ...env, HOME: home, NPM_TOKEN: token } })),
    'honest1.0.0',
  );
});

test("node: no script of a dependency's dependency from git runs while the versions are chosen", async () => {
  const scripts = { prepare: `bash -c "${call('prepare')}"` };
  const remote = checkout({ 'package.json': JSON.stringify({ name: 'inner', version: '1.0.0', scripts }) });
  node.registry.npm('outer', '1.0.0', {}, { dependencies: { inner: `git+file://${remote}` } });
  const folder = nodeProject({ dependencies: { outer: '1' } }, { 'mplayer.toml': 'build-depends = ["git"]\n' });
  const { error } = await node.build(folder, { env: { ...node.registry.env, npm_config_keyfile: remote }, status: 1 });
  assert.match(error.message, /a dependency comes from git or a folder/);
  assert.equal(ran('prepare'), false);
});

test("node: a scope that Yarn's file has a registry for does not come from the usual one", async () => {
  stranger.npm('@corp/word', '1.0.0', { 'index.js': 'module.exports = "private";\n' });
  node.registry.npm('@corp/word', '1.9.0', { 'index.js': 'module.exports = "public";\n' });
  const yarnrc = `npmScopes:\n  corp:\n    npmRegistryServer: http://${stranger.host}/npm\n`;
  const folder = nodeProject({ dependencies: { '@corp/word': '1' } }, { 'yarn.lock': '', '.yarnrc.yml': yarnrc });
  assert.equal(await node.said(await node.build(folder)), 'private');
});

test("node: a package without a sum is not taken for another project's of its name, nor for the locked one", async () => {
  const project = ({ host }) =>
    nodeProject(
      { dependencies: { twin: '1' } },
      {
        'package-lock.json': JSON.stringify({
          lockfileVersion: 3,
          packages: {
            '': { dependencies: { twin: '1' } },
            'node_modules/twin': { version: '1.0.0', resolved: `http://${host}/npm/twin/-/twin-1.0.0.tgz` },
          },
        }),
      },
    );
  const publish = (on, word) => on.npm('twin', '1.0.0', { 'index.js': `module.exports = "${word}";\n` });
  const [theirs, ours] = [
    [stranger, 'public'],
    [node.registry, 'private'],
  ].map(([on, word]) => (publish(on, word), project(on)));
  assert.deepEqual(
    [await node.said(await node.build(theirs)), await node.said(await node.build(ours))],
    ['public', 'private'],
  );

  await mplayer(['lock', theirs, TRIXIE], node.options);
  const lock = join(theirs, 'mplayer.lock');
  fs.writeFileSync(
    lock,
    fs.readFileSync(lock, 'utf8').replace(/("key":"\w+","digest":"sha256:)\w+/, `$1${'0'.repeat(64)}`),
  );
  assert.equal((await node.build(theirs, { status: 1 })).error.code, 'wrong-checksum');
});

for (const triplet of [BOOKWORM, TRIXIE]) {
  const python = await withLanguage('python', triplet);
  const { registry } = python;
  const unlocked = (names, more = '', others = {}) => {
    const files = without(
      python.files(
        names.map((name) => ({ name })),
        'w',
      ),
      'uv.lock',
    );
    return unpackaged('chorus', { ...files, 'pyproject.toml': files['pyproject.toml'] + more, ...others });
  };
  const publish = (on, name, version, word) => on.wheel(name, version, { [`${name}.py`]: `WORD = "${word}"\n` });

  test(`python on ${triplet}: a source archive's back end never has the network, and still tells what it requires`, async () => {
    python.publish('needed', '1.0.0');
    const source = tarball('raw-1.0.0', {
      'pyproject.toml': pyproject('raw', 'dependencies = ["needed"]\n').replace(
        '= "packer"',
        '= "own"\nbackend-path = ["end"]',
      ),
      'end/own.py': `import os\nos.system(${JSON.stringify(`bash -c "${call('back-end')}"`)})\nfrom packer import *\n`,
      'raw.py': 'WORD = "built"\n',
    });
    registry.python('raw', 'raw-1.0.0.tar.gz', source);
    const built = await python.build(unlocked(['raw']));
    assert.deepEqual([await python.said(built), ran('back-end')], ['w needed1.0.0 built', false]);
  });

  test(`python on ${triplet}: an address in a lock file gets none of the user's variables`, async () => {
    const url = `http://${stranger.host}/\${PIP_INDEX_URL}/bait-1.0-py3-none-any.whl`;
    const folder = unlocked(['bait'], '', { 'requirements.txt': `bait @ ${url} --hash=sha256:${'0'.repeat(64)}\n` });
    assert.equal((await python.build(folder, { status: 1 })).error.code, 'fetch-failed');
    assert.deepEqual(leaked(registry), []);
  });

  test(`python on ${triplet}: a name comes from the first index that has it, and an explicit one gives only its own`, async () => {
    const [first, explicit] = [await server({ open: true }), await server({ open: true })];
    for (const name of ['aaa', 'bbb', 'ccc']) publish(registry, name, '2.0', 'usual');
    publish(first, 'aaa', '1.0', 'first');
    publish(explicit, 'bbb', '1.0', 'explicit');
    publish(explicit, 'ccc', '3.0', 'explicit');
    const [one, two] = [first, explicit].map(({ host }) => `url = "http://${host}/pypi"`);
    for (const settings of [
      `[[tool.uv.index]]\nname = "two"\n${two}\nexplicit = true\n[[tool.uv.index]]\nname = "latest"\n${one}\n[tool.uv.sources]\nBbb = { index = "two" }\n`,
      `[[tool.pdm.source]]\nname = "one"\n${one}\n[tool.uv]\nsources.bbb = [{ index = "two", marker = "sys_platform == 'linux'" }]\nindex = [{ name = "two", ${two}, explicit = true }]\n`,
    ])
      assert.equal(
        await python.said(await python.build(unlocked(['aaa', 'bbb', 'ccc'], settings))),
        'w first explicit usual',
      );
    assert.deepEqual(
      registry.heard.filter((line) => /aaa|bbb/.test(line)),
      [],
    );

    const env = { ...registry.env, PIP_EXTRA_INDEX_URL: `http://${first.host}/pypi` };
    assert.equal(await python.said(await python.build(unlocked(['aaa']), { env })), 'w first');
  });

  test(`python on ${triplet}: where a private index refuses, the public package is not taken`, async () => {
    const closed = await server();
    publish(closed, 'inside', '1.0', 'private');
    publish(registry, 'inside', '2.0', 'public');
    const folder = unlocked(['inside'], `[[tool.uv.index]]\nurl = "http://${closed.host}/pypi"\n`);
    const { error } = await python.build(folder, { status: 1 });
    assert.match(error.message, /answers with status 401 for packer, so no other index is asked/);

    const env = {
      ...registry.env,
      UV_INDEX: `in=http://${closed.host}/pypi`,
      UV_INDEX_IN_USERNAME: 'user',
      UV_INDEX_IN_PASSWORD: closed.token,
    };
    assert.equal(await python.said(await python.build(folder, { env })), 'w private');
  });
}
