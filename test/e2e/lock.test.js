// The lock file, --locked, --offline, reproduce and --sbom, against a mirror on loopback. The tests run in order.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { after, before, test } from 'node:test';
import { makeDeb } from '../support/apt-repository.js';
import { readSbom } from '../support/cyclonedx.js';
import { elsewhere } from '../support/elsewhere.js';
import * as harness from '../support/harness.js';
import { longTest } from '../support/long.js';
import { randomSourceTree } from '../support/random-source-tree.js';
import { lockedTiers, packagesIn, readLockFile, smallMirror } from '../support/small-mirror.js';

const { BOOKWORM, build, configFile, control, digests, fileInDeb, misses, mplayer, scratch, writeFiles } = harness;

/** It does what real install scripts do to make two roots differ. */
const RESTLESS = `#!/bin/sh -e
useradd --system restless
mkdir -p /var/lib/dbus /etc/ssh
for file in /etc/machine-id /var/lib/dbus/machine-id /etc/ssh/ssh_host_rsa_key /var/log/restless.log; do
  tr -d - < /proc/sys/kernel/random/uuid > $file
done
perl -e '%h = map { $_, 1 } "a".."z"; print keys %h' > /etc/restless
{ uname -n; umask; date +%Z; echo "$LANG"; cat /etc/resolv.conf; } >> /etc/restless
ldconfig
`;

const SCRIPT = `set -e
mkdir -p "$1/usr/share/pinned"
cd "$1/usr/share/pinned"
cat /usr/share/dep-*/version > versions
grep ^restless: /etc/shadow > shadow || :
dpkg-query --show --showformat='\${Package} \${Version}\\n' > packages
`;

const debs = {};
let mirror, here, project, first;

const dependsOn = (folder, names) =>
  writeFiles({ 'debian/control': control('pinned', { 'Build-Depends': names }) }, folder);
const newProject = (names) => dependsOn(writeFiles({ 'multipackager.sh': SCRIPT }), names);
const lockText = (folder) => fs.readFileSync(join(folder, 'mplayer.lock'), 'utf8');
const lock = async (folder, options = here, ...args) =>
  (await mplayer(['lock', folder, BOOKWORM, ...args], options)).json;
const split = (folder) =>
  lockedTiers(folder)
    .at(-1)
    .layers.map(({ install }) => install.map(({ name }) => name));

function copyOf(folder) {
  const copy = scratch('copy');
  fs.cpSync(folder, copy, { recursive: true });
  return copy;
}

before(async () => {
  mirror = await smallMirror();
  for (const name of ['a', 'b', 'c', 'd']) {
    const files = name === 'a' ? { 'DEBIAN/postinst': RESTLESS } : {};
    debs[name] = await makeDeb(`dep-${name}`, name === 'b' ? '1:1+b' : `1${name}`, { files });
    debs[`${name}2`] = await makeDeb(`dep-${name}`, `2:2${name}`);
  }
  await mirror.serve([debs.a, debs.b, debs.c, debs.d]);
  const text = mirror.mirrorConfig.replace('http://', 'http://someone:s3cret@');
  here = { cache: await harness.copyOfSharedStore(), config: configFile(text), text };
  project = newProject('dep-a');
});
after(() => mirror?.stop());

test('--locked needs a lock file', async () => {
  const { error } = await build(project, { ...here, args: ['--locked'], status: 1 });
  assert.match(error.message, /mplayer\.lock does not exist/);
});

test('lock records the layers that builds have used, with one sorted line for each package', async () => {
  await build(project, here);
  dependsOn(project, 'dep-c, dep-a, dep-b');
  assert.equal((await lock(project)).changed, true);
  assert.deepEqual(split(project), [['dep-a'], ['dep-b', 'dep-c']]);
  const tiers = lockedTiers(project);
  assert.deepEqual(
    tiers.map(({ role }) => role),
    ['base', 'toolchain', 'deps'],
  );
  for (const { install } of tiers.flatMap(({ layers }) => layers)) {
    const names = install.map(({ name }) => name);
    assert.deepEqual(names, names.toSorted());
  }
  const text = lockText(project);
  assert.equal(text.match(/^ *\{"name":.*"sha256":.*"origin":.*\},?$/gm).length, packagesIn(tiers).length);
  for (const secret of ['s3cret', 'someone', harness.TEST_DIR]) assert.ok(!text.includes(secret), secret);

  first = await build(project, { ...here, args: ['--locked', '--sbom'] });
  assert.deepEqual(misses(first), ['source', 'build', 'package']);
  const locked = tiers.flatMap(({ role, layers }) => layers.map(({ digest }) => `${role} ${digest}`));
  assert.deepEqual(digests(first).slice(0, 4), locked);
  assert.equal((await lock(project)).changed, false);
});

