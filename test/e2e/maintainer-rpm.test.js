// A spec's own sections and signatures count as under rpmbuild.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fedora, spec, specProject } from '../support/fedora.js';
import { configFile, mplayer, packageNames, run, scratch, writeFiles } from '../support/harness.js';
import { longTest } from '../support/long.js';
import { sourceKey } from '../support/signed.js';

const [stand, key] = await Promise.all([fedora(), sourceKey()]);
const listed = (file, format = '%{FILEMODES:perms} %{FILENAMES}') => run('rpm', ['-qp', '--qf', `[${format}\n]`, file]);

const SPEC = spec(
  'word',
  `BuildArch: noarch\nSource0: https://example.invalid/word-1.0.tar.gz\nSource1: https://example.invalid/word-1.0.tar.gz.asc`,
  `%package more\nSummary: More\n%description more\nMore.
%prep\n%{gpgverify} --keyring=none \\\n  --signature='%{SOURCE1}' --data='%{SOURCE0}'\n%setup -q
%install\ninstall -D Makefile %{buildroot}/etc/word\ntouch %{buildroot}/etc/more
%files\n%attr(600,root,root) /etc/word\n%files more\n/etc/more`,
);
const FILES = { 'rpm/word.spec': SPEC, Makefile: 'all:\ninstall:\n\ttouch $(DESTDIR)/by-make\n' };

test('sections with a source build, and not the Makefile beside them', async () => {
  const own = await stand.build(writeFiles(FILES));
  const tag = `1.0-9.fc${stand.release}.noarch.rpm`;
  assert.deepEqual(packageNames(own), [`word-${tag}`, `word-more-${tag}`]);
  assert.equal(await listed(own.packages.toSorted()[0]), '-rw------- /etc/word');
  assert.match(own.stderr, /the signature of word-1\.0\.tar\.gz is not checked, since the project stands for it/);
});

longTest("--no-native and multipackager's own files keep the rule", async () => {
  for (const [files, args] of [
    [FILES, ['--no-native']],
    [{ ...FILES, 'multipackager.conf': '' }, []],
  ]) {
    const built = await stand.build(writeFiles(files), { args });
    assert.equal(await listed(built.packages[0], '%{FILENAMES}'), '/by-make');
    assert.match(built.stderr, /Makefile builds, as in multipackager, and not the commands of/);
  }
});

longTest("a .src.rpm's signature is checked, and its files keep their times", async () => {
  const sections = '%install\ninstall -Dp %{SOURCE0} %{buildroot}/etc/old\n%files\n/etc/old';
  const top = writeFiles({
    'old.spec': spec('old', 'BuildArch: noarch\nSource0: old\nSource1: another.spec', sections),
    'SOURCES/old': 'old',
    'SOURCES/another.spec': spec('another'),
  });
  fs.utimesSync(join(top, 'SOURCES/old'), 1e9, 1e9);
  await run('rpmbuild', ['-bs', '--define', `_topdir ${top}`, join(top, 'old.spec')]);
  const file = join(top, 'SRPMS/old-1.0-9.src.rpm');
  await run('rpmsign', ['--addsign', '-D', `_gpg_name ${key.fingerprint}`, '-D', '__gpg /usr/bin/gpg', file], {
    env: key.env,
  });
  const unknown = await stand.build(file);
  assert.match(unknown.stderr, /is not checked, because its key is unknown/);
  assert.equal(await listed(unknown.packages[0], '%{FILEMTIMES}'), '1000000000');
  const config = configFile(`${stand.text}\nkeyring: upstream ${key.file}`);
  assert.doesNotMatch((await stand.build(file, { config })).stderr, /not checked/);

  const changed = join(scratch('changed'), 'old.src.rpm');
  fs.writeFileSync(changed, fs.readFileSync(file, 'latin1').replace('A test', 'A jest'), 'latin1');
  assert.equal(
    (await mplayer(['build', changed, stand.triplet], { config, status: 1 })).json.error.code,
    'bad-signature',
  );
});

longTest("rpmspec's failure on the way is an error", async () => {
  const { error } = await stand.build(writeFiles({ 'word.spec': `%(kill -9 $PPID)\n${SPEC}` }), { status: 1 });
  assert.match(error.message, /Cannot read .*word\.spec: .*Killed +rpmspec/);
});

longTest('the source package of a wrapped project has its triggers', async () => {
  const sections = '%triggerin -- bash >= 1\necho 100%%\n%filetriggerun -- /usr/lib\necho gone';
  const built = await stand.build(specProject('triggers', 'touch "$out/file"', { sections }), { args: ['--source'] });
  const again = await stand.build(built.sources[0]);
  const [one, other] = await Promise.all(
    [built, again].map(({ packages }) => run('rpm', ['-qp', '--triggers', packages[0]])),
  );
  assert.equal(other, one);
  assert.match(other, /^triggerin scriptlet .* -- bash >= 1\necho 100%$/);
  assert.match(
    await run('rpm', ['-qp', '--filetriggers', again.packages[0]]),
    /filetriggerun scriptlet .* -- \/usr\/lib\necho gone/,
  );
});
