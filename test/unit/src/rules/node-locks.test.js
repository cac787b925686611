import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { LANGUAGES } from '../../../../src/rules/index.ts';
import chooseRuntime from '../../../../src/rules/node/choose-runtime.guest.cjs';
import { client } from '../../../../src/rules/node/client.ts';
import { writeFiles } from '../../../support/harness.js';
import { PNPM, readFiles } from '../../../support/manifests.js';
import { BERRY, BUN, COMMIT, NPM_WITH_GIT, YARN } from '../../../support/node-locks.js';

const read = (files, use) => readFiles('node', files, use);
const withManifest = (files, more) => ({
  ...files,
  'package.json': JSON.stringify({ ...JSON.parse(files['package.json']), ...more }),
});

for (const [manager, files, sums] of [
  ['yarn', YARN, ['sha512:01', `sha1:${COMMIT}`, 'sha512:03']],
  ['berry', BERRY, ['10c0/01', '10c0/02', '10c0/03']],
  ['bun', BUN, ['sha512:01', 'sha512:02', 'sha512:03']],
])
  test(`${manager}'s lock file gives this system's packages, and leads its client to no other host`, () => {
    const reading = read(files);
    assert.equal(reading.manager, manager);
    assert.deepEqual(
      reading.items.map(({ name, sum, clientsSum, dev = false }) => [name, sum ?? clientsSum, dev]),
      [
        ['@s/real', sums[0], false],
        ['c', sums[1], false],
        ['d', sums[2], true],
        ['g', `git:${COMMIT}`, false],
      ],
    );
    const { url, path } = reading.items.at(-1);
    assert.equal(url, 'https://github.com/owner/g.git');
    assert.deepEqual(reading.specs, { 'owner/g#main': `http://downloads.invalid/${path}.tgz` });
    assert.doesNotMatch(reading.files[reading.lockFile], /example\.org|github|owner\/g/);
  });

test("npm's lock file has a package from git by its commit, and one that was copied from a folder is no download", () => {
  const { items, specs, files } = read(NPM_WITH_GIT);
  assert.deepEqual([items.map(({ url }) => url), specs], [['https://github.com/owner/g.git'], { 'owner/g#main': '*' }]);
  assert.doesNotMatch(files['package-lock.json'], /github|owner|integrity/);
});

test('a part of a repository, and one without a commit, are not fetched as something else', () => {
  for (const end of [`#workspace=x&commit=${COMMIT}`, '#main']) {
    const { items } = read({ ...BERRY, 'yarn.lock': BERRY['yarn.lock'].replace(`#commit=${COMMIT}`, end) });
    assert.equal(items.at(-1).foreign, `https://github.com/owner/g.git${end}`);
  }
});

test("Yarn's line suits the lock file, and gets none of the settings that name a program or a token", () => {
  const readAs = (metadata) => read({ ...BERRY, 'yarn.lock': BERRY['yarn.lock'].replace(/version: 8\n.*/, metadata) });
  const { tool, leastToBuild, least, settings } = read(BERRY);
  assert.deepEqual([tool.version[0], leastToBuild.version, least], ['4', '18.12', undefined]);
  assert.deepEqual([settings.packageExtensions, settings.compressionLevel, settings.enableScripts], [{}, '0', true]);
  assert.doesNotMatch(JSON.stringify(settings), /yarnPath|TOKEN/);
  assert.equal(readAs('version: 6\n  cacheKey: 8').tool.version[0], '3');
  assert.equal(readAs('version: 4\n  cacheKey: 6').items[0].clientsSum, undefined);
  assert.throws(() => readAs('version: 99'), { message: /yarn\.lock: its version is 99/ });
});

