// `mplayer publish` with .deb files, and the host's apt as the client. publish-clients.test.js has the other families.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { before, test } from 'node:test';
import { execa } from 'execa';
import { aptClient } from '../support/apt-client.js';
import { makeDeb, makeKey } from '../support/apt-repository.js';
import {
  BOOKWORM,
  build,
  fileInDeb,
  mplayer,
  run,
  scratch,
  scriptProject,
  start,
  writeFiles,
} from '../support/harness.js';
import { printed } from '../support/leftovers.js';
import { longTest } from '../support/long.js';
import { guardedKey } from '../support/signing.js';
import { filesBelow, servedSite } from '../support/site.js';

let debs;
before(async () => {
  debs = Object.fromEntries(await Promise.all(['1', '2', '3'].map(async (one) => [one, await makeDeb('tool', one)])));
});

const QUICK = ['--unsigned', '--no-trial'];

/** It has version 1, and `add` publishes with its settings. */
async function siteWithOne(t) {
  const site = await servedSite(t);
  await site.publish([debs[1], BOOKWORM, ...QUICK]);
  return { ...site, add: (args, options) => site.publish([...args, '--no-trial'], options) };
}

async function updatedClient({ folder }, id = 'tool') {
  const client = aptClient({
    'sources/a.sources': fs.readFileSync(join(folder, `setup/debian-bookworm/${id}.sources`)),
  });
  await client.update();
  return client;
}

/** Returns the error of a run that must leave the site as it was. */
async function refusal(site, args, options) {
  const state = filesBelow(site.folder);
  const { error } = await site.add(args, { status: 1, ...options });
  assert.deepEqual(filesBelow(site.folder), state);
  return error;
}

test("a site remembers its key and its address, and lists anyone's package as apt-ftparchive does", async (t) => {
  const key = await guardedKey(t);
  const [site, env] = [await servedSite(t), { GNUPGHOME: key.folder, MPLAYER_SIGN_PASSPHRASE: 'open sesame' }];
  assert.match((await site.publish([debs[1], BOOKWORM], { status: 2 })).error.hint, /--unsigned/);
  await site.publish([debs[1], BOOKWORM, ...key.args], { env });

  const fields = {
    Architecture: 'arm64',
    Depends: 'a (>= 1) | b',
    Source: 'kit',
    // Its control file is longer than one read.
    Provides: Array.from({ length: 3000 }, (_, place) => `name${place}`).join(', '),
    Description: 'café à\n # one\n .\n  two',
  };
  const odd = join(scratch('odd'), 'any name.deb');
  const made = await makeDeb('libodd', '2:1.0+a~b-1', { fields });
  await run('sh', ['-ec', 'dpkg-deb -R "$0" "$1.d"; dpkg-deb -Zzstd -b "$1.d" "$1"', made, odd]);
  // The site is all the state: this store is empty.
  const { json } = await mplayer(['publish', odd, '--to', site.folder, '--no-trial'], { env, cache: scratch('cache') });
  assert.deepEqual([json.site.url, json.last.at(-3)], [site.url, 'dists/bookworm/InRelease']);

  const sorted = (text) =>
    text
      .split(/\n(?=\S)/)
      .map((field) => field.trimEnd())
      .sort();
  const oracle = await run('apt-ftparchive', ['--no-md5', '--no-sha1', '--no-sha512', 'packages', 'pool'], {
    cwd: site.folder,
  });
  const ours = fs.readFileSync(join(site.folder, 'dists/bookworm/main/binary-arm64/Packages'), 'utf8');
  assert.deepEqual(sorted(ours), sorted(oracle));
  const client = await updatedClient(site);
  // No package was ever for this one's processor.
  await client.update('-oAPT::Architecture=s390x', '-oAPT::Architectures=s390x');
  assert.deepEqual(
    await client.fetch('tool', '-oAPT::Architecture=s390x', '-oAPT::Architectures=s390x'),
    fs.readFileSync(debs[1]),
  );
  assert.match(fs.readFileSync(join(site.folder, 'dists/bookworm/InRelease'), 'utf8'), /^Origin: tool\n/m);

  assert.match(fs.readFileSync(join(site.folder, 'index.html'), 'utf8'), /libodd<small>café à<[^]*tool<small>\w/);

  const other = { MPLAYER_SIGN_KEY: fs.readFileSync(await (await makeKey()).secret('--armor'), 'utf8') };
  assert.equal((await site.publish([debs[2]], { env: other, status: 1 })).error.code, 'repo-signed');
  assert.equal((await site.publish([debs[2], '--unsigned'], { status: 1 })).error.code, 'repo-signed');
});

