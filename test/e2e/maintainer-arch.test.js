// A PKGBUILD's own functions and signatures count as under makepkg.
import assert from 'node:assert/strict';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { member, membersOf, useArch } from '../support/arch.js';
import { checkout, inCheckout } from '../support/git.js';
import {
  configFile,
  copyOfSharedStore,
  misses,
  mplayer,
  packageNames,
  run,
  scratch,
  writeFiles,
} from '../support/harness.js';
import { longTest } from '../support/long.js';
import { sourceKey } from '../support/signed.js';
import { tarball, upstreamServer } from '../support/upstream.js';

const [arch, server, key, stranger] = await Promise.all([useArch(), upstreamServer(), sourceKey(), sourceKey()]);
const NOBODY = { env: { GNUPGHOME: scratch('none') } };
const HEAD = 'pkgname=word\npkgver=1.0\npkgrel=3\narch=(any)\n';
const said = ({ packages }) => member(packages[0], 'said');

const archive = await tarball({ word: 'upstream\n' });
for (const [name, signature] of Object.entries({
  good: await key.sign(archive),
  bad: await key.sign('another file'),
  other: await stranger.sign(archive),
}))
  writeFiles({ [`${name}.tar.gz`]: archive, [`${name}.tar.gz.sig`]: signature }, server.folder);

const signed = (name, head = HEAD) => `${head}source=(${server.url}/${name}.tar.gz{,.sig})\nsha256sums=(SKIP SKIP)
validpgpkeys=(${key.fingerprint})\npackage() { cp word-1.0/word "$pkgdir/said"; }\n`;
const KEYS = { 'keys/pgp/one.asc': key.armoured, 'keys/pgp/two.asc': stranger.armoured };

async function refused(folder, cause, options) {
  const { error } = await arch.build(folder, { ...NOBODY, ...options, status: 1 });
  assert.equal(error.code, 'bad-signature', error.message);
  assert.match(error.message, cause);
}

/** A repository that the server has, and a function that runs commands in its checkout and publishes the result. */
function served() {
  const folder = checkout({ word: 'first\n' });
  const name = `${basename(folder)}.git`;
  const publish = (commands) =>
    inCheckout(
      folder,
      `${commands}; git init -q --bare -b main ${join(server.folder, name)}
      git push -q --mirror ${join(server.folder, name)}; git -C ${join(server.folder, name)} update-server-info`,
    );
  return { url: `git+${server.url}/${name}`, publish };
}

/** An AUR with one package, and a project that copies that package's file. */
async function fromAur(PKGBUILD) {
  const aur = writeFiles({
    'rpc/v5/info/word': JSON.stringify({ results: [{ Name: 'word', PackageBase: 'word' }] }),
    'cgit/aur.git/snapshot/word/PKGBUILD': PKGBUILD,
  });
  await run('tar', ['-czf', 'word.tar.gz', 'word'], { cwd: join(aur, 'cgit/aur.git/snapshot') });
  const top = `${HEAD.replace('word', 'top')}makedepends=(word)\npackage() { cp /said "$pkgdir"; }\n`;
  return {
    folder: writeFiles({ PKGBUILD: top }),
    config: configFile(`mirror: aur file://${aur}\nkeyring: upstream ${key.file}\n${arch.text}`),
  };
}

