// The lock file, --offline, reproduce and --sbom for each distribution, and on an imported base.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { readSbom } from '../support/cyclonedx.js';
import { elsewhere } from '../support/elsewhere.js';
import { spec } from '../support/fedora.js';
import * as harness from '../support/harness.js';
import { lockedTiers, packagesIn, readLockFile } from '../support/small-mirror.js';

const { BOOKWORM, build, configFile, control, digests, mirrors, mplayer, scratch, writeFiles } = harness;

const PURL_TYPES = { fedora: 'rpm', arch: 'alpm', ubuntu: 'deb' };
const { text, triplets } = await mirrors(...Object.keys(PURL_TYPES));
const config = configFile(text);
const empty = { cache: scratch('another place'), config, ...elsewhere(scratch()) };

const newProject = (script = '') =>
  writeFiles({
    'debian/control': control('pinned', { 'Build-Depends': 'tree' }),
    'rpm/pinned.spec': spec('pinned', 'BuildRequires: tree'),
    PKGBUILD: 'pkgname=pinned\npkgver=1.0\npkgrel=1\npkgdesc="A test"\narch=(x86_64)\nmakedepends=(tree)\n',
    'multipackager.sh': `mkdir -p "$1/usr/share/pinned"\ncd "$1/usr/share/pinned"\ntree --version > tree\n${script}\n`,
  });
const purls = async ({ sboms }) => (await readSbom(sboms[0])).components.map(({ purl }) => purl);

for (const [type, purlType] of Object.entries(PURL_TYPES)) {
  const triplet = triplets[type];

  test(`${type}: a lock gives an empty store the same layers and bytes, with no network after the downloads`, async () => {
    const project = newProject();
    await mplayer(['lock', project, triplet], { config });
    const first = await build(project, { triplet, config, args: ['--locked', '--sbom'] });
    const tiers = lockedTiers(project, triplet);
    const inRoot = new Set(packagesIn(tiers.filter(({ role }) => role !== 'tools')).map(({ name }) => name));
    const listed = await purls(first);
    assert.equal(listed.length, inRoot.size);
    assert.ok(listed.some((purl) => purl.startsWith(`pkg:${purlType}/${type}/tree@`)));

    const { error } = await build(project, { ...empty, triplet, args: ['--offline'], status: 1 });
    assert.match(error.message, /--offline forbids.* tree /);
    await mplayer(['lock', project, triplet, '--locked'], empty);
    const cutOff = { ...empty, prefix: [...harness.NO_NETWORK, ...empty.prefix] };
    const second = await build(project, { ...cutOff, triplet, args: ['--locked', '--offline', '--sbom'] });
    assert.deepEqual(digests(second), digests(first));
    for (const field of ['packages', 'sboms'])
      assert.deepEqual(fs.readFileSync(second[field][0]), fs.readFileSync(first[field][0]));
  });

  test(`${type}: --locked finds a lost package, in a lock without counts too`, async () => {
    const project = newProject();
    await mplayer(['lock', project, triplet], { config });
    const edited = readLockFile(project);
    const tier = Object.values(edited.targets)[0].tiers.at(-1);
    const buildWith = (status) =>
      build(writeFiles({ 'mplayer.lock': JSON.stringify(edited) }, project), {
        triplet,
        config,
        args: ['--locked'],
        status,
      });
    delete tier.packages;
    tier.layers.at(-1).digest = `sha256:${'0'.repeat(64)}`;
    await buildWith(0);
    for (const layer of tier.layers) layer.install = layer.install.filter(({ name }) => name !== 'tree');
    assert.match((await buildWith(1)).error.message, /has no package for tree$/);
  });

  test(`${type}: reproduce, offline, finds the random number and nothing else`, async () => {
    const project = newProject('head -c 16 /dev/urandom > random');
    await mplayer(['lock', project, triplet], { config });
    const options = { config, prefix: harness.NO_NETWORK, status: 1 };
    const [{ steps, error }] = (await mplayer(['reproduce', project, triplet, '--offline'], options)).json.targets;
    assert.equal(error, undefined);
    assert.deepEqual(
      steps.flatMap(({ differences }) => differences),
      [{ path: 'install_root/usr/share/pinned/random', how: ['content'] }],
    );
  });
}

test('a lock is not followed on another base, and the bill of materials lists an imported one', async () => {
  const [bootstrapped, imported] = [newProject(), newProject()];
  await mplayer(['lock', bootstrapped, BOOKWORM]);
  const expected = await purls(await build(bootstrapped, { args: ['--sbom'] }));
  const tar = join(scratch('export'), 'root.tar');
  await mplayer(['export', BOOKWORM, '--format', 'tar', '--output', tar]);
  const cache = await harness.copyOfSharedStore();
  await mplayer(['import', BOOKWORM, tar], { cache });

  const refusal = async (project, options) =>
    (await build(project, { ...options, args: ['--locked'], status: 1 })).error.message;
  assert.match(await refusal(bootstrapped, { cache }), /made on a bootstrapped base, but this store has the imported/);
  await mplayer(['lock', imported, BOOKWORM], { cache });
  assert.deepEqual(await purls(await build(imported, { cache, args: ['--locked', '--sbom'] })), expected);
  assert.match(await refusal(imported), /made on the imported base sha256:\w+, but this store has a bootstrapped/);
});
