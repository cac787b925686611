// The languages' code against the ways of Fedora's and Enterprise Linux's own packages.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { COMPILERS } from '../../../../src/ecosystems/rpm/compilers.ts';
import goDefaults from '../../../../src/rules/go/defaults.sh';
import { LANGUAGES } from '../../../../src/rules/index.ts';
import { readBackEnd } from '../../../../src/rules/languages/python/read.ts';
import hashed from '../../../../src/rules/hashed.sh';
import { canCallIn } from '../../../../src/stages/languages/in-root.ts';
import { toolchainIn } from '../../../../src/stages/languages/toolchains.ts';
import { writeFiles } from '../../../support/harness.js';
import { SUM, readFiles, treeWith } from '../../../support/manifests.js';

const bash = (text, env) =>
  execFileSync('bash', ['--norc', '-e', '-c', text], { env: { PATH: process.env.PATH, ...env }, encoding: 'utf8' });

test("an empty folder for the distribution's libraries does not keep a build from its downloads", () => {
  const toolchain = { path: writeFiles({ 'usr/bin/go': '' }) };
  fs.mkdirSync(join(toolchain.path, 'usr/share/gocode/src/golang.org/x'), { recursive: true });
  assert.equal(canCallIn([toolchain], LANGUAGES.go), true);
  const library = { path: writeFiles({ 'usr/share/gocode/src/golang.org/x/sys/go.mod': '' }) };
  assert.equal(canCallIn([toolchain, library], LANGUAGES.go), false);
});

test("a Go that is set to go direct gets Go's own proxy and database, unless the user chooses", () => {
  const go = `#!/bin/sh
[ "$1" = env ] && echo "$BUILT_IN" || printf 'module\\nmirror at proxy.example. It also\\nchecksum database at sum.example.\\n'\n`;
  const PATH = `${writeFiles({ go })}:${process.env.PATH}`;
  const used = (env) => bash(`${goDefaults}echo "$GOPROXY $GOSUMDB"`, { PATH, ...env }).trim();
  assert.equal(used({ BUILT_IN: 'direct' }), 'https://proxy.example,direct sum.example');
  assert.equal(used({ BUILT_IN: 'direct', GOSUMDB: 'off' }), 'https://proxy.example,direct off');
  assert.equal(used({ BUILT_IN: 'direct', GOPROXY: 'direct' }), 'direct');
  assert.equal(used({ BUILT_IN: 'https://other.example' }), '');
});

test('a package that was built with a stream of Node requires that stream', () => {
  const { node } = COMPILERS;
  const required = (name) => {
    const { version, suffix } = toolchainIn([{ name, version: '1:24.1.0-1' }], node);
    return [suffix, ...node.runtime(version, '20', suffix)];
  };
  assert.deepEqual(required('nodejs24'), ['-24', 'nodejs24 >= 1:20']);
  assert.deepEqual(required('nodejs'), [undefined, 'nodejs >= 1:20']);
  assert.equal(node.later('23.1')[0].packages[0], 'nodejs24 >= 1:23.1');
  assert.ok(!node.packages.includes('nodejs-devel'));
});

test("byte code that has its source's time gets a hash, at each level", () => {
  const INSTALLED = writeFiles({ 'lib/a.py': 'A = 1\n' });
  bash(`python3 -m compileall -q -o 0 -o 1 "$INSTALLED"\n${hashed}hash_byte_code`, { INSTALLED, RPM_BUILD_ROOT: '/' });
  const cache = join(INSTALLED, 'lib/__pycache__');
  const files = fs.readdirSync(cache).map((name) => fs.readFileSync(join(cache, name)));
  assert.deepEqual(
    files.map((bytes) => [bytes.readUInt32LE(4), bytes.includes(INSTALLED)]),
    Array(2).fill([0b11, false]),
  );
});

test('what a pyproject.toml uses sets the bound for setuptools', () => {
  const needs = (text) => readBackEnd(treeWith({ 'pyproject.toml': text }), { top: '' }).requires;
  assert.deepEqual(needs('[build-system]\nrequires = ["setuptools"]\n'), ['setuptools']);
  assert.deepEqual(needs('[project]\nlicense = { text = "MIT" }\n'), ['setuptools>=61']);
  assert.deepEqual(needs('[project]\nlicense = "MIT"\n'), ['setuptools>=77']);
  assert.deepEqual(needs('[project]\n[build-system]\nrequires = ["a"]\nbuild-backend = "a"\n'), ['a']);
});

test("a pylock.toml's default groups are installed, with markers that any pip can read", () => {
  const markers = [
    '"main" in dependency_groups',
    "'dev' in dependency_groups",
    '"main" in extras',
    "'a' not in extras",
  ];
  const packages = markers.map((marker) => `[[packages]]\nname = "a"\nmarker = ${JSON.stringify(marker)}\n`);
  const { graph } = readFiles('python', { 'pylock.toml': `default-groups = ["main"]\n${packages.join('')}` });
  assert.deepEqual(
    graph.nodes.map(({ marker }) => marker),
    ['>=', '<', '<', '>='].map((sign) => `python_version ${sign} "0"`),
  );
});

test("Rye's lock file counts, with hashes or without", () => {
  const read = (more) => readFiles('python', { 'requirements.lock': `-e file:.\nc==1${more}\n    # via a\n` });
  assert.deepEqual(read(` \\\n    --hash=sha256:${SUM}`).graph.nodes[0].sums, [SUM]);
  assert.equal(read('').preferred, 'c==1');
});
