// A Debian maintainer's work comes out as dpkg's own tools would have it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { test } from 'node:test';
import { debianSource } from '../support/debian-source.js';
import { inCheckout } from '../support/git.js';
import {
  BOOKWORM,
  build,
  configFile,
  fileInDeb,
  misses,
  mplayer,
  packageNames,
  run,
  scratch,
  writeFiles,
} from '../support/harness.js';
import { longTest } from '../support/long.js';
import { sourceKey } from '../support/signed.js';
import { makeDsc, treeWithTarball } from '../support/source-packages.js';
import { sumOf } from '../support/upstream.js';

const [key, stranger] = await Promise.all([sourceKey(), sourceKey()]);
const SOURCE = { args: ['--source'] };
const NOBODY = { env: { GNUPGHOME: scratch('none') } };

const edit = (file, change) => fs.writeFileSync(file, change(fs.readFileSync(file, 'latin1')), 'latin1');
const delivered = ({ sources }, ending) => fs.readFileSync(sources.find((path) => path.endsWith(ending)));
const entry = (heading) =>
  `${heading}\n\n  * More.\n\n -- Tests <tests@example.org>  Tue, 02 Jan 2001 00:00:00 +0000\n\n`;

async function wordTree() {
  const tree = await treeWithTarball('word');
  return { tree, orig: join(tree, '../word_1.0.orig.tar.gz') };
}

test('a signed .dsc is checked against the known keys', async () => {
  const dsc = await makeDsc('word');
  fs.writeFileSync(dsc, await key.clearSign(fs.readFileSync(dsc)));
  const unknown = await build(dsc, NOBODY);
  assert.match(unknown.stderr, new RegExp(`not checked, because its key \\w*${key.fingerprint.slice(-16)} is unknown`));
  assert.doesNotMatch((await build(dsc, { env: key.env })).stderr, /not checked/);

  edit(dsc, (text) => text.replace('Maintainer: Tests', 'Maintainer: Other'));
  for (const more of ['', `keyring: upstream ${key.file}`]) {
    const { error } = (await mplayer(['build', dsc, BOOKWORM], { ...NOBODY, config: configFile(more), status: 1 }))
      .json;
    assert.deepEqual(
      [error.code, error.message],
      ['bad-signature', `${dsc} has a bad signature, or one by a revoked key`],
    );
  }
});

test("a tarball's signature must be good, and by debian/upstream/signing-key.asc", async () => {
  const { tree, orig } = await wordTree();
  writeFiles({ 'debian/upstream/signing-key.asc': key.armoured }, tree);
  const args = ['--upstream', 'fetch', '--source'];
  for (const [signature, cause] of [
    [await key.sign('another file'), /word_1\.0\.orig\.tar\.gz has a bad signature$/],
    [await stranger.sign(fs.readFileSync(orig)), /has a signature by \w+, which is no key of debian\/upstream/],
    ['no signature at all', /has a bad signature$/],
  ]) {
    fs.writeFileSync(`${orig}.asc`, signature);
    const { error } = await build(tree, { args, env: stranger.env, status: 1 });
    assert.equal(error.code, 'bad-signature');
    assert.match(error.message, cause);
  }
  fs.writeFileSync(`${orig}.asc`, await key.sign(fs.readFileSync(orig)));
  assert.deepEqual(delivered(await build(tree, { args }), '.asc'), fs.readFileSync(`${orig}.asc`));
});

longTest('so must that of a tarball in a .dsc', async () => {
  const { tree, orig } = await wordTree();
  writeFiles({ 'debian/upstream/signing-key.asc': key.armoured }, tree);
  fs.writeFileSync(`${orig}.asc`, await key.sign('another file'));
  await run('dpkg-source', ['--build', tree], { cwd: dirname(tree) });
  const { error } = await build(join(tree, '../word_1.0-1.dsc'), { status: 1 });
  assert.match(error.message, /word_1\.0-1\.dsc: word_1\.0\.orig\.tar\.gz has a bad signature/);
});

test('--source invents no patch, and no tarball for a version that was released', async () => {
  const { tree, orig } = await wordTree();
  writeFiles({ unique: 'edited\n' }, tree);
  const changed = await build(tree, { ...SOURCE, status: 1 });
  assert.match(changed.error.message, /local changes detected, the modified files are: source\/unique$/);

  fs.rmSync(orig);
  edit(join(tree, 'debian/changelog'), (text) => entry('word (1.0-2) unstable; urgency=low') + text);
  const lost = await build(tree, { ...SOURCE, status: 1 });
  assert.match(lost.error.message, /1\.0-1 was released with word_1\.0\.orig\.tar\.\*, and there is none/);
});

