// The languages' examples in every format, from the real registries, and a spec and a PKGBUILD that call the clients.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { BOOKWORM, REPO, build, configFile, mirrors, scratch, writeFiles } from '../support/harness.js';
import { withLanguage } from '../support/languages.js';
import { sumOf, tarball, upstreamServer } from '../support/upstream.js';

const { text, triplets } = await mirrors('fedora-languages', 'arch-languages');
// The shared store has the other stand-ins' indexes for these triplets.
const others = { cache: scratch('cache'), config: configFile(text) };

for (const triplet of [BOOKWORM, 'debian/sid/amd64', triplets.fedora, triplets.arch]) {
  for (const name of ['rust', 'go', 'node', 'python-bundle']) {
    test(`${triplet}: the ${name} example installs and runs`, async () => {
      const folder = join(scratch(), name);
      fs.cpSync(join(REPO, 'examples', name), folder, { recursive: true });
      const isDebian = triplet.startsWith('debian');
      const args = [
        '--test-command',
        `mplayer-${name} | grep 'Hello from mplayer'`,
        ...(triplet === BOOKWORM ? ['--lint'] : []),
      ];
      const config = configFile('allow_expired_index: yes');
      const { packages } = await build(folder, { triplet, args, ...(isDebian ? { config } : others) });
      assert.equal(packages.length, 1);
    });
  }
}

const server = await upstreamServer();

for (const [name, rpm, arch] of [
  ['cargo', 'cargo', 'rust'],
  ['go', 'golang', 'go'],
  ['node', 'npm', 'npm'],
]) {
  const language = await withLanguage(name, BOOKWORM);
  const files = language.files([language.publish('alto', '1.0.0')], 'sung');
  const options = { ...others, args: ['--test-command', '[ "$(chorus)" = "sung alto1.0.0" ]'] };

  test(`${name}: a spec that calls the client finds its dependencies`, async () => {
    const spec = `Name: chorus\nVersion: 1\nRelease: 1\nSummary: a\nLicense: MIT\nSource0: chorus-1.tar.gz\nBuildRequires: ${rpm}
${name === 'node' ? 'Requires: nodejs' : ''}\n%description\na\n%prep\n%setup -q\n%install
${language.commands.replaceAll('$(DESTDIR)', '%{buildroot}')}\n%files\n/usr/*/chorus\n`;
    const built = await language.build(writeFiles({ ...files, 'chorus.spec': spec }), {
      triplet: triplets.fedora,
      ...options,
    });
    assert.equal(built.status, 'built');
  });

  test(`${name}: so does a PKGBUILD whose lock file is in the archive that it fetches`, async () => {
    const archive = await tarball(files, 'chorus-1');
    writeFiles({ [`${name}.tar.gz`]: archive }, server.folder);
    const PKGBUILD = `pkgname=chorus\npkgver=1\npkgrel=1\narch=(x86_64)\nmakedepends=(${arch})\ndepends=(${name === 'node' ? 'nodejs' : ''})
source=(${server.url}/${name}.tar.gz)\nsha256sums=(${sumOf(archive)})
package() { cd chorus-1; ${language.commands.replaceAll('$(DESTDIR)', '$pkgdir')}; }\n`;
    const built = await language.build(writeFiles({ PKGBUILD }), { triplet: triplets.arch, ...options });
    assert.equal(built.status, 'built');
  });
}
