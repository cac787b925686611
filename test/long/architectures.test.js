// Real packages for other architectures, from Debian's mirror. Under emulation each takes minutes.
import assert from 'node:assert/strict';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { enableCpu } from '../../layers/sandbox/emulation.ts';
import { Namespace } from '../../layers/sandbox/namespace.ts';
import { ARCHITECTURES } from '../../src/architecture.ts';
import { download } from '../../src/net/download.ts';
import { fetchedApt } from '../support/apt-manager.js';
import { REPO, build, fileInDeb, misses, run, scratch, scriptProject, unpackDeb } from '../support/harness.js';

const CASES = [
  ['debian/bookworm/i686', 'i386', /Intel 80386/, 'i686'],
  ['debian/bookworm/aarch64', 'arm64', /AArch64/, 'aarch64'],
];

for (const [triplet, architecture, machine, uname] of CASES) {
  test(architecture, async () => {
    const hello = join(REPO, 'examples/hello');
    const [deb] = (await build(hello, { triplet, args: ['--test-install'] })).packages;
    assert.equal(basename(deb), `mplayer-hello-bookworm_1.0-debian1_${architecture}.deb`);
    assert.equal(await run('dpkg-deb', ['--field', deb, 'Architecture']), architecture);
    const root = await unpackDeb(deb);
    assert.match(await run('readelf', ['--file-header', join(root, 'usr/bin/mplayer-hello')]), machine);
    assert.deepEqual(misses(await build(hello, { triplet })), []);

    const [probe] = (await build(scriptProject('probe', 'uname -m > "$out/uname"'), { triplet })).packages;
    assert.equal(await fileInDeb(probe, 'usr/share/probe/uname'), `${uname}\n`);
  });
}

for (const [release, architecture, uname] of [
  ['bookworm', 'armhf', 'armv7l'],
  ['bookworm', 'armel', 'armv7l'],
  ['bookworm', 'ppc64el', 'ppc64le'],
  ['bookworm', 's390x', 's390x'],
  ['bookworm', 'mips64el', 'mips64'],
  ['bookworm', 'mipsel', 'mips'],
  ['trixie', 'riscv64', 'riscv64'],
]) {
  test(`a program of ${architecture} is found, fetched and run`, async () => {
    const apt = await fetchedApt('', { triplet: `debian/${release}/${architecture}` });
    const [{ origin, sha256 }] = (await apt.solve(['busybox-static'])).install;
    const [folder, [url]] = [scratch('root'), apt.manager.locate(origin, 'mirror')];
    assert.equal(await download(url, join(folder, 'busybox.deb'), { timeoutMs: 60_000 }), sha256);
    await run('dpkg-deb', ['--extract', 'busybox.deb', '.'], { cwd: folder });
    const answer = await Namespace.with(folder, undefined, async (namespace) => {
      await enableCpu(namespace, ARCHITECTURES[architecture]);
      return namespace.run([
        'chroot',
        '.',
        release === 'bookworm' ? '/bin/busybox' : '/usr/bin/busybox',
        'uname',
        '-m',
      ]);
    });
    assert.equal(answer.trim(), uname);
  });
}
