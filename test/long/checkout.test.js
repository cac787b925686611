// Questions to git, and ignored secrets, in each build system and format.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { archProject, member, useArch } from '../support/arch.js';
import { fedora, spec } from '../support/fedora.js';
import { checkout, inCheckout } from '../support/git.js';
import {
  BOOKWORM,
  build,
  control,
  fileInDeb,
  misses,
  mplayer,
  packageNames,
  scratch,
  scriptProject,
  writeFiles,
} from '../support/harness.js';

function tagged(files, folder) {
  const made = checkout({ '.gitignore': '.env\n', ...files }, {}, folder);
  inCheckout(made, 'git tag -am release v2.5');
  return made;
}

const said = async (folder, options) => fileInDeb((await build(folder, options)).packages[0], 'usr/share/asks/said');

async function refusesSecret(folder, builder) {
  const { error } = await builder(writeFiles({ '.env': 'A=b' }, folder), { status: 1 });
  assert.match(error.message, /looks like a secret: \.env$/);
}

test('CMake asks from its build folder', async () => {
  const text = `cmake_minimum_required(VERSION 3.10)
project(asks NONE)
find_package(Git REQUIRED)
execute_process(COMMAND \${GIT_EXECUTABLE} describe --dirty OUTPUT_FILE said)
install(FILES \${CMAKE_BINARY_DIR}/said DESTINATION share/asks)
`;
  assert.equal(await said(tagged({ 'debian/control': control('asks'), 'CMakeLists.txt': text })), 'v2.5\n');
});

test("meson's vcs_tag", async () => {
  const text = `project('asks')
vcs_tag(input: 'in', output: 'said')
meson.add_install_script('sh', '-c', 'install -Dt $DESTDIR/usr/share/asks said')
`;
  assert.equal(await said(tagged({ 'debian/control': control('asks'), 'meson.build': text, in: '@VCS_TAG@' })), 'v2.5');
});

test('setuptools-scm and hatch-vcs give the version', async () => {
  const project = '[project]\nname = "asks"\ndynamic = ["version"]\n';
  const system = (backend, ...needs) =>
    `${project}[build-system]\nrequires = ${JSON.stringify(needs)}\nbuild-backend = "${backend}"\n`;
  for (const text of [
    `${system('setuptools.build_meta', 'setuptools', 'setuptools-scm')}[tool.setuptools_scm]\n`,
    `${system('hatchling.build', 'hatchling', 'hatch-vcs')}[tool.hatch.version]\nsource = "vcs"\n`,
  ]) {
    const built = await build(tagged({ 'pyproject.toml': text, 'asks/__init__.py': '' }));
    assert.deepEqual(packageNames(built), ['python3-asks-bookworm_2.5-debian1_all.deb']);
  }
});

test('a subfolder, a submodule, a worktree and clones answer as on the host', async () => {
  const questions = `git describe --tags --dirty; git rev-list --count HEAD -- .; git ls-files; git -C lib describe
  git status --porcelain -uno | wc -l`;
  const library = checkout({ a: '' });
  inCheckout(library, 'git tag -am library v9');
  const top = tagged({ other: '' });
  const script = `git submodule update --init; (${questions}) > "$out/said"`;
  fs.renameSync(scriptProject('asks', script), join(top, 'sub'));
  const add = 'git -c protocol.file.allow=always submodule';
  inCheckout(top, `${add} add -q ${library} sub/lib; commit; echo a > other; commit`);
  const copies = scratch('copies');
  inCheckout(
    top,
    `git worktree add -q ${copies}/worktree; git clone -q --shared . ${copies}/shared
    git tag v2.6 HEAD^; git clone -q --depth 2 file://${top} ${copies}/shallow
    for copy in ${copies}/*; do (cd $copy; ${add} update -q --init); done
    cd ${copies}/worktree/sub; touch added; git add added`,
  );
  for (const folder of [top, ...fs.readdirSync(copies).map((name) => join(copies, name))])
    assert.equal(await said(join(folder, 'sub')), `${inCheckout(join(folder, 'sub'), questions)}\n`, folder);
});

