import { basename } from 'node:path';
import type { Config } from '../../../config/config.ts';
import type { Distribution } from '../../../contracts/ecosystem.ts';
import { badTriplet, type Triplet } from '../../../triplet.ts';
import { extraSources } from '../dnf/extra-source.ts';
import { dnfManager } from '../dnf/index.ts';
import { BASE, LANGUAGE, TOOLCHAIN_EXTRAS, encodePath, type Location, type Vendor } from '../dnf/setup.ts';
import { rpm } from '../format/index.ts';
import { checkArchitecture, rpmArchitecture } from '../syntax/target.ts';

const MIRROR = 'https://dl.fedoraproject.org/pub';
const UPDATES_ARCHIVE = 'https://fedoraproject-updates-archive.fedoraproject.org/fedora';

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

const basearchOf = (triplet: Triplet): string => FOLDER_NAMES[triplet.architecture] ?? rpmArchitecture(triplet);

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

const numberOfKey = (name: string): number =>
  Number(/^RPM-GPG-KEY-fedora-(\d+)-(primary|secondary)$/.exec(name)?.[1] ?? 0);

/** The three newest releases that have a key among these. */
function newestIn(names: string[]): number[] {
  const newest = Math.max(0, ...names.map(numberOfKey));
  return [newest, newest - 1, newest - 2].filter((number) => number > 0);
}

/** Rawhide changes its key at every branching, and the packaged keys run ahead of it, so the newest three are trusted. */
export function fedoraKeys(release: string, names: string[]): string[] {
  const numbers = release === 'rawhide' ? newestIn(names) : [Number(release)];
  return names.filter((name) => numbers.includes(numberOfKey(name)));
}

function vendorOf(triplet: Triplet, config: Config): Vendor {
  const { release } = triplet;
  const basearch = basearchOf(triplet);
  const trees =
    config.mirrors.fedora?.flatMap((mirror) => TREES.map((tree) => mirror + tree)) ??
    TREES.slice(0, 4).map((tree) => MIRROR + tree);
  const archive = config.snapshots.fedora ?? (config.mirrors.fedora ? undefined : UPDATES_ARCHIVE);
  return {
    name: 'fedora',
    architecture: rpmArchitecture(triplet),
    locations: trees.flatMap((tree) => locationsIn(tree, release, basearch)),
    mirrorHolds: 'releases/, or one above it',
    baseRequest: ['fedora-release', ...BASE, ...(numberOf(release) < 24 ? [] : [LANGUAGE])],
    toolchainExtras: TOOLCHAIN_EXTRAS,
    keys: { folder: 'fedora', choose: (names) => fedoraKeys(release, names) },
    succession: {
      package: 'fedora-gpg-keys',
      elders(names) {
        const known = newestIn(names);
        if (known.some((number) => number >= numberOf(release))) return [];
        return known.map((number) => vendorOf({ ...triplet, release: String(number) }, config));
      },
      published: 'https://fedoraproject.org/security',
    },
    superseded: ({ repository, path }) =>
      repository === 'updates' && archive ? [`${archive}/${release}/${basearch}/${encodePath(basename(path))}`] : [],
    // Rawhide, and a branched release until its day, are composed anew each night.
    isFleeting: ({ url = '' }) => release === 'rawhide' || url.includes(`/development/${release}/`),
    definition(repository) {
      const id = release === 'rawhide' ? release : repository;
      return { file: id === 'fedora' ? id : `fedora-${id}`, id };
    },
  };
}

export const fedora: Distribution = {
  format: rpm,
  usualReleases: ['43', '44', 'rawhide'],
  check(triplet, config) {
    const { release } = triplet;
    if (!/^([1-9]\d*|rawhide)$/.test(release))
      throw badTriplet(`Unknown fedora release "${release}"`, 'Give its number, such as 44, or rawhide.');
    if (numberOf(release) < OLDEST)
      throw badTriplet(`Fedora ${release} is too old`, `mplayer needs Fedora ${OLDEST} or later.`);
    checkArchitecture(triplet, config, (name) => numberOf(release) <= (LAST[name] ?? Infinity));
  },
  manager(triplet, config) {
    const target = { releasever: triplet.release, basearch: basearchOf(triplet), coprSystem: 'fedora' };
    return dnfManager(triplet, config, vendorOf(triplet, config), extraSources(triplet, config, target));
  },
};
