import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkoutOf, checkoutsFor, repositoryOf } from '../../../../src/rules/languages/checkouts.ts';
import { checkout, inCheckout } from '../../../support/git.js';
import { scratch } from '../../../support/harness.js';
import { PYTHON, SUM, readFiles, withPyproject } from '../../../support/manifests.js';

const COMMIT = 'ab'.repeat(20);
const URL = 'https://example.org/g.git';

test("PDM's and Pipenv's lock files give what the application needs, without the groups for development", () => {
  for (const name of ['pdm.lock', 'Pipfile.lock']) {
    const { graph, lockFile } = readFiles('python', withPyproject(name));
    assert.deepEqual(
      [lockFile, graph.roots, ...graph.nodes.map(({ name, sums, marker, folder }) => [name, sums, marker, folder])],
      [name, undefined, ['c', [SUM], "os_name == 'posix'", undefined], ['own', [], undefined, 'libs/own/']],
    );
  }
});

test('an earlier pdm.lock has no groups, so the way from the project tells', () => {
  const lock = `[[package]]\nname = "C"\nversion = "1"\n[[package]]\nname = "C"\nversion = "1"\nextras = ["x"]\ndependencies = ["e>=1"]
[metadata.files]\n"c 1" = [{ hash = "sha256:${SUM}" }]\n`;
  const { nodes, roots } = readFiles('python', { ...withPyproject('pdm.lock'), 'pdm.lock': lock }).graph;
  assert.deepEqual([nodes.length, nodes[0].sums, nodes[0].extras.x[0].name, roots[0].extras], [1, [SUM], 'e', ['x']]);
});

test('every lock file has a package from git by its commit and its folder', () => {
  const entry = 'name = "g"\nversion = "2"\n';
  const locks = {
    'uv.lock': `[[package]]\n${entry}source = { git = "${URL}?subdirectory=sub&tag=v2#${COMMIT}" }`,
    'poetry.lock': `[[package]]\n${entry}source = { type = "git", url = "${URL}", resolved_reference = "${COMMIT}", subdirectory = "sub" }`,
    'pylock.toml': `[[packages]]\n${entry}vcs = { type = "git", url = "${URL}", commit-id = "${COMMIT}", subdirectory = "sub" }`,
    'pdm.lock': `[[package]]\n${entry}git = "${URL}"\nref = "v2"\nrevision = "${COMMIT}"\nsubdirectory = "sub"`,
    'Pipfile.lock': JSON.stringify({ default: { g: { git: `git+${URL}`, ref: COMMIT, subdirectory: 'sub' } } }),
    'requirements.txt': `g @ git+${URL}@${COMMIT}#subdirectory=sub\n${PYTHON['requirements.txt']}`,
  };
  for (const [name, text] of Object.entries(locks)) {
    const [{ address, commit, within }] = readFiles('python', { [name]: text }).graph.nodes;
    assert.deepEqual([address, commit, within], [URL, COMMIT, 'sub'], name);
    assert.equal(readFiles('python', { [name]: text.replace(/\bsub\b/, '../up') }).graph.nodes[0].commit, undefined);
  }
});

test("without a lock file, uv's source in git becomes the requirement's address", () => {
  const text = `[project]\ndependencies = ["G[x]>=1; os_name == 'posix'", "c"]\n[tool.uv.sources]\ng = { git = "${URL}", tag = "v2" }\n`;
  assert.deepEqual(readFiles('python', { 'pyproject.toml': text }).dependencies, [
    `G[x] @ git+${URL}@v2 ; os_name == 'posix'`,
    'c',
  ]);
});

test('a lock file that gives way to another is named, and one of an unknown purpose is refused', () => {
  const { notices } = readFiles('python', { ...withPyproject('uv.lock'), ...withPyproject('pdm.lock') });
  assert.deepEqual(notices, ['uv.lock chooses the versions, and not pdm.lock']);
  assert.throws(() => readFiles('python', { 'pylock.dev.toml': '' }), { message: /^pylock\.dev\.toml: / });
});

test('a repository is asked over HTTPS in place of SSH, and never by a path or a helper', () => {
  for (const address of ['git+ssh://git@example.org/g.git', 'git@example.org:g.git', 'ssh://git@example.org:22/g.git'])
    assert.equal(repositoryOf(address), URL);
  for (const address of ['file:///g', '/g', 'ext::sh', '--upload-pack=a'])
    assert.equal(repositoryOf(address), undefined);
});

test("a checkout has its commit's files, and nothing that a link out of it leads to", () => {
  const remote = checkout({ 'a.txt': 'first' });
  inCheckout(remote, 'ln -s a.txt inner; ln -s /etc/passwd outer; commit');
  const commit = inCheckout(remote, 'git rev-parse HEAD; echo later > a.txt; commit');
  function fetched(name) {
    const [output, item] = [scratch(), checkoutOf('g', '1', remote, name)];
    const text = checkoutsFor([item])
      .script.replace(/^(OUTPUT|SEEDS)=.*|export GIT_ALLOW.*/gm, '')
      .replaceAll('/tmp/links', '$OUTPUT/links');
    const { status, stderr } = spawnSync('bash', ['--norc', '-ec', text], {
      env: { PATH: process.env.PATH, OUTPUT: output },
    });
    const folder = join(output, item.path);
    return status === 0
      ? fs.readdirSync(folder).map((file) => `${file} ${fs.readFileSync(join(folder, file))}`)
      : `${stderr}`;
  }
  assert.deepEqual(fetched(commit), ['a.txt first', 'inner first']);
  assert.deepEqual(fetched(commit.slice(0, 8)), ['a.txt first', 'inner first']);
  assert.match(fetched(COMMIT), /has no commit abab/);
});
