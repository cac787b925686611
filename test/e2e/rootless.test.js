import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { readXattrs } from '../../store/syscalls.ts';
import { aptFetches } from '../support/apt-client.js';
import { makeKey } from '../support/apt-repository.js';
import {
  BOOKWORM,
  build,
  copyOfSharedStore,
  fileInDeb,
  misses,
  mplayer,
  scratch,
  scriptProject,
  stdoutOf,
  step,
  writeFiles,
} from '../support/harness.js';
import { leftoversOf } from '../support/leftovers.js';
import { longTest } from '../support/long.js';
import { SEEN, oddLayers } from '../support/odd-layers.js';
import { startRegistry } from '../support/registry.js';
import { GID, UID, ordinaryUser } from '../support/user.js';

const user = ordinaryUser();
const { project, edit, mirror, config, stop } = await oddLayers();
const registry = await startRegistry();
after(() => Promise.all([stop(), registry.stop()]));

const REF = `${registry.host}/team/cache`;
const asUser = { ...user.options, config };
const identities = ({ steps }) => steps.map(({ name, key, digest }) => `${name} ${key} ${digest}`);
const bytesOf = ({ packages }) => fs.readFileSync(packages[0]);
const treeOf = (cache, { digest }) => join(cache, 'mplayer/trees', digest.slice('sha256:'.length));
const errorOf = async (args, options) => (await mplayer(args, { status: 1, ...options })).json.error;

let roots;

test("root's upgrade turns folders of a lower layer into a file and a link", async () => {
  const cache = await copyOfSharedStore();
  roots = await build(project, { config, cache, args: ['--cache-to', REF] });
  assert.equal(await fileInDeb(roots.packages[0], 'usr/share/looker/seen'), SEEN);
  const odd = join(treeOf(cache, step(roots, 'deps')), 'usr/share/odd');
  assert.ok(fs.lstatSync(join(odd, 'deleted')).isCharacterDevice());
  assert.deepEqual(Object.keys(readXattrs(join(odd, 'capable'))), ['security.capability']);
  assert.deepEqual(readXattrs(join(odd, 'emptied')), { 'trusted.overlay.opaque': 'y' });
});

longTest('with --private-users, steps run under other ids and give the same layers', async () => {
  const options = { config, cache: await copyOfSharedStore(), args: ['--private-users'] };
  const mapped = await build(project, options);
  assert.deepEqual(misses(mapped), ['toolchain', 'deps', 'source', 'build', 'package']);
  assert.deepEqual(identities(mapped), identities(roots));
  const [deb] = (await build(scriptProject('ids', 'cat /proc/self/uid_map > "$out/map"'), options)).packages;
  assert.match(await fileInDeb(deb, 'usr/share/ids/map'), /^ +0 1879048192 +65536\n$/);
});

test("from an empty store, a user gets root's keys, digests and package", async () => {
  const own = await build(project, asUser);
  assert.deepEqual(misses(own), ['base', 'toolchain', 'deps', 'source', 'build', 'package']);
  assert.deepEqual(identities(own), identities(roots));
  assert.ok(bytesOf(own).equals(bytesOf(roots)));
  const { uid, gid } = fs.statSync(own.packages[0]);
  assert.deepEqual([uid, gid], [UID, GID]);
  assert.equal(fs.statSync(join(treeOf(asUser.cache, step(own, 'deps')), 'usr/share/odd/owned')).uid, 300_122);
});

test('a user signs a repository with a key from a file, adds to it, and publishes a site', async () => {
  const { keyring, secret } = await makeKey();
  const [key, output] = [join(scratch(), 'key.asc'), scratch('output')];
  fs.writeFileSync(key, fs.readFileSync(await secret('--armor')));
  const options = { ...asUser, output };
  const own = scriptProject('mine', 'touch $out/file');
  await build(own, { ...options, args: ['--repo', '--sign-key', key] });
  const second = await build(own, { ...options, args: ['-r', '2', '--sign-key', key] });
  assert.deepEqual(await aptFetches(output, `signed-by=${keyring}`, 'mine'), bytesOf(second));
  const site = ['--to', scratch('site'), '--url', 'https://example.org', '--sign-key', key];
  const [{ added, trialMs }] = (await mplayer(['publish', ...second.packages, BOOKWORM, ...site], asUser)).json
    .repositories;
  assert.deepEqual([fs.statSync(added[0].path).uid, trialMs > 0], [UID, true]);
});

test('a build with nothing to do needs no namespace, and one that starts again says nothing twice and leaves no daemon', async () => {
  const withoutIds = { ...ordinaryUser({ ids: '', home: user.home }).options, config };
  assert.deepEqual(misses(await build(project, withoutIds)), []);
  const { stderr } = await build(scriptProject('second', 'echo > "$out/file"; sleep 86400 &'), asUser);
  assert.equal(stderr.match(/ base +hit/g).length, 1);
  const inferred = await build(writeFiles({ tool: '#!/bin/sh\necho\n' }), asUser);
  assert.equal(inferred.stderr.match(/no packaging file, so this is inferred/g).length, 1);
  assert.deepEqual(fs.readdirSync(join(asUser.cache, 'mplayer/leases')), []);
});