test("what is written for Yarn 1 reads as the project's own file does", () => {
  const word = fc.stringMatching(/^[a-z][a-z\d.-]{0,6}$/);
  const range = fc.constantFrom('^1', '>= 1 < 3', '1 || 2', '*', '');
  const entries = fc.uniqueArray(fc.tuple(word, range, word), { selector: ([name]) => name });
  const textOf = ([name, spec, other]) =>
    `"${name}@${spec}":\n  version "1.0.0"\n  resolved "https://example.org/${name}/-/${name}-1.0.0.tgz"\n  dependencies:\n    ${other} "${spec}"\n`;
  const listed = ({ items }) => items.map(({ path, dev }) => [path, dev]);
  fc.assert(
    fc.property(entries, (all) => {
      const first = read({ ...YARN, 'yarn.lock': all.map(textOf).join('\n') });
      const second = read({ ...YARN, 'yarn.lock': first.files['yarn.lock'] });
      assert.equal(first.items.length, all.length);
      assert.deepEqual([listed(second), second.files], [listed(first), first.files]);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('a lock file is honoured or refused, and one that gives way to another is named', () => {
  const fails = (files, message, use) => assert.throws(() => read(files, use), { message });
  fails({ 'package.json': '{}', 'bun.lockb': '' }, /bun\.lockb: mplayer cannot read/);
  fails({ 'package.json': '{}', 'deno.lock': '' }, /deno\.lock: mplayer cannot read/);
  fails({ ...YARN, 'yarn.lock': 'a@1:\n<<<<<<< HEAD\n' }, /yarn\.lock:2: it has merge conflict markers/);
  const member = {
    'package.json': '{"workspaces":["w"]}',
    'yarn.lock': '',
    'w/package.json': '{"dependencies":{"b":"1"}}',
  };
  fails(member, /its versions are in the yarn\.lock of the workspace/, { top: 'w/' });

  const both = { ...YARN, 'package-lock.json': '{}' };
  assert.match(read(both).notices[0], /^package-lock\.json chooses the versions, and not yarn\.lock/);
  assert.equal(read(withManifest(both, { packageManager: 'yarn@1.22.0' })).lockFile, 'yarn.lock');
});

test("pnpm's own need counts for the toolchain alone, and pnpm 11's hooks and settings are not passed over", async () => {
  const hooked = { ...PNPM, '.pnpmfile.mjs': '', 'pnpm-lock.yaml': `pnpmfileChecksum: a\n${PNPM['pnpm-lock.yaml']}` };
  const { least, leastToBuild, files, notices } = read(hooked);
  assert.deepEqual([least, leastToBuild.version], [undefined, '18.12']);
  assert.doesNotMatch(files['pnpm-lock.yaml'], /pnpmfileChecksum/);
  assert.match(notices[0], /\.pnpmfile\.mjs/);

  const home = writeFiles({
    'pnpm/auth.ini': '//example.org/:_authToken=token\n',
    'pnpm/config.yaml': 'httpsProxy: http://proxy.example\nregistries:\n  "@s": https://example.org/\n',
  });
  const settings = await LANGUAGES.node.settings({ home, config: home, env: {} }, join(home, 'none'));
  for (const line of [
    '//example.org/:_authToken=token',
    'https-proxy=http://proxy.example',
    '@s:registry=https://example.org/',
  ])
    assert.ok(settings.home['.npmrc'].split('\n').includes(line), line);
});

test("Yarn's and Bun's words for a stale lock file and a wrong checksum are known", () => {
  const codeOf = (log) => client.faultIn(log, 'yarn.lock')?.code;
  assert.equal(
    codeOf('error Your lockfile needs to be updated, but yarn was run with `--frozen-lockfile`.'),
    'stale-lock',
  );
  assert.equal(codeOf('error: lockfile had changes, but lockfile is frozen'), 'stale-lock');
  assert.equal(
    codeOf("➤ YN0018: │ c@npm:2.0.0: The remote archive doesn't match the expected checksum"),
    'wrong-checksum',
  );
  assert.equal(codeOf('error Command failed with exit code 2.'), undefined);
});

test('a bundle has the latest Node with long-term support that the project allows', () => {
  const index = [['25.1.0'], ['24.10.0', 'K'], ['24.9.0', 'K'], ['22.3.0', 'J'], ['26.0.0', 'L', []]].map(
    ([version, lts = false, files = ['linux-x64']]) => ({ version: `v${version}`, lts, files }),
  );
  const folder = writeFiles({ 'choose.cjs': chooseRuntime, index: JSON.stringify(index) });
  function chosen(node, more) {
    const { runtime, least } = read(
      { 'package.json': JSON.stringify({ engines: { node } }), ...more },
      { bundle: true },
    );
    assert.equal(least, undefined);
    const { stdout, stderr } = spawnSync(process.execPath, ['choose.cjs', 'index', JSON.stringify(runtime)], {
      cwd: folder,
    });
    return `${stdout}${stderr}`.trim();
  }
  assert.equal(chosen('>=22'), 'v24.10.0 node-v24.10.0-linux-x64.tar.gz');
  assert.match(chosen('^20 || >=25'), /^v25\.1\.0 /);
  assert.match(chosen('>=20', { '.nvmrc': 'v22\n' }), /^v22\.3\.0 /);
  assert.match(chosen('>=27'), /no release of Node for linux-x64 is >=27\.0\.0/);
});

test('with Yarn, publishConfig names the command, and so calls for the script that makes it', () => {
  const more = { publishConfig: { bin: 'out/a.js', access: 'public' }, scripts: { prepack: 'tsc' } };
  const { packages, commands } = read(withManifest({ ...BERRY, 'a.js': '' }, more)).plan;
  assert.deepEqual(
    [packages.at(-1), commands],
    [{ folder: '', scripts: ['prepack'], published: { bin: 'out/a.js' } }, { a: 'out/a.js' }],
  );
});