test('--keep and --remove bound a site, an old index still works, and a version keeps its bytes for good', async (t) => {
  const site = await siteWithOne(t);
  const early = await updatedClient(site);
  assert.deepEqual((await site.add([debs[1]])).last, []);
  const changed = await makeDeb('tool', '1', { files: { more: '' } });
  assert.equal((await refusal(site, [debs[2], changed])).code, 'version-published');

  const secondOf = () => Math.floor(fs.statSync(join(site.folder, 'dists/bookworm/Release')).mtimeMs / 1000);
  fs.utimesSync(join(site.folder, 'dists/bookworm/Release'), 4e9, 4e9);
  await site.add([debs[2], '--keep', '1']);
  await site.add([debs[3]]);
  assert.equal(secondOf(), 4e9 + 2);
  assert.deepEqual(await (await updatedClient(site)).versions('tool'), ['3']);
  assert.deepEqual(await early.fetch('tool'), fs.readFileSync(debs[1]));

  assert.equal((await refusal(site, ['--remove', 'tool=2'])).code, 'no-package');
  await site.add(['--remove', 'tool=3', '--grace', '0']);
  assert.deepEqual(await (await updatedClient(site)).versions('tool'), []);
  const left = Object.keys(filesBelow(site.folder));
  assert.deepEqual(
    [/^pool/, /^catalogue/, /main\/binary-amd64\/by-hash/].map((kind) => left.filter((path) => kind.test(path)).length),
    [1, 1, 1],
  );
  assert.equal((await refusal(site, [changed])).code, 'version-published');
});

test('a channel has its own packages and its own bound, and can be closed', async (t) => {
  const site = await siteWithOne(t);
  await site.add([debs[2], debs[3], '--channel', 'nightly', '--keep', '1']);
  await site.add([debs[2]]);
  assert.deepEqual(await (await updatedClient(site)).versions('tool'), ['2', '1']);
  assert.deepEqual(await (await updatedClient(site, 'tool-nightly')).versions('tool'), ['3']);

  const closing = ['--remove', 'tool-nightly-repo', '--channel', 'nightly', '--grace', '0'];
  await site.add(closing, { status: 2 });
  await site.add([BOOKWORM, ...closing]);
  assert.doesNotMatch(
    [...Object.keys(filesBelow(site.folder)), filesBelow(site.folder)['index.html']].join(),
    /nightly/,
  );
  const again = [BOOKWORM, '--channel', 'nightly'];
  assert.equal(
    (await refusal(site, [await makeDeb('tool', '3', { files: { more: '' } }), ...again])).code,
    'version-published',
  );
  await site.add([debs[3], ...again]);
  assert.deepEqual(await (await updatedClient(site, 'tool-nightly')).versions('tool-nightly-repo'), ['2']);
});

test("bad input, a full disk and another's files change nothing, and a damaged index is mended", async (t) => {
  const site = await siteWithOne(t);
  const cut = join(writeFiles({ 'cut.deb': fs.readFileSync(debs[2]).subarray(0, -9) }), 'cut.deb');
  assert.match((await refusal(site, [debs[3], cut])).message, /cut\.deb: .* cut short/);

  const [small, after] = [scratch('small'), scratch('after')];
  const script = `mount -t tmpfs none "$0"; cp -aT ${site.folder} "$0"; mount -o remount,size=$(($(du -sk "$0" | cut -f1) + 24))k "$0"
    "$@" || status=$?; cp -aT "$0" ${after}; exit $status`;
  const prefix = ['unshare', '--mount', '--propagation=private', 'sh', '-c', script, small];
  const { json } = await mplayer(['publish', debs[2], '--to', small, '--no-trial'], { prefix, status: 1 });
  assert.deepEqual([json.error.code, json.error.hint.includes('--to')], ['disk-full', true]);
  assert.deepEqual(filesBelow(after), filesBelow(site.folder));

  const mine = await servedSite(t);
  writeFiles({ 'index.html': 'mine' }, mine.folder);
  assert.match((await mine.publish([debs[1], BOOKWORM, ...QUICK], { status: 1 })).error.message, /index\.html/);
  assert.deepEqual(filesBelow(mine.folder), { 'index.html': 'mine' });

  fs.rmSync(join(site.folder, 'dists/bookworm/main'), { recursive: true });
  await site.add([]);
  assert.deepEqual(await (await updatedClient(site)).fetch('tool'), fs.readFileSync(debs[1]));

  const outside = scratch('outside');
  fs.renameSync(join(site.folder, 'pool'), join(outside, 'pool'));
  fs.symlinkSync(join(outside, 'pool'), join(site.folder, 'pool'));
  assert.equal((await site.add(['--remove', 'tool', '--grace', '0'], { status: 1 })).error.code, 'bad-site');
  assert.ok(fs.existsSync(join(outside, 'pool/bookworm/t/tool', basename(debs[1]))));
});