test('the bill of materials is valid, and lists exactly the packages of the build root', async () => {
  assert.deepEqual(first.sboms, [`${first.packages[0]}.cdx.json`]);
  const { components, metadata } = await readSbom(first.sboms[0]);
  const installed = (await fileInDeb(first.packages[0], 'usr/share/pinned/packages')).trim().split('\n');
  assert.deepEqual(components.map(({ name, version }) => `${name} ${version}`).sort(), installed.sort());
  assert.equal(
    components.find(({ name }) => name === 'dep-b').purl,
    'pkg:deb/debian/dep-b@1:1%2Bb?arch=all&distro=debian-bookworm',
  );
  const layers = metadata.properties.filter(({ name }) => name.startsWith('mplayer:layer:'));
  assert.deepEqual(
    layers.map(({ name, value }) => `${name.split(':')[2]} ${value}`),
    digests(first),
  );
  assert.equal(metadata.component.hashes[0].content, (await harness.run('sha256sum', first.packages)).slice(0, 64));
});

test('no layer keeps the day on which a user was added', async () => {
  const day = Number((await fileInDeb(first.packages[0], 'usr/share/pinned/shadow')).split(':')[2]);
  const { timestamp } = (await readSbom(first.sboms[0])).metadata;
  assert.ok(day >= Math.floor(Date.parse(timestamp) / 86_400_000) && day < Math.floor(Date.now() / 86_400_000));
});

test('--locked names the difference, and a plain build warns and goes on', async () => {
  const copy = dependsOn(copyOf(project), 'dep-a, dep-b, dep-d');
  const { error } = await build(copy, { ...here, args: ['--locked'], status: 1 });
  assert.equal(error.code, 'lock-outdated');
  assert.match(error.message, /added dep-d, removed dep-c$/);
  const loose = await build(copy, here);
  assert.match(loose.stderr, /no longer matches.*added dep-d/);
  assert.equal(await fileInDeb(loose.packages[0], 'usr/share/pinned/versions'), '1a1:1+b1d');
  assert.equal(lockText(copy), lockText(project));

  dependsOn(copy, 'dep-b ,dep-c,\n dep-a');
  assert.deepEqual(misses(await build(copy, { ...here, args: ['--locked'] })), ['source', 'build']);
  const other = await build(copy, { ...here, triplet: 'debian/trixie/amd64', args: ['--locked'], status: 1 });
  assert.match(other.error.message, /has no entry for debian trixie amd64/);
});

test('locking again keeps the layers that still fit, and the entries of other triplets', async () => {
  const copy = dependsOn(copyOf(project), 'dep-a, dep-b, dep-c, dep-d');
  const content = readLockFile(copy);
  const trixie = (content.targets['debian trixie amd64'] = content.targets['debian bookworm amd64']);
  writeFiles({ 'mplayer.lock': JSON.stringify(content) }, copy);
  // This store has none of the project's layers, so the split can only come from the lock.
  await lock(copy, { ...here, cache: await harness.copyOfSharedStore() });
  assert.deepEqual(split(copy), [['dep-a'], ['dep-b', 'dep-c'], ['dep-d']]);
  assert.deepEqual(readLockFile(copy).targets['debian trixie amd64'], trixie);
  const lines = new Set(lockText(copy).split('debian trixie')[0].split('\n'));
  assert.deepEqual(
    lockText(project)
      .split('\n')
      .filter((line) => /\w/.test(line) && !lines.has(line)),
    [`${' '.repeat(12)}"dep-c"`, `${' '.repeat(10)}"packages": 3,`],
  );
});

test('a newer format is refused, and left as it is', async () => {
  const text = '{ "format": 2, "other": [] }\n';
  const copy = writeFiles({ 'mplayer.lock': text }, copyOf(project));
  for (const command of ['build', 'lock']) {
    const { json } = await mplayer([command, copy, BOOKWORM], { ...here, status: 2 });
    assert.equal(json.error.code, 'lock-too-new');
  }
  assert.equal(lockText(copy), text);
});

test('a digest that is not the locked one is reported', async () => {
  const { digest } = lockedTiers(project).at(-1).layers[1];
  const copy = writeFiles(
    { 'mplayer.lock': lockText(project).replace(digest, `sha256:${'0'.repeat(64)}`) },
    copyOf(project),
  );
  assert.match((await build(copy, here)).stderr, new RegExp(`its digest is ${digest}, not the locked sha256:0000`));
});

test('a lock that has lost a package or a layer is not followed', async () => {
  const without = (folder, change) => {
    const edited = readLockFile(folder);
    change(edited.targets['debian bookworm amd64'].tiers);
    return writeFiles({ 'mplayer.lock': JSON.stringify(edited) }, copyOf(folder));
  };
  const refusal = async (folder) => (await build(folder, { ...here, args: ['--locked'], status: 1 })).error.message;
  assert.match(await refusal(without(project, (tiers) => tiers[0].layers[0].install.pop())), /1 package of its base/);
  const short = without(project, (tiers) => tiers.at(-1).layers.pop());
  assert.match(await refusal(short), /lacks 2 packages of its deps tier, and has no dep-b, dep-c$/);
  assert.equal(await fileInDeb((await build(short, here)).packages[0], 'usr/share/pinned/versions'), '1a1:1+b1c');

  const uncounted = without(project, (tiers) => {
    delete tiers.at(-1).packages;
    tiers.at(-1).layers[1].install.pop();
  });
  assert.match(await refusal(uncounted), /has no package for dep-c$/);
});

