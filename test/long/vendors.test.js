// What the vendors' archives and tools do, beyond what test/e2e has.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { archProject, member, useArch } from '../support/arch.js';
import { fedora, spec, specProject } from '../support/fedora.js';
import { NO_NETWORK, build, configFile, mirrors, mplayer, packageNames, writeFiles } from '../support/harness.js';

const tried = (command) => ['--test-install', '--test-command', command];

test('AlmaLinux builds with AppStream and CRB, hides module streams, and has EPEL on request', async () => {
  const { text, triplets } = await mirrors('alma');
  const options = { triplet: triplets.alma, config: configFile(text) };
  const script = 'rpm -q --qf "%{VERSION}" tree > "$out/tree"; rpm --eval "%{?epel}" > "$out/epel"';
  const plain = specProject('served', script, { tags: 'BuildRequires: libogg-devel, tree' });
  const built = await build(plain, { ...options, args: tried('test "$(cat /usr/share/served/tree)" != 99') });
  assert.deepEqual(packageNames(built), ['served.alma9-1.0-1.x86_64.rpm']);

  const extra = specProject('extra', script, { tags: 'BuildRequires: cjson-devel, tree' });
  assert.match((await build(extra, { ...options, status: 1 })).error.message, /cjson-devel/);
  const config = configFile(`${text}\nrepository: alma 9 epel`);
  await build(extra, { ...options, config, args: tried('grep -x 9 /usr/share/extra/epel') });
});

test('Rocky Linux and CentOS Stream look in their own folders, for their own release packages', async () => {
  const { text } = await mirrors('alma');
  const as = (type) => ({ config: configFile(text.replaceAll(': alma ', `: ${type} `)) });
  const errorOf = async (type, status) =>
    (await build(specProject('a', ''), { ...as(type), status, triplet: `${type}/9/amd64` })).error.message;
  assert.match(await errorOf('rocky', 1), /rocky-release/);
  assert.match(await errorOf('centos', 2), /almalinux\/9-stream\/BaseOS\/x86_64\/os/);
});

test('pacman 7.0 builds and installs', async () => {
  const { text, triplets } = await mirrors('arch-old');
  const folder = archProject('old', 'pacman --version > "$out/version"', 'makedepends=(libogg)');
  const args = tried('grep "v7\\.0" /usr/share/old/version');
  assert.equal((await build(folder, { triplet: triplets.arch, config: configFile(text), args })).status, 'built');
});

test("pacman 7.1 installs a package whose packager's key has lapsed since the keyring was built", async () => {
  const folder = archProject('lapsed', 'pacman --version > "$out/version"', 'makedepends=(cjson)');
  const { packages } = await (await useArch()).build(folder);
  assert.match(await member(packages[0], 'usr/share/lapsed/version'), /v7\.[1-9]/);
});

test('on Fedora, the root has info, a successor wins over the name that it obsoletes, and CMake 4 takes an old project', async () => {
  const lists = `cmake_minimum_required(VERSION 2.8)\nproject(old NONE)
execute_process(COMMAND sh -c "cmake --version; rpm -q info successor former" OUTPUT_FILE \${CMAKE_BINARY_DIR}/said)
install(FILES \${CMAKE_BINARY_DIR}/said DESTINATION share/old)\n`;
  const rpm = await fedora();
  const { packages } = await rpm.build(
    writeFiles({ 'old.spec': spec('old', 'BuildRequires: former'), 'CMakeLists.txt': lists }),
  );
  assert.match(
    await rpm.inRoot('rpm -i "$1"; cat /usr/share/old/said', packages),
    /^cmake version 4.*^info-.*^successor-.*former is not installed/ms,
  );
});

test("a project's archive has plain names, which BuildSystem and -C count on", async () => {
  const sections =
    '%prep\n%autosetup -C\ntar -tf %{SOURCE0} > list\n%install\ninstall -Dt %{buildroot}/plain list word\n%files\n/plain';
  const rpm = await fedora();
  const { packages } = await rpm.build(
    writeFiles({ 'plain.spec': spec('plain', 'Source: plain.tar.gz', sections), word: '' }),
  );
  assert.match(await rpm.inRoot('rpm -i "$1"; cat /plain/list', packages), /^plain-1\.0\/word$/m);
});

test('a key that is newer than the tools root comes through a signed package, or the error says how to give it', async () => {
  const { text } = await fedora();
  const errorOf = (triplet) => build(specProject('a', ''), { triplet, config: configFile(text), status: 1 });
  const { error, stderr } = await errorOf('fedora/99/amd64');
  assert.match(stderr, /taken from fedora-gpg-keys 99-1, which they signed/);
  // Only an index that was accepted can lead to this.
  assert.match(error.message, /bash/);
  const untrusted = configFile(text.replace(/^keyring:.*/m, ''));
  const refused = await build(specProject('a', ''), { triplet: 'fedora/99/amd64', config: untrusted, status: 1 });
  assert.match(refused.error.hint, /`keyring: fedora FILE`.*fedoraproject\.org\/security/);
});

test('lock says that rawhide has no archive, and keeps the dependencies that a macro added', async () => {
  const { config } = await fedora();
  const tags = 'BuildRequires: late-macros\n%{?late_requires}';
  const folder = writeFiles({ 'late.spec': spec('late', tags, '%build\ntree --version\n%files') });
  const { stderr } = await mplayer(['lock', folder, 'fedora/rawhide/amd64'], { config });
  assert.match(stderr, /no archive will keep \d+ locked packages of fedora rawhide/);
  assert.match(fs.readFileSync(join(folder, 'mplayer.lock'), 'utf8'), /"name":"tree"/);
  await build(folder, { triplet: 'fedora/rawhide/amd64', config, args: ['--locked', '--offline'], prefix: NO_NETWORK });
});