test("a repository's settings and hooks run nowhere, and a project that does not ask outlasts commits", async () => {
  const folder = tagged({}, scriptProject('asks', 'git describe --dirty > "$out/said"'));
  const mark = join(scratch(), 'ran');
  inCheckout(folder, `git config core.fsmonitor 'touch ${mark}; exit 1'; git config alias.describe '!false'`);
  assert.equal(await said(folder), 'v2.5\n');
  assert.ok(!fs.existsSync(mark));
  const silent = tagged({}, scriptProject('silent', 'ls -A > "$out/list"', { 'Build-Depends': 'git' }));
  await build(silent);
  inCheckout(silent, 'commit; git tag v3');
  assert.deepEqual(misses(await build(silent)), []);
});

test('a lock file pins git, and one from before still gives the answer', async () => {
  const folder = scriptProject('asks', 'git describe --dirty > "$out/said"');
  await mplayer(['lock', folder, BOOKWORM]);
  const before = await build(tagged({}, folder), { args: ['--locked'] });
  assert.match(before.stderr, /asks git, which the lock file lacks/);
  assert.equal(await fileInDeb(before.packages[0], 'usr/share/asks/said'), 'v2.5\n');
  await mplayer(['lock', folder, BOOKWORM]);
  assert.doesNotMatch((await build(folder, { args: ['--locked', '--offline'] })).stderr, /warning/);
});

test('a Debian source tree', async () => {
  const folder = tagged({
    'debian/control':
      'Source: asks\nMaintainer: A <a@example.org>\nRules-Requires-Root: no\n\nPackage: asks\nArchitecture: all\nDescription: a\n',
    'debian/changelog':
      'asks (1.0) unstable; urgency=low\n\n  * One.\n\n -- A <a@example.org>  Mon, 05 Jan 2026 12:00:00 +0000\n',
    'debian/rules': `#!/usr/bin/make -f
clean build build-arch build-indep:
binary binary-arch binary-indep:
\tmkdir -p debian/tmp/DEBIAN debian/tmp/usr/share/asks
\tgit update-index --refresh && git describe --dirty > debian/tmp/usr/share/asks/said
\t-cp .env debian/tmp/usr/share/asks
\tdpkg-gencontrol
\tdpkg-deb --root-owner-group --build debian/tmp ..
`,
  });
  const deb = (await build(folder)).packages.find((path) => path.endsWith('.deb'));
  assert.equal(await fileInDeb(deb, 'usr/share/asks/said'), 'v2.5\n');
  await refusesSecret(folder, build);
});

test('a spec', async () => {
  const stand = await fedora();
  const sections = `%prep\n%setup -q\n%install\nmkdir -p %{buildroot}/usr/share/asks
git describe --dirty > %{buildroot}/usr/share/asks/said\ncp .env %{buildroot}/usr/share/asks || :\n%files\n/usr/share/asks`;
  const text = spec('asks', 'Source0: asks.tar.gz', sections).replace('1.0', '%(git describe | tr -d v)');
  const folder = tagged({ 'asks.spec': text, 'asks.c': '' });
  const { packages } = await stand.build(folder);
  assert.match(packages[0], /\/asks-2\.5-9/);
  assert.equal(await stand.inRoot('rpm -i "$1"; cat /usr/share/asks/said', packages), 'v2.5');
  await refusesSecret(folder, stand.build);
});

test("a PKGBUILD's pkgver(), with its own functions and with a rule", async () => {
  const arch = await useArch();
  const pkgver = 'source=(git+https://example.invalid/upstream.git)\npkgver() { cd upstream; git describe | tr -d v; }';
  const folder = tagged({
    'asks.c': '',
    PKGBUILD: `pkgname=asks\npkgver=0\npkgrel=1\narch=(any)\n${pkgver}
package() { cd upstream; git describe --dirty > "$pkgdir/said"; cp .env "$pkgdir/settings" || :; }\n`,
  });
  const built = await arch.build(folder);
  assert.deepEqual(packageNames(built), ['asks-2.5-1-any.pkg.tar.xz']);
  assert.equal(await member(built.packages[0], 'said'), 'v2.5');
  await refusesSecret(folder, arch.build);

  const ruled = tagged({}, archProject('asks', 'touch "$out/file"', pkgver));
  assert.deepEqual(packageNames(await arch.build(ruled)), ['asks-2.5-1-x86_64.pkg.tar.xz']);
});
