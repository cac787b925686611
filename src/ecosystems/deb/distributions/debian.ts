import type { Distribution } from '../../../contracts/ecosystem.ts';
import { aptManager } from '../apt/index.ts';
import { checkSuite } from '../apt/setup.ts';
import { deb } from '../format/index.ts';
import { defaultDebianMirror } from './debian-mirror.ts';

const ARCHIVE = 'http://archive.debian.org/debian';
const SNAPSHOT = 'https://snapshot.debian.org/archive';

/** Security updates are in a repository of their own, beside the main one. */
function securityBeside(mirror: string): string[] {
  return new URL(mirror).pathname === '/' ? [] : [`${mirror}-security`];
}

/** Code names in their order, then the names that move. */
const RELEASES = [
  'jessie',
  'stretch',
  'buster',
  'bullseye',
  'bookworm',
  'trixie',
  'forky',
  'duke',
  'sid',
  'oldoldstable',
  'oldstable',
  'stable',
  'testing',
  'unstable',
];

export const debian: Distribution = {
  format: deb,
  crossBuilds: true,
  usualReleases: ['bullseye', 'bookworm', 'trixie', 'forky', 'sid'],
  check: (triplet, config) => checkSuite(triplet, config, RELEASES),
  manager(triplet, config) {
    const { release } = triplet;
    const configured = config.mirrors.debian;
    const archived = RELEASES.slice(0, RELEASES.indexOf('sid')).includes(release);
    const mirrors = configured ?? [defaultDebianMirror(RELEASES), ...(archived ? [ARCHIVE] : [])];
    const snapshot = config.snapshots.debian ?? (configured ? undefined : SNAPSHOT);
    const rolling = ['sid', 'unstable'].includes(release);
    const securitySuite = RELEASES.slice(0, RELEASES.indexOf('bullseye')).includes(release)
      ? `${release}/updates`
      : `${release}-security`;
    return aptManager(triplet, config, () => ({
      releases: RELEASES,
      mirrors,
      lastIsArchive: !configured,
      mergesUsr: ['buster', 'bullseye', 'oldoldstable'].includes(release),
      components: ['main', 'contrib', 'non-free'],
      companions: (mirror) =>
        rolling
          ? []
          : [
              { repository: 'main', urls: [mirror], suite: `${release}-updates` },
              { repository: 'security', urls: [...securityBeside(mirror), mirror], suite: securitySuite },
            ],
      keyrings: ['debian-archive-keyring.gpg', 'debian-archive-removed-keys.gpg'],
      keysOnHost: true,
      snapshot: (repository, stamp) =>
        snapshot && `${snapshot}/debian${repository === 'security' ? '-security' : ''}/${stamp}`,
    }));
  },
};