test('a binary-only entry builds no package for all architectures, and an old changelog keeps its bytes', async () => {
  const { tree } = await wordTree();
  const rules = `#!/usr/bin/make -f
clean build build-arch build-indep:
binary: binary-arch binary-indep
binary-arch: tool
binary-indep: word-data
tool word-data:
\tmkdir -p debian/$@/DEBIAN && cp debian/changelog debian/$@
\tdpkg-gencontrol -p$@ -Pdebian/$@ && dpkg-deb --root-owner-group -b debian/$@ ..\n`;
  const control = `Source: word\nMaintainer: Tests <tests@example.org>\nBuild-Depends-Indep: no-such-package\n
Package: tool\nArchitecture: any\nDescription: a\n\nPackage: word-data\nArchitecture: all\nDescription: b\n`;
  const changelog = join(writeFiles({ 'debian/rules': rules, 'debian/control': control }, tree), 'debian/changelog');
  edit(
    changelog,
    (text) => entry('word (1.0-1+b1) unstable; urgency=low, binary-only=yes') + text.replace('A test', 'Caf\xe9'),
  );
  const built = await build(tree);
  assert.deepEqual(
    packageNames(built).filter((name) => name.endsWith('.deb')),
    ['tool_1.0-1+b1_amd64.deb'],
  );
  const deb = built.packages.find((path) => path.endsWith('.deb'));
  assert.equal(await fileInDeb(deb, 'changelog'), fs.readFileSync(changelog, 'utf8'));
  assert.match(
    (await build(tree, { ...SOURCE, status: 1 })).error.message,
    /binary-only, so there is no source package/,
  );
});

longTest("the tarball is pristine-tar's, in a clone too, and no other beside the folder passes for it", async () => {
  const { tree, orig } = await wordTree();
  const real = fs.readFileSync(orig);
  writeFiles({ 'debian/upstream/signing-key.asc': key.armoured }, tree);
  fs.writeFileSync(`${orig}.asc`, await key.sign(real));
  inCheckout(
    tree,
    `git init -q -b main; git add word unique; git commit -qm Upstream; git branch upstream; commit
    pristine-tar -s ${orig}.asc commit ${orig} upstream; git clone -q . ../../${basename(dirname(tree))}-clone/word`,
  );
  const clone = `${dirname(tree)}-clone/word`;
  const built = await build(clone, SOURCE);
  assert.deepEqual(
    [delivered(built, '.orig.tar.gz'), delivered(built, '.asc')],
    [real, fs.readFileSync(`${orig}.asc`)],
  );
  assert.deepEqual(misses(await build(clone, SOURCE)), []);

  inCheckout(clone, 'git rm -q word unique; commit');
  const deb = (await build(clone)).packages.find((path) => path.endsWith('.deb'));
  assert.equal(await fileInDeb(deb, 'usr/share/word/word'), 'patched\n');

  fs.appendFileSync(orig, '\0');
  const { error } = await build(tree, { ...SOURCE, status: 1 });
  assert.equal(
    error.message,
    `${orig} is not the word_1.0.orig.tar.gz that the pristine-tar branch of ${tree} records`,
  );
});

longTest("the tarball is pristine-lfs's", async () => {
  const { tree, orig } = await wordTree();
  const real = fs.readFileSync(orig);
  const sum = sumOf(real);
  fs.rmSync(orig);
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${sum}\nsize ${real.length}\n`;
  const record = `printf '100644 blob %s\\t${basename(orig)}\\n' "$(git hash-object -w --stdin)" | git mktree`;
  inCheckout(
    tree,
    `git init -q -b main; commit; git branch pristine-lfs "$(git commit-tree -m Add "$(${record})")"`,
    pointer,
  );
  assert.match((await build(tree, { ...SOURCE, status: 1 })).error.hint, /git lfs fetch/);
  writeFiles({ [`.git/lfs/objects/${sum.slice(0, 2)}/${sum.slice(2, 4)}/${sum}`]: real }, tree);
  assert.deepEqual(delivered(await build(tree, SOURCE), '.orig.tar.gz'), real);
});

longTest("the tarball is the archive's", async () => {
  const built = await build(await debianSource('tree', scratch('tree')), SOURCE);
  const orig = built.sources.find((path) => path.includes('.orig.tar.'));
  const real = join(process.env.MPLAYER_TEST_DIR, 'sources/tree', basename(orig));
  assert.equal(sumOf(fs.readFileSync(orig)), sumOf(fs.readFileSync(real)));
  assert.match(built.stderr, /comes from the archive of debian/);
});

longTest('--lint checks the source package too', async () => {
  const { tree } = await wordTree();
  edit(join(tree, 'debian/control'), (text) => text.replace('Build-Depends: make', 'Build-Depends: build-essential'));
  const { stderr } = await build(tree, { args: ['--source', '--lint'], status: 1 });
  assert.match(stderr, /E: word source: build-depends-on-build-essential/);
});
