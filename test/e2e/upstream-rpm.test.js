import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fedora, spec } from '../support/fedora.js';
import { checkout, inCheckout } from '../support/git.js';
import { configFile, misses, packageNames, writeFiles } from '../support/harness.js';
import { WORD_PATCH, sumOf, tarball, upstreamServer } from '../support/upstream.js';

const [{ build, inRoot, text, release }, server] = await Promise.all([fedora(), upstreamServer()]);
const config = configFile(`${text}\nmirror: lookaside ${server.url}/cache`);

const SECTIONS = '%install\ninstall -D word %{buildroot}/usr/share/%{name}/said\n%files\n/usr/share/%{name}';
const WORD = spec(
  'word',
  `Source0: ${server.url}/word-%{version}.tar.gz\nPatch0: word.patch\nBuildArch: noarch`,
  `%prep\n%autosetup -p1\n${SECTIONS}\n%changelog\n%autochangelog`,
).replace('9%{?dist}', '%autorelease -b 4');

const archive = await tarball({ word: 'upstream\n' });
const sum = sumOf(archive, 'sha512');
const DIST_GIT = { 'word.spec': WORD, 'word.patch': WORD_PATCH, sources: `SHA512 (word-1.0.tar.gz) = ${sum}\n` };

const LOOK = 'rpm -U --force "$1"; cat /usr/share/$(rpm -qp --qf %{NAME} "$1")/said; rpm -qp --changelog "$1"';

test('a dist-git folder builds from the lookaside cache, with the release and the changelog of its commits', async () => {
  const changelog = '* Mon Jan 01 2024 Tests <tests@example.org> - 0.9-1\n- Written down\n';
  const folder = checkout({ ...DIST_GIT, 'word.spec': WORD.replace('Version: 1.0', 'Version: 0.9'), changelog });
  writeFiles(DIST_GIT, folder);
  inCheckout(folder, `export GIT_COMMITTER_DATE='2025-03-04 12:00 +0000'; commit Update; commit '100% %(id)'`);

  writeFiles({ 'word-1.0.tar.gz': 'another' }, server.folder);
  const { error } = await build(folder, { config, status: 1 });
  assert.match(
    error.message,
    /cannot get word-1\.0\.tar\.gz: http.*\/cache\/word\/.* is not found; http.* has the sha512 sum/,
  );

  writeFiles({ [`cache/word/word-1.0.tar.gz/sha512/${sum}/word-1.0.tar.gz`]: archive }, server.folder);
  const built = await build(folder, { config });
  assert.deepEqual(packageNames(built), [`word-1.0-5.fc${release}.noarch.rpm`]);
  const entry = (number, item) => `* Tue Mar 04 2025 Tests <tests@example.org> - 1.0-${number}\n- ${item}\n\n`;
  assert.equal(
    await inRoot(LOOK, built.packages),
    `patched\n${entry(5, '100% %(id)')}${entry(4, 'Update')}${changelog}`,
  );
  assert.deepEqual(misses(await build(folder, { config })), []);
});

test('without git, the changelog has the day of the epoch', async () => {
  const built = await build(writeFiles({ ...DIST_GIT, 'word-1.0.tar.gz': archive }), {
    env: { SOURCE_DATE_EPOCH: '1700000000' },
  });
  assert.match(await inRoot(LOOK, built.packages), /^patched\n\* Tue Nov 14 2023 mplayer - 1\.0-4/);
});

test("a build dependency's macros add dependencies and %files, and its profile is read", async () => {
  const sections = `%prep\n%setup -qcn inner\ntree --version\necho $LATE >> word\n${SECTIONS.split('%files')[0]}%{?late_files}`;
  const text = spec('late', 'Source0: late.tar.gz\nBuildRequires: late-macros\n%{?late_requires}', sections);
  const folder = writeFiles({
    'late.spec': text.replace('Name: late', '%global head Name: late\n%head'),
    word: 'mine\n',
  });
  assert.equal(await inRoot(LOOK, (await build(folder)).packages), 'mine\nprofile');
});
