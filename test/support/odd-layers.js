// A project whose layers have all that is stored in another way for a user, and an upgrade that replaces folders.
import fs from 'node:fs';
import { join } from 'node:path';
import { makeDeb } from './apt-repository.js';
import { configFile, scratch, scriptProject } from './harness.js';
import { smallMirror } from './small-mirror.js';

/** The base has no setcap. This is cap_net_raw=ep, through x86-64's setxattr. */
const SETCAP = `perl -e 'my @a = (shift, "security.capability", pack("V5", 0x2000001, 1 << 13)); syscall(188, @a[0..2], 20, 0) == 0 or die $!'`;

const OLD = {
  'usr/share/odd/to-file/inner/a': 'a',
  'usr/share/odd/to-link/b': 'b',
  'usr/share/odd/emptied/c': 'c',
  'usr/share/odd/deleted': 'd',
};

const NEW = {
  'usr/share/odd/to-file': 'a file now',
  'usr/share/odd/emptied/e': 'e',
  'DEBIAN/preinst': `#!/bin/sh -e
cd /usr/share/odd
perl -e 'rename "to-link", "aside" or die $!'
rm -r aside emptied
mkdir emptied
`,
  'DEBIAN/postinst': `#!/bin/sh -e
cd /usr/share/odd
echo > owned && chown 123:456 owned && chmod 6750 owned
echo > capable && ${SETCAP} capable
mkdir -m 700 closed && echo secret > closed/file && chown -R 65534:65534 closed
`,
};

const LOOK = `cd /usr/share/odd
{ find . -mindepth 1 -printf '%P %y %m %U:%G\\n' | sort; id; ls /sys/class/net; mount -t tmpfs a /mnt 2> /dev/null || echo cannot mount; } > "$out/seen"`;

/** What the build sees of them. */
export const SEEN = `capable f 644 0:0
closed d 700 65534:65534
closed/file f 644 65534:65534
emptied d 755 0:0
emptied/e f 644 0:0
owned f 6750 123:456
to-file f 644 0:0
to-link l 777 0:0
version f 644 0:0
uid=0(root) gid=0(root) groups=0(root)
lo
cannot mount
`;

/** The toolchain has the old version, and the project's local package is the new one. */
export async function oddLayers() {
  const mirror = await smallMirror({ compiler: false });
  await mirror.serve([
    await makeDeb('build-essential', '2', { fields: { Depends: 'odd' } }),
    await makeDeb('odd', '1', { files: OLD }),
  ]);
  const folder = scratch('debs');
  await makeDeb('odd', '2', { files: NEW, links: { 'usr/share/odd/to-link': 'emptied' }, folder });
  const conf = `[debian bookworm amd64]\nodd = ${folder}/odd_*.deb\n`;
  const project = scriptProject('looker', LOOK, { 'Build-Depends': 'odd' }, { 'multipackager.conf': conf });
  const edit = () => fs.appendFileSync(join(project, 'multipackager.sh'), '# edited\n');
  return { project, edit, mirror, config: configFile(mirror.mirrorConfig), stop: mirror.stop };
}
