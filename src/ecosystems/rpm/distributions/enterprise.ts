/** The distributions that follow Red Hat Enterprise Linux. */
import type { Config } from '../../../config/config.ts';
import type { Distribution } from '../../../contracts/ecosystem.ts';
import { badTriplet, type Triplet } from '../../../triplet.ts';
import { EPEL, epelSource, extraSources } from '../dnf/extra-source.ts';
import { dnfManager } from '../dnf/index.ts';
import { BASE, LANGUAGE, TOOLCHAIN_EXTRAS, encodePath, type Vendor } from '../dnf/setup.ts';
import { rpm } from '../format/index.ts';
import { checkArchitecture, rpmArchitecture } from '../syntax/target.ts';

interface Enterprise {
  /** The folder that holds the releases. */
  mirror: string;
  /** Set for the one that runs ahead of the point releases, in folders named N-stream. */
  stream?: boolean;
  /** The folder that keeps past point releases. */
  vault?: string;
  /** The package that names the release. */
  releasePackage: string;
  /** The folder of its keys in distribution-gpg-keys, and a key's name there up to the release's number. */
  keys: { folder: string; prefix: string };
  /** The file in /etc/yum.repos.d that defines a repository, without its ending. */
  repositoryFile(id: string): string;
  /** Architectures besides the usual ones, each with its first release. */
  ports?: Record<string, number>;
}

/** Release 8 cannot be installed without modules. */
const OLDEST = 9;
const ARCHITECTURES = ['amd64', 'arm64', 'ppc64el', 's390x'];
/** The folders of the repositories, by the names that dnf knows them by. */
const FOLDERS: Record<string, string> = { baseos: 'BaseOS', appstream: 'AppStream', crb: 'CRB' };
/** A release ends with its tenth point release. */
const POINTS = [10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];

function check({ ports = {} }: Enterprise, triplet: Triplet, config: Config): void {
  const { type, release } = triplet;
  if (!/^[1-9]\d*$/.test(release)) {
    const major = /^[1-9]\d*(?=[.-])/.exec(release)?.[0];
    throw badTriplet(
      `Unknown ${type} release "${release}"`,
      major ? `Write ${major}. mplayer builds on its newest packages.` : 'Give its number: 9 or 10.',
    );
  }
  if (Number(release) < OLDEST) throw badTriplet(`${type} ${release} is too old`, `mplayer needs ${OLDEST} or later.`);
  checkArchitecture(
    triplet,
    config,
    (name) => ARCHITECTURES.includes(name) || Number(release) >= (ports[name] ?? Infinity),
  );
}

function vendorOf(system: Enterprise, triplet: Triplet, config: Config, withEpel: boolean): Vendor {
  const { type, release } = triplet;
  const architecture = rpmArchitecture(triplet);
  const folder = system.stream ? `${release}-stream` : release;
  const urlIn = (tree: string, repository: string): string => `${tree}/${FOLDERS[repository]}/${architecture}/os`;
  const vault = config.snapshots[type] ?? (config.mirrors[type] ? undefined : system.vault);
  const past = system.stream ? [folder] : POINTS.map((point) => `${release}.${point}`);
  return {
    name: 'baseos',
    architecture,
    locations: (config.mirrors[type] ?? [system.mirror])
      .map((mirror) => `${mirror}/${folder}`)
      .map((tree) => ({
        release: urlIn(tree, 'baseos'),
        updates: [],
        parts: { appstream: urlIn(tree, 'appstream'), crb: urlIn(tree, 'crb') },
      })),
    mirrorHolds: `${folder}/`,
    baseRequest: [system.releasePackage, ...BASE, LANGUAGE],
    toolchainExtras: [...TOOLCHAIN_EXTRAS, ...(withEpel ? ['epel-rpm-macros'] : [])],
    // The exact name leaves out the testing keys, and the post-quantum ones, which rpm 4 cannot read.
    keys: {
      folder: system.keys.folder,
      choose: (names) => names.filter((name) => name === system.keys.prefix + release),
    },
    superseded: ({ repository, path }) =>
      vault ? past.map((point) => `${urlIn(`${vault}/${point}`, repository)}/${encodePath(path)}`) : [],
    isFleeting: () => !system.vault && !vault,
    definition: (id) => ({ file: system.repositoryFile(id), id }),
  };
}

function enterpriseLinux(system: Enterprise): Distribution {
  return {
    format: rpm,
    usualReleases: ['9', '10'],
    check: (triplet, config) => check(system, triplet, config),
    manager(triplet, config) {
      const [releasever, basearch] = [triplet.release, rpmArchitecture(triplet)];
      const epel = epelSource(releasever, basearch, system.stream ?? false, config);
      const extras = extraSources(triplet, config, { releasever, basearch, coprSystem: EPEL, epel });
      const withEpel = extras.some(({ name }) => name === EPEL);
      return dnfManager(triplet, config, vendorOf(system, triplet, config, withEpel), extras);
    },
  };
}

export const centos = enterpriseLinux({
  mirror: 'https://mirror.stream.centos.org',
  stream: true,
  releasePackage: 'centos-stream-release',
  keys: { folder: 'centos', prefix: 'RPM-GPG-KEY-CentOS-' },
  repositoryFile: () => 'centos',
});

export const alma = enterpriseLinux({
  mirror: 'https://repo.almalinux.org/almalinux',
  vault: 'https://vault.almalinux.org',
  releasePackage: 'almalinux-release',
  keys: { folder: 'alma', prefix: 'RPM-GPG-KEY-AlmaLinux-' },
  repositoryFile: (id) => `almalinux-${id}`,
});

export const rocky = enterpriseLinux({
  mirror: 'https://dl.rockylinux.org/pub/rocky',
  vault: 'https://dl.rockylinux.org/vault/rocky',
  releasePackage: 'rocky-release',
  keys: { folder: 'rocky', prefix: 'RPM-GPG-KEY-Rocky-' },
  repositoryFile: () => 'rocky',
  ports: { riscv64: 10 },
});
