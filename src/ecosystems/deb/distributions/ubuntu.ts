import type { Distribution } from '../../../contracts/ecosystem.ts';
import { aptManager } from '../apt/index.ts';
import { checkSuite, type Vendor } from '../apt/setup.ts';
import { deb } from '../format/index.ts';
import { RELEASES } from '../ubuntu-releases.ts';

/** Their installers merged /usr, before their packages did. */
const MERGED_BY_INSTALLER = RELEASES.slice(RELEASES.indexOf('disco'), RELEASES.indexOf('noble'));

const MAIN = 'http://archive.ubuntu.com/ubuntu';
const SECURITY = 'http://security.ubuntu.com/ubuntu';
const PORTS = 'http://ports.ubuntu.com/ubuntu-ports';
const OLD_RELEASES = 'http://old-releases.ubuntu.com/ubuntu';
const SNAPSHOT = 'https://snapshot.ubuntu.com/ubuntu';

export const ubuntu: Distribution = {
  format: deb,
  crossBuilds: true,
  usualReleases: ['jammy', 'noble', 'resolute'],
  check: (triplet, config) => checkSuite(triplet, config, RELEASES),
  manager(triplet, config) {
    const configured = config.mirrors.ubuntu;
    const snapshot = config.snapshots.ubuntu ?? (configured ? undefined : SNAPSHOT);
    const vendor = (x86: boolean): Vendor => ({
      releases: RELEASES,
      mirrors: configured ?? [x86 ? MAIN : PORTS, OLD_RELEASES],
      successor: configured || x86 ? undefined : MAIN,
      mergesUsr: MERGED_BY_INSTALLER.includes(triplet.release),
      lastIsArchive: !configured,
      components: ['main', 'restricted', 'universe', 'multiverse'],
      companions: (mirror) => [
        { repository: 'main', urls: [mirror], suite: `${triplet.release}-updates` },
        {
          repository: 'security',
          urls: mirror !== MAIN ? [mirror] : x86 ? [SECURITY] : [SECURITY, MAIN],
          suite: `${triplet.release}-security`,
        },
      ],
      keyrings: ['ubuntu-archive-keyring.gpg'],
      keysOnHost: false,
      snapshot: (_, stamp) => snapshot && `${snapshot}/${stamp}`,
    });
    return aptManager(triplet, config, (architecture) => vendor(['amd64', 'i386'].includes(architecture)));
  },
};