test('publishes take turns, and one that is killed in the switch is finished', async (t) => {
  const site = await siteWithOne(t);
  const holder = execa('flock', ['--close', site.folder, 'sh', '-c', 'echo held; cat']);
  await once(holder.stdout, 'data');
  const [first, second] = [2, 3].map((one) => start(['publish', debs[one], '--to', site.folder, '--no-trial']));
  await Promise.all([first, second].map((child) => printed(child, /waiting for another publish/)));
  holder.stdin.end();
  await Promise.all([first, second, holder]);
  assert.deepEqual(await (await updatedClient(site)).versions('tool'), ['3', '2', '1']);

  const child = start(['publish', '--remove', 'tool=3', '--to', site.folder, '--no-trial']);
  const watcher = fs.watch(site.folder, (_, name) => name === 'mplayer-site.json' && child.kill('SIGKILL'));
  await child;
  watcher.close();
  await run('flock', [site.folder, 'true']);
  assert.deepEqual(await (await updatedClient(site)).versions('tool'), ['2', '1']);
});

test('a package that its client cannot get is not published', async (t) => {
  const site = await siteWithOne(t);
  const state = filesBelow(site.folder);
  const tree = writeFiles({ 'DEBIAN/control': 'Package: bad\nVersion: 1\nArchitecture: all\nDepends: a (>= 1\n' });
  fs.chmodSync(tree, 0o755);
  await run('dpkg-deb', ['--nocheck', '--build', tree, `${tree}.deb`]);
  assert.equal((await site.publish([`${tree}.deb`], { status: 1 })).error.code, 'site-refused');
  assert.deepEqual(filesBelow(site.folder), state);
});

test('a project is checked against what the site has, and a site inside it is no source', async () => {
  const toml = '[publish]\nto = "site"\nurl = "https://example.org/p"\nunsigned = true\n';
  const project = scriptProject('inner', 'ls > $out/seen', { Version: '2.0' }, { 'mplayer.toml': toml });
  const { json } = await mplayer(['publish', project, BOOKWORM, '--sbom']);
  const { path } = json.repositories[0].added[0];
  assert.equal(JSON.parse(fs.readFileSync(`${path}.cdx.json`)).bomFormat, 'CycloneDX');
  assert.deepEqual((await mplayer(['publish', project, BOOKWORM])).json.last, []);
  assert.doesNotMatch(await fileInDeb((await build(project)).packages[0], 'usr/share/inner/seen'), /site/);

  const [state, control] = [filesBelow(join(project, 'site')), join(project, 'debian/control')];
  fs.writeFileSync(control, fs.readFileSync(control, 'utf8').replace('2.0', '1.9'));
  const { targets } = (await mplayer(['publish', project, BOOKWORM], { status: 1 })).json;
  assert.deepEqual(
    targets[0].checks.flatMap(({ name, status }) => (status === 'failed' ? name : [])),
    ['upgrade'],
  );
  assert.deepEqual(filesBelow(join(project, 'site')), state);
});

longTest('source and debug packages have their places', async (t) => {
  const site = await servedSite(t);
  const project = writeFiles({
    'hi.c': 'int main(void) { return 0; }\n',
    Makefile: 'hi: hi.c\ninstall: hi\n\tinstall -D hi $(DESTDIR)/usr/bin/hi\n',
    'mplayer.toml': 'name = "hi"\nversion = "1.0"\n',
  });
  await site.publish([project, BOOKWORM, '--unsigned', '--source', '--debug-packages']);
  const text = (path) => fs.readFileSync(join(site.folder, 'dists/bookworm', path), 'utf8');
  assert.deepEqual(text('debug/binary-amd64/Packages').match(/^Package: .*/gm), ['Package: hi-dbgsym']);
  assert.doesNotMatch(text('main/binary-amd64/Packages'), /dbgsym/);
  assert.match(
    text('main/source/Sources'),
    /^Checksums-Sha256:\n \w{64} \d+ hi_1\.0-1\.dsc\n \w{64} \d+ hi_1\.0\.orig/m,
  );
  await site.publish([project, BOOKWORM, '--source', '--revision', '2', '--keep', '1', '--grace', '0']);
  assert.deepEqual(
    fs.readdirSync(join(site.folder, 'pool/bookworm/h/hi')).filter((name) => /orig|dsc/.test(name)),
    ['hi_1.0-2.dsc', 'hi_1.0.orig.tar.gz'],
  );
});
