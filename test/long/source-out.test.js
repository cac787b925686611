// What --source delivers is built by sbuild, rpmbuild and makepkg, and gives the files that mplayer's own packages have.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { spec } from '../support/fedora.js';
import { checkout } from '../support/git.js';
import { BOOKWORM, REPO, TEST_DIR, build, configFile, mirrors, run, scratch, writeFiles } from '../support/harness.js';
import { rebuildWithSbuild, rebuilder } from '../support/rebuild.js';
import { treeWithTarball } from '../support/source-packages.js';
import { TALLY, unpackaged } from '../support/unpackaged.js';
import { sumOf, tarball, upstreamServer } from '../support/upstream.js';

await run(join(REPO, 'scripts/system-packages'), ['sbuild']);

function example(name) {
  const folder = join(scratch(), name);
  fs.cpSync(join(REPO, 'examples', name), folder, { recursive: true });
  return folder;
}

const INSTALL = 'install -Dm644 word';
const server = await upstreamServer();
const archive = await tarball({ word: 'fetched' }, 'own-1.0');
writeFiles({ 'own-1.0.tar.gz': archive }, server.folder);
const url = `${server.url}/own-1.0.tar.gz`;
const OWN = {
  deb: { 'a source tree': () => treeWithTarball('worded') },
  rpm: {
    'a spec that fetches its archive': () =>
      writeFiles({
        'own.spec': spec(
          'own',
          `Source0: ${url}\n%global debug_package %{nil}`,
          `%prep\n%autosetup\n%install\n${INSTALL} %{buildroot}/opt/word\n%files\n/opt/word`,
        ),
      }),
    'a spec for an archive': () =>
      writeFiles({
        word: 'a',
        'own.spec': spec(
          'own',
          'Source0: own-1.0.tar.gz\n%global debug_package %{nil}',
          `%prep\n%autosetup\n%install\n${INSTALL} %{buildroot}/opt/word\n%files\n/opt/word`,
        ),
      }),
    'a spec that starts in the project': () =>
      writeFiles({
        word: 'a',
        'own.spec': spec('own', '', `%install\n${INSTALL} %{buildroot}/opt/word\n%files\n/opt/word`),
      }),
  },
  arch: {
    'a packaging repository': () =>
      writeFiles({
        note: 'a',
        PKGBUILD: `pkgname=own\npkgver=1.0\npkgrel=1\narch=(any)\nsource=(${url} note)\nsha256sums=(${sumOf(archive)} SKIP)\npackage() { cd own-1.0; ${INSTALL} "$pkgdir/opt/word"; cp ../note "$pkgdir/opt"; }\n`,
      }),
    'a PKGBUILD': () =>
      writeFiles({
        word: 'a',
        PKGBUILD: `pkgname=own\npkgver=1\npkgrel=1\narch=(any)\nsource=(own-1.tar.gz)\nsha256sums=(SKIP)\npackage() { cd own-1; ${INSTALL} "$pkgdir/opt/word"; }\n`,
      }),
  },
};

const WRAPPED = {
  'a makefile whose first target installs, with a version from git': () =>
    checkout(
      {},
      {},
      unpackaged('told', {
        Makefile: 'install:\n\tgit rev-parse HEAD > id\n\tinstall -D -o root id $(DESTDIR)/usr/share/told/id\n',
      }),
    ),
  'a library with a program and a service': () => unpackaged('tally', TALLY),
  ...Object.fromEntries(
    ['hello', 'greet', 'rust', 'go', 'node', 'python-bundle'].map((name) => [`examples/${name}`, () => example(name)]),
  ),
};

const { text, triplets } = await mirrors('fedora-languages', 'arch-languages');
// The shared store has the other stand-ins' indexes for these triplets.
const others = { cache: join(TEST_DIR, 'cache-languages'), config: configFile(text) };
const FAMILIES = {
  deb: [{ triplet: BOOKWORM }, rebuildWithSbuild],
  rpm: [{ ...others, triplet: triplets.fedora }, rebuilder('rpm', triplets.fedora, others)],
  arch: [{ ...others, triplet: triplets.arch }, rebuilder('arch', triplets.arch, others)],
};

describe('source packages', { concurrency: true }, () => {
  for (const [kind, [options, rebuild]] of Object.entries(FAMILIES)) {
    describe(kind, { concurrency: false }, () => {
      for (const [title, make] of Object.entries({ ...OWN[kind], ...WRAPPED })) {
        test(`${kind}: ${title}`, async () => {
          const [own, rebuilt] = await rebuild(await build(await make(), { ...options, args: ['--source'] }));
          assert.ok(own.length > 1);
          assert.deepEqual(rebuilt, own);
        });
      }
    });
  }
});