test('a signed source builds, and a bad signature fails', async () => {
  assert.equal(await said(await arch.build(writeFiles({ PKGBUILD: signed('good'), ...KEYS }), NOBODY)), 'upstream');
  await refused(
    writeFiles({ PKGBUILD: signed('bad'), ...KEYS }),
    /signature of bad\.tar\.gz is refused: FAILED \(bad signature/,
  );
});

longTest("the key must be known and in validpgpkeys. It may be the user's, or a configured one", async () => {
  await refused(writeFiles({ PKGBUILD: signed('other'), ...KEYS }), /invalid public key/);
  const folder = writeFiles({ PKGBUILD: signed('good') });
  await refused(folder, /unknown public key/);
  assert.equal(await said(await arch.build(folder, { env: key.env })), 'upstream');
  assert.deepEqual(misses(await arch.build(folder, { ...NOBODY, more: `keyring: upstream ${key.file}` })), []);
});

longTest('a signed tag is checked', async () => {
  const { url, publish } = served();
  publish(`GNUPGHOME=${key.env.GNUPGHOME} git tag -u ${key.fingerprint} -m One signed; git tag -m One plain`);
  const at = (tag) =>
    writeFiles({
      PKGBUILD: `${HEAD}source=("word::${url}?signed#tag=${tag}")\nsha256sums=(SKIP)\nvalidpgpkeys=(${key.fingerprint})
package() { cp word/word "$pkgdir/said"; }\n`,
      ...KEYS,
    });
  assert.equal(await said(await arch.build(at('signed'), NOBODY)), 'first');
  await refused(at('plain'), /SIGNATURE NOT FOUND/);
});

longTest("the AUR's signatures are checked", async () => {
  const [bad, good] = [await fromAur(signed('bad')), await fromAur(signed('good'))];
  await refused(bad.folder, /the AUR's word: .* \(bad signature/, { args: ['--aur'], config: bad.config });
  assert.equal(await said(await arch.build(good.folder, { args: ['--aur'], config: good.config })), 'upstream');
});

longTest("an AUR package's checkout is pinned, and moves with update", async () => {
  const { url, publish } = served();
  publish(':');
  const { folder, config } = await fromAur(
    `${HEAD}source=(word::${url})\nsha256sums=(SKIP)\npackage() { cp word/word "$pkgdir/said"; }\n`,
  );
  const options = { cache: await copyOfSharedStore(), config, args: ['--aur'] };
  assert.equal(await said(await arch.build(folder, options)), 'first');
  publish('echo second > word; commit');
  assert.deepEqual(misses(await arch.build(folder, options)), []);
  await mplayer(['update', arch.triplet], options);
  assert.equal(await said(await arch.build(folder, options)), 'second');
});

test('functions with a source build, and not the Makefile beside them', async () => {
  const folder = writeFiles({
    Makefile: 'all:\ninstall:\n\ttouch $(DESTDIR)/by-make\n',
    VERSION: '2.0\n',
    PKGBUILD: signed('absent').replace(/^package.*/m, 'package() { install -m 600 word-1.0/VERSION "$pkgdir/said"; }'),
  });
  const own = await arch.build(folder);
  assert.deepEqual(packageNames(own), ['word-1.0-3-any.pkg.tar.xz']);
  assert.match(await run('tar', ['-tvf', own.packages[0], 'said']), /^-rw------- /);
  assert.match(own.stderr, /PKGBUILD has a source and commands of its own, so they build, and not Makefile/);

  const { json } = await mplayer([folder, arch.triplet, '-o', scratch('output')], { config: configFile(arch.text) });
  assert.deepEqual(packageNames(json.targets[0]), ['word-1.0-1-x86_64.pkg.tar.xz']);
  assert.deepEqual(await membersOf(json.targets[0].packages[0]), ['by-make']);
});

longTest('pkgver() gives the version, with its makedepends, or the build fails', async () => {
  const withVersion = (body) => ({
    VERSION: '2.0\n',
    PKGBUILD: `${HEAD}makedepends=(tree)\npkgver() { ${body}; }\npackage() { : > "$pkgdir/said"; }\n`,
  });
  const { error } = await arch.build(checkout(withVersion('git describe | tr -d v')), { status: 1 });
  assert.match(error.message, /the version from pkgver\(\) in .*PKGBUILD: fatal: No names found/);
  const counted = await arch.build(checkout(withVersion('tree > /dev/null; git rev-list --count HEAD')));
  assert.match(packageNames(counted)[0], /^word-1-/);
  assert.deepEqual(packageNames(await arch.build(writeFiles(withVersion('cat VERSION')))), [
    'word-2.0-1-any.pkg.tar.xz',
  ]);
});

longTest('--source delivers the keys, and an install script that is left out is refused', async () => {
  const folder = writeFiles({ PKGBUILD: `${signed('good')}install=word.install\n`, 'word.install': '', ...KEYS });
  const { sources } = await arch.build(folder, { args: ['--source'] });
  assert.ok(
    sources.some((path) => path.endsWith('word.src/keys/pgp/one.asc')),
    String(sources),
  );
  const { error } = await arch.build(writeFiles({ '.mplayerignore': '*.install\n' }, folder), { status: 1 });
  assert.match(error.message, /it puts word\.install in the package, and \.mplayerignore leaves that out/);
});
