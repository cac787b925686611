import { extraRepositories } from '../../../config/config.ts';
import type { Distribution } from '../../../contracts/distribution.ts';
import { badTriplet } from '../../../triplet.ts';
import { readKeyring } from '../../keyrings.ts';
import { parseExtraSource } from '../dnf/extra-source.ts';
import { dnfManager } from '../dnf/index.ts';
import type { Location } from '../dnf/setup.ts';
import { rpm } from '../format/index.ts';
import { RPM_ARCHITECTURES, rpmArchitecture } from '../format/target.ts';

const MIRROR = 'https://dl.fedoraproject.org/pub';
const UPDATES_ARCHIVE = 'https://fedoraproject-updates-archive.fedoraproject.org/fedora';
const COPR = 'https://download.copr.fedorainfracloud.org/results';

/** The trees of the download server. Mirrors often carry only the first, under a name of their own. */
const TREES = [
  '/fedora/linux',
  '/fedora-secondary',
  '/archive/fedora/linux',
  '/archive/fedora-secondary',
  '/linux',
  '',
];

/** The first release with dnf. */
const OLDEST = 22;
/** The last release of each architecture that is not in the current one. RISC-V has servers of its own. */
const LAST: Record<string, number> = { i386: 30, armhf: 36, riscv64: 0 };
const FOLDER_NAMES: Record<string, string> = { i386: 'i386', armhf: 'armhfp' };

const BASE = [
  'fedora-release',
  'bash',
  'coreutils',
  'diffutils',
  'dnf',
  'findutils',
  'gawk',
  'grep',
  'gzip',
  'rpm',
  'sed',
  'shadow-utils',
  'tar',
  'util-linux',
];

const numberOf = (release: string): number => (release === 'rawhide' ? Infinity : Number(release));

function locationsIn(tree: string, release: string, basearch: string): Location[] {
  // A release is under development/ from the day it branches. Updates moved into Everything/ with Fedora 28.
  const stages = release === 'rawhide' ? ['development'] : ['releases', 'development'];
  const updates =
    release === 'rawhide'
      ? []
      : [`${tree}/updates/${release}/${numberOf(release) < 28 ? '' : 'Everything/'}${basearch}`];
  return stages.map((stage) => ({ release: `${tree}/${stage}/${release}/Everything/${basearch}/os`, updates }));
}

/** Rawhide changes its key at every branching, and the packaged keys run ahead of it, so the newest three are trusted. */
export function fedoraKeys(release: string, names: string[]): string[] {
  const numbered = names.flatMap((name) => {
    const number = /^RPM-GPG-KEY-fedora-(\d+)-(primary|secondary)$/.exec(name)?.[1];
    return number ? [{ name, number: Number(number) }] : [];
  });
  const newest = Math.max(...numbered.map(({ number }) => number));
  return numbered
    .filter(({ number }) => (release === 'rawhide' ? number > newest - 3 : number === Number(release)))
    .map(({ name }) => name);
}

export const fedora: Distribution = {
  format: rpm,
  usualReleases: ['43', '44', 'rawhide'],
  check({ release, architecture }, config) {
    if (!/^([1-9]\d*|rawhide)$/.test(release))
      throw badTriplet(`Unknown fedora release "${release}"`, 'Give its number, such as 44, or rawhide.');
    if (numberOf(release) < OLDEST)
      throw badTriplet(`Fedora ${release} is too old`, `mplayer needs Fedora ${OLDEST} or later.`);
    const offered = Object.keys(RPM_ARCHITECTURES).filter(
      (name) => config.mirrors.fedora ?? numberOf(release) <= (LAST[name] ?? Infinity),
    );
    if (!offered.includes(architecture))
      throw badTriplet(`fedora ${release} has no ${architecture}`, `It has ${offered.join(', ')}.`);
  },
  manager(triplet, config) {
    const { release, architecture } = triplet;
    const basearch = FOLDER_NAMES[architecture] ?? rpmArchitecture(triplet);
    const trees =
      config.mirrors.fedora?.flatMap((mirror) => TREES.map((tree) => mirror + tree)) ??
      TREES.slice(0, 4).map((tree) => MIRROR + tree);
    const archive = config.snapshots.fedora ?? (config.mirrors.fedora ? undefined : UPDATES_ARCHIVE);
    const variables = { releasever: release, basearch, copr: config.mirrors.copr?.[0] ?? COPR };
    return dnfManager({
      triplet,
      extras: extraRepositories(config, triplet).map((line) => parseExtraSource(line, variables)),
      keyrings: (config.keyrings.fedora ?? []).map(readKeyring),
      vendor: {
        name: 'fedora',
        architecture: rpmArchitecture(triplet),
        locations: trees.flatMap((tree) => locationsIn(tree, release, basearch)),
        // Without it, glibc would bring every language.
        baseRequest: numberOf(release) < 24 ? BASE : [...BASE, 'glibc-minimal-langpack'],
        keyFolder: 'fedora',
        chooseKeys: (names) => fedoraKeys(release, names),
        updatesArchive: archive && `${archive}/${release}/${basearch}`,
      },
    });
  },
};
