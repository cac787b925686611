/** What every RPM build of a triplet has in common. */
import type { Config } from '../../../config/config.ts';
import { badTriplet, type Triplet } from '../../../triplet.ts';

const RPM_ARCHITECTURES: Record<string, string> = {
  amd64: 'x86_64',
  i386: 'i686',
  arm64: 'aarch64',
  armhf: 'armv7hl',
  ppc64el: 'ppc64le',
  s390x: 's390x',
  riscv64: 'riscv64',
};

export function rpmArchitecture({ architecture }: Triplet): string {
  return RPM_ARCHITECTURES[architecture] ?? architecture;
}

/** A mirror of the user's own may have any architecture. */
export function checkArchitecture(triplet: Triplet, config: Config, isOffered: (name: string) => boolean): void {
  const { type, release, architecture } = triplet;
  const offered = Object.keys(RPM_ARCHITECTURES).filter((name) => config.mirrors[type] ?? isOffered(name));
  if (!offered.includes(architecture))
    throw badTriplet(`${type} ${release} has no ${architecture}`, `It has ${offered.join(', ')}.`);
}

/** With the base, this is Fedora's buildsys-build group and the compilers that Debian's build-essential has. */
export const TOOLCHAIN = [
  ...['rpm-build', 'redhat-rpm-config', 'bzip2', 'cpio', 'patch', 'unzip', 'which', 'xz'],
  ...['gcc', 'gcc-c++', 'make'],
];

/** From Fedora 42, sbin is a link to bin. Found there first, an interpreter would get into #! lines by a path that no package has. */
const BUILD_ENV = { PATH: '/usr/local/bin:/usr/bin:/bin:/usr/local/sbin:/usr/sbin:/sbin' };

export function rpmEnv(triplet: Triplet): Record<string, string> {
  return { ...BUILD_ENV, RPM_TARGET: rpmArchitecture(triplet) };
}

export interface PackageName {
  name: string;
  version: string;
  release: string;
  architecture: string;
}

/** The file name that multipackager gives a package. */
export function deliveredName(triplet: Triplet, { name, version, release, architecture }: PackageName): string {
  return `${name}.${triplet.type}${triplet.release}-${version}-${release}.${architecture}.rpm`;
}
