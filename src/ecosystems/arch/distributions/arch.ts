import type { Distribution } from '../../../contracts/ecosystem.ts';
import { badTriplet, type Triplet } from '../../../triplet.ts';
import { arch as format } from '../format/index.ts';
import { PACMAN_ARCHITECTURES } from '../syntax/makepkg.ts';
import { pacmanManager } from '../pacman/index.ts';
import { fileUrl, type Mirror } from '../pacman/setup.ts';

/** The project that builds Arch for an architecture. */
interface Port {
  mirror: string;
  /** A repository's path on a mirror, and under a day of the archive. */
  layout: string;
  archive?: string;
  /** Its keys are in the package NAME-keyring. */
  keyring: string;
  /** Besides core and extra. Each has come or gone at some time. */
  optional: string[];
}

const OFFICIAL: Port = {
  mirror: 'https://geo.mirror.pkgbuild.com',
  layout: '$repo/os/$arch',
  archive: 'https://archive.archlinux.org',
  keyring: 'archlinux',
  optional: ['community'],
};

const ARM: Port = {
  // It redirects to mirrors near the caller, and has no certificate of its own.
  mirror: 'http://mirror.archlinuxarm.org',
  layout: '$arch/$repo',
  keyring: 'archlinuxarm',
  optional: ['alarm'],
};

const PORTS: Record<string, Port> = {
  amd64: OFFICIAL,
  i386: {
    mirror: 'https://mirror.archlinux32.org',
    layout: '$arch/$repo',
    archive: 'https://archive.archlinux32.org',
    keyring: 'archlinux32',
    optional: ['community'],
  },
  arm64: ARM,
  armhf: ARM,
  riscv64: { mirror: 'https://riscv.mirror.pkgbuild.com', layout: 'repo/$repo', keyring: 'archlinux', optional: [] },
};

const ROLLING = ['latest', 'rolling', 'current'];
const FIRST_DAY = '2013/08/31';
/** Arch Linux 32 took over in the weeks after this. */
const LAST_OFFICIAL_I686 = '2017/11/08';

/** A release's day as the archive spells it, or nothing when it is no date. */
function dayOf(release: string): string | undefined {
  const day = /^(\d{4})([.-])(\d\d)\2(\d\d)$/.test(release) ? release.replace(/\D/g, '-') : '';
  return new Date(day).toJSON()?.startsWith(day) ? day.replaceAll('-', '/') : undefined;
}

function portOf({ release, architecture }: Triplet): Port | undefined {
  const day = dayOf(release);
  return architecture === 'i386' && day && day <= LAST_OFFICIAL_I686 ? OFFICIAL : PORTS[architecture];
}

export const arch: Distribution = {
  format,
  usualReleases: ['latest'],
  check(triplet, config) {
    const { release, architecture } = triplet;
    const [day, port] = [dayOf(release), portOf(triplet)];
    if (!day && !ROLLING.includes(release))
      throw badTriplet(`Unknown arch release "${release}"`, 'Write latest, or a date such as 2026.11.01.');
    if (!port) throw badTriplet(`arch has no ${architecture}`, `It has ${Object.keys(PORTS).join(', ')}.`);
    if (day && day < FIRST_DAY)
      throw badTriplet(`The Arch Linux Archive has nothing before ${FIRST_DAY}`, 'Write a later date, or latest.');
    if (day && !port.archive && !config.mirrors.arch && !config.snapshots.arch)
      throw badTriplet(
        `arch has no archive for ${architecture}`,
        'Write latest, or name one with `snapshot: arch URL`.',
      );
  },
  manager(triplet, config) {
    const [day, port] = [dayOf(triplet.release), portOf(triplet)!];
    const configured = config.mirrors.arch;
    const archive = config.snapshots.arch ?? (configured ? undefined : port.archive);
    const isTemplate = (url: string): boolean => url.includes('$repo');
    const present = (configured ?? [port.mirror]).map((url) => (isTemplate(url) ? url : `${url}/${port.layout}`));
    const archives = [...(configured ?? []).filter((url) => !isTemplate(url)), ...(archive ? [archive] : [])];
    // multipackager's users name an ordinary mirror and a date, and get that mirror's present packages.
    const mirrors: Mirror[] = day
      ? [
          ...archives.map((url) => ({ server: `${url}/repos/${day}/${port.layout}`, day })),
          ...(archive ? [] : present.map((server) => ({ server }))),
        ]
      : present.map((server) => ({ server }));
    return pacmanManager(triplet, config, {
      architecture: PACMAN_ARCHITECTURES[triplet.architecture]!,
      day,
      mirrors,
      repositories: ['core', 'extra'],
      optional: port.optional,
      keyring: port.keyring,
      fleeting: !day && !port.archive && !archive,
      snapshot: (name, file) => archive && fileUrl(fileUrl(`${archive}/packages/${name[0]}`, name), file),
    });
  },
};
