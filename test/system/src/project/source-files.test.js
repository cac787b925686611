import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { shippedOf } from '../../../../src/stages/secrets/guard.ts';
import { digestOf } from '../../../../store/digest.ts';
import { checkout, inCheckout } from '../../../support/git.js';
import { writeFiles } from '../../../support/harness.js';
import { sourceIn, store } from '../../../support/source-files.js';

/** Each project, the names of its own outputs, and names of other people's packages. */
const PACKAGES = [
  [
    { 'debian/control': 'Package: tool\nVersion: 2\n' },
    'tool-bookworm_1.0-debian1_amd64.deb old/tool-noble_1-ubuntu2_all.deb tool-sid_1-debian1_all.deb.cdx.json',
    'tool_1.0_amd64.deb lib-bookworm_1.0-debian1_amd64.deb tool-1-1.x86_64.rpm tool-1-1-any.pkg.tar.xz',
  ],
  [
    { 'debian/control': 'Source: kit\n\nPackage: libkit1\n', 'debian/rules': '' },
    'kit_1_amd64.changes kit_1_amd64.buildinfo debian-sid-amd64/libkit1-dbgsym_1_amd64.deb',
    'libkit1-plugin_1_amd64.deb vendor_1_amd64.deb vendor_1_amd64.deb.cdx.json',
  ],
  [
    { 'rpm/a.spec': '%global base tool\nName: my-%{base}\n%package devel\n%package -n lib%{base}\n' },
    'my-tool.fedora44-1-1.x86_64.rpm my-tool-devel-1-1.fc44.noarch.rpm libtool-debuginfo-1-1.x86_64.rpm',
    'my-tool-plugin-1-1.x86_64.rpm vendor.fedora44-1-1.x86_64.rpm',
  ],
  [{ 'a.spec': 'Name: tool\nSource0: tool-1-1.x86_64.rpm\n' }, 'tool.fedora44-1-1.x86_64.rpm', 'tool-1-1.x86_64.rpm'],
  [
    { PKGBUILD: '_name=tool\npkgname=("$_name" # the program\n  ${_name}-doc)\n' },
    'tool-1-1-x86_64.pkg.tar.xz tool-doc-1-2-any.pkg.tar.zst',
    'tool-plugin-1-1-any.pkg.tar.xz vendor-1-1-x86_64.pkg.tar.zst',
  ],
  [
    { 'setup.py': '' },
    'python3-a-sid_1-debian1_all.deb a.fedora44-1-1.noarch.rpm python-a-1-1-any.pkg.tar.xz',
    'python3-b_1_all.deb b-1-1.noarch.rpm b-1-1-any.pkg.tar.xz',
  ],
];

const filesNamed = (names) => Object.fromEntries(names.split(' ').map((name) => [name, name]));

test("a project's own packages are left out, whoever built them, and other packages are source", async () => {
  for (const [files, own, others] of PACKAGES) {
    const inputs = { ...files, ...filesNamed(others) };
    const { entries, paths } = await sourceIn(writeFiles({ ...inputs, ...filesNamed(own) }));
    assert.deepEqual(paths.toSorted(), Object.keys(inputs).sort());
    assert.deepEqual(entries, (await sourceIn(writeFiles(inputs))).entries);
  }
});

test('what the store delivered is an output in the output folder, under any name', async () => {
  const folder = writeFiles({ 'out/odd.rpm': 'made here', 'vendor/odd.rpm': 'made here' });
  store.noteOutput(digestOf('made here'), 'odd.rpm');
  assert.deepEqual((await sourceIn(folder, { output: join(folder, 'out') })).paths, ['vendor/odd.rpm']);
});

const ignoredIn = ({ guarded }) => (guarded ? JSON.parse(fs.readFileSync(store.blobPath(guarded), 'utf8')) : []);

test("a change to git's files alone is noticed, and without one no file is read", async (t) => {
  const folder = checkout({ Makefile: '' }, { '.env': 'A=b' });
  async function secretsAfter(commands) {
    inCheckout(folder, commands);
    // A file that is as new as the scan is not trusted.
    await sleep(50);
    return (await sourceIn(folder)).secrets;
  }
  assert.deepEqual(await secretsAfter(':'), ['.env']);
  assert.deepEqual(await secretsAfter('echo .env >> .git/info/exclude'), ['.env']);
  const opened = t.mock.method(fs, 'openSync');
  assert.deepEqual((await sourceIn(folder)).secrets, ['.env']);
  assert.deepEqual(
    opened.mock.calls.filter((call) => String(call.arguments[0]).startsWith(folder)),
    [],
  );
  assert.deepEqual(await secretsAfter('git add -f .env'), []);
  assert.deepEqual(await secretsAfter('git rm -q --cached .env'), ['.env']);
  assert.deepEqual(await secretsAfter('git add -f .env; echo damaged > .git/index'), ['.env']);
  assert.deepEqual(await secretsAfter('rm -r .git'), ['.env']);
});

test('asking for a folder confirms its files, but not a secret among them', async () => {
  const loose = { 'dist/app.js': 'a', 'dist/.env': 'A=b', 'dist/token': 'c' };
  const source = await sourceIn(
    checkout({ '.gitignore': 'dist\n', '.mplayerignore': '!dist/\n!/dist/token\n' }, loose),
  );
  assert.deepEqual(
    ignoredIn(source).map(({ path }) => path),
    ['dist/.env'],
  );
  assert.deepEqual(source.secrets, ['dist/.env', 'dist/token']);
});

test("an ignored file is shipped under any name, unless its content is also another file's", async () => {
  const loose = { '.env': 'A=', renamed: 'a', unused: 'b', empty: '' };
  const ignored = ignoredIn(await sourceIn(checkout({ '.gitignore': '*\n', '.env.example': 'A=' }, loose)));
  const found = (files) =>
    shippedOf(
      ignored,
      Object.entries(files).map(([path, text]) => ({ path, content: digestOf(text) })),
    ).map(({ path }) => path);
  assert.deepEqual(found({ 'usr/.env.example': 'A=', 'usr/other': 'a', 'usr/empty': '' }), ['renamed']);
  assert.deepEqual(found({ 'usr/.env': 'A=' }), ['.env']);
});

test('without a repository, .gitignore counts for npm alone: a release archive may hold what it lists', async () => {
  const files = { '.gitignore': 'made\n', made: 'a' };
  const pathsWith = async (more) => (await sourceIn(writeFiles({ ...files, ...more }), { bare: true })).paths;
  assert.deepEqual(await pathsWith({ 'package.json': '{}' }), ['.gitignore', 'package.json']);
  assert.deepEqual(await pathsWith({ Makefile: '' }), ['.gitignore', 'Makefile', 'made']);
});