longTest("a user builds on what root pushed, with the store and the configuration in the user's folders", async () => {
  const { options, home } = ordinaryUser();
  writeFiles({ '.config/multipackager/config.cfg': `${mirror.mirrorConfig}remote_cache: ${REF}\n` }, home);
  const usual = { ...options, cache: null, config: null, env: { ...options.env, XDG_CACHE_HOME: join(home, 'xdg') } };
  edit();
  const pulled = await build(project, usual);
  assert.deepEqual(misses(pulled), ['source', 'build']);
  assert.ok(bytesOf(pulled).equals(bytesOf(roots)));
  assert.ok(fs.existsSync(treeOf(join(home, 'xdg/multipackager'), step(roots, 'deps'))));
  assert.deepEqual((await mplayer(['verify'], usual)).json.problems, []);

  await build(project, { ...usual, args: ['--noclean'] });
  await mplayer(['clearcache', '--all'], usual);
  await user.run('rm', '-r', join(home, 'xdg'));
});

test("a user's shell keeps its root, which the documented command deletes", async () => {
  const root = join(user.home, 'root');
  const shell = (...words) => stdoutOf(['shell', root, BOOKWORM, ...words], asUser);
  await shell('--', 'sh', '-c', 'mkdir -m 700 /kept && echo > /kept/file && chown -R 7:8 /kept');
  assert.equal(await shell('--', 'sh', '-c', 'stat -c %u:%g /kept/file; ls /proc/self/fd | xargs'), '7:8\n0 1 2 3');
  const refused = await mplayer(['shell', root, BOOKWORM, '--nspawn=--boot'], { ...asUser, status: 2 });
  assert.match(refused.json.error.message, /--nspawn needs root/);
  await user.run('unshare', '--map-auto', '--map-root-user', 'rm', '-rf', root);
  assert.ok(!fs.existsSync(root));
});

test("a store serves neither another's mplayer, nor other subordinate ids", async () => {
  const moved = ordinaryUser({ ids: '500000:65536', home: user.home }).options;
  assert.match((await errorOf(['gc'], moved)).message, /other subordinate ids, which started at 300000/);
  assert.match((await errorOf(['gc'], { cache: asUser.cache })).message, /is an ordinary user's/);
  const cache = scratch('cache');
  await mplayer(['gc'], { cache });
  assert.match((await errorOf(['gc'], { ...asUser, cache })).message, /belongs to root or to another user/);
});

test('gc and clearcache free what belongs to subordinate ids', async () => {
  const trees = () => fs.readdirSync(join(asUser.cache, 'mplayer/trees')).length;
  edit();
  await build(project, asUser);
  const before = trees();
  await mplayer(['gc'], asUser);
  assert.ok(trees() < before);
  assert.deepEqual(misses(await build(project, asUser)), []);
  await mplayer(['clearcache', '--all'], asUser);
  assert.equal(trees(), 0);
  assert.deepEqual(await leftoversOf(asUser.cache), []);
  await user.run('rm', '-r', asUser.cache);
});

/** A covered /proc also makes the kernel refuse the namespace's own. */
const withSetting = (name, value) =>
  `mount -t tmpfs none /proc/sys/${name.split('/')[0]}; echo ${value} > /proc/sys/${name}`;

/** What AppArmor's profile does to a container. */
const WITHOUT_CAPABILITIES = `cp /usr/bin/bwrap "$1"
  printf '#!/bin/bash\\nexec %s "\${@/#--cap-add/--cap-drop}"\\n' "$1/bwrap" > "$1/dropping"
  chmod +x "$1/dropping"; mount --bind "$1/dropping" /usr/bin/bwrap`;
const WITH_PROFILE = `cp -a /etc "$1"; install -D /dev/null "$1/etc/apparmor.d/bwrap-userns-restrict"; mount --bind "$1/etc" /etc`;

test("a profile that is not loaded is no obstacle, and doctor notices a container's lost capabilities", async () => {
  await mplayer(['doctor'], ordinaryUser({ first: WITH_PROFILE }).options);
  const { options } = ordinaryUser({ first: WITHOUT_CAPABILITIES });
  const { checks } = (await mplayer(['doctor'], { ...options, status: 1 })).json;
  assert.match(checks.find(({ name }) => name === 'container').message, /chown: .*not permitted/);
});

const OBSTACLES = {
  'no subordinate ids': [{ ids: '' }, /usermod --add-subuids 165536-231071 --add-subgids 165536-231071 builder/],
  'too few subordinate ids': [{ ids: '200000:1000' }, /usermod --add-subuids 201000-266535 /],
  'a chroot, where the kernel refuses': [{ first: 'mount --rbind / /mnt', under: ['chroot', '/mnt'] }, /In a chroot/],
  'no uidmap': [{ first: 'mount --bind /dev/null /usr/bin/newuidmap' }, /^Install uidmap/],
  'user namespaces switched off': [{ first: withSetting('user/max_user_namespaces', 0) }, /max_user_namespaces=15000/],
  "Ubuntu's restriction": [
    { first: withSetting('kernel/apparmor_restrict_unprivileged_userns', 1) },
    /kernel\.apparmor_restrict_unprivileged_userns=0/,
  ],
  "Ubuntu's profile for bubblewrap": [{ first: `${WITH_PROFILE}; ${WITHOUT_CAPABILITIES}` }, /apparmor_parser -R/],
};

for (const [title, [host, remedy]] of Object.entries(OBSTACLES)) {
  test(`with ${title}, a build and doctor give the remedy`, async () => {
    const { options } = ordinaryUser(host);
    assert.match((await errorOf(['build', project, BOOKWORM], options)).hint, remedy);
    const [first] = (await mplayer(['doctor'], { ...options, status: 1 })).json.checks;
    assert.match(first.hint, remedy);
  });
}