test('gc keeps what a lock fetched, after a build with other options', async () => {
  const folder = newProject('dep-a');
  await lock(folder, here, '--with', 'dep-d');
  await build(folder, here);
  await mplayer(['gc'], here);
  const { packages } = await build(folder, { ...here, args: ['--locked', '--offline', '--with', 'dep-d'] });
  assert.equal(await fileInDeb(packages[0], 'usr/share/pinned/versions'), '1a1d');
  const { dropped } = (await mplayer(['gc', '--older-than', '0s', '--dry-run'], here)).json;
  assert.ok(dropped.includes(`the locked packages of ${folder} for debian bookworm amd64`));
});

test('--offline on an empty store lists every missing package, and asks no server', async () => {
  mirror.requests.length = 0;
  const options = { ...here, cache: scratch('cache'), args: ['--offline'], status: 1 };
  const { error } = await build(project, options);
  assert.equal(error.code, 'offline');
  for (const { name, version } of packagesIn(lockedTiers(project)))
    assert.ok(error.message.includes(`${name} ${version}`), name);
  assert.match((await build(newProject('dep-a'), options)).error.message, /package index of debian bookworm amd64/);
  assert.deepEqual(mirror.requests, []);
});

longTest(
  'after the mirror has moved on, an empty store elsewhere gives the same layers and bytes, or names what is missing',
  async () => {
    await mirror.serve([debs.a2, debs.b2, debs.c2, debs.d2]);
    const there = {
      cache: join(scratch('cache'), 'another: place'),
      config: configFile(here.text + mirror.snapshotConfig),
      ...elsewhere(scratch()),
    };
    const copy = copyOf(project);
    const archived = (deb, as = deb) => fs.copyFileSync(deb, join(mirror.archive, basename(as)));
    archived(debs.a);
    archived(debs.b2, debs.b);
    const { error } = await build(copy, { ...there, status: 1 });
    assert.equal(error.code, 'locked-package-missing');
    assert.match(error.message, /dep-b 1:1\+b: .*does not match its SHA-256.*dep-c 1c: .*is gone/);

    archived(debs.b);
    const folder = writeFiles({ 'deep/any name': fs.readFileSync(debs.c) });
    const second = await build(copy, { ...there, args: ['--locked', '--sbom', '--package-folder', folder] });
    assert.deepEqual(digests(second), digests(first));
    assert.doesNotMatch(second.stderr, /warning/i);
    for (const field of ['packages', 'sboms'])
      assert.deepEqual(fs.readFileSync(second[field][0]), fs.readFileSync(first[field][0]));
    assert.ok(!mirror.requests.some((path) => path.includes('/dists/')), 'a locked build needs no index');
  },
);

test('update leaves a locked project alone until it is locked again', async () => {
  await mirror.serve([debs.a2, debs.b2, debs.c2, debs.d2]);
  const copy = copyOf(project);
  await mplayer(['update', 'debian', 'bookworm', 'amd64'], here);
  assert.equal((await build(copy, here)).status, 'cached');
  assert.equal((await lock(copy, here, '--locked')).changed, false);
  await lock(copy);
  const moved = await build(copy, { ...here, args: ['--locked'] });
  assert.equal(await fileInDeb(moved.packages[0], 'usr/share/pinned/versions'), '2:2a2:2b2:2c');
});

longTest('reproduce redoes every step offline after gc, and names the file with a random number', async () => {
  const folder = writeFiles({ ...randomSourceTree('dep-a, dep-b, dep-c'), 'mplayer.lock': lockText(project) });
  await lock(folder, here, '--locked');
  await mplayer(['gc'], here);
  const options = { ...here, prefix: harness.NO_NETWORK };
  const { exitCode, stdout, stderr } = await harness.start(['reproduce', folder, BOOKWORM, '--offline'], options);
  assert.equal(exitCode, 1, stderr);
  assert.deepEqual(
    [...stdout.matchAll(/^ {2}(\w+) +(identical|\d+ files? differs?)$/gm)].map(([, name, verdict]) => [
      name,
      verdict === 'identical',
    ]),
    ['base', 'toolchain', 'deps', 'deps', 'source', 'build', 'package'].map((name) => [name, name !== 'build']),
    stdout + stderr,
  );
  assert.match(stdout, /^ +output\/dice_1\.0_all\.deb!\/usr\/share\/dice\/random: content$/m);
  assert.doesNotMatch(stdout, /steady/);
  assert.match(stdout, /diffoscope \S+ \S+/);
});
