import { chmodSync, mkdirSync, readFileSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { isolated } from './command.mjs';
import { fingerprint, once } from './once.mjs';

/** Installed: the tools that make the repositories, and the programs that their packages are repacked from. */
const INSTALLED = `
  apt-utils gnupg ca-certificates passwd util-linux mount file patch cpio bzip2 xz-utils zstd gawk
  rpm createrepo-c sqlite3 pacman-package-manager makepkg libarchive-tools fakeroot git
  gcc g++ libc6-dev make pkgconf cmake meson ninja-build
  python3 python3-setuptools python3-pip python3-build python3-installer python3-wheel
`
  .trim()
  .split(/\s+/);

/** Only downloaded: small libraries for tests to depend on. */
const DOWNLOADED = ['libogg0', 'libogg-dev', 'libcjson1', 'libcjson-dev', 'zlib1g-dev', 'tree'];

/** sid's tools are as new and as strict as the vendors'. Debian 13's stand for those of older releases. */
const SUITES = { sid: ['dnf5'], trixie: ['dnf'] };

/** What only the long suite needs is in roots of its own, such as `sid+languages`. */
const ADDITIONS = { languages: ['cargo', 'rustc', 'golang-go', 'nodejs', 'npm', 'python3-dev'], systemd: ['systemd'] };

/** A package's own version in a root, as far as it is numbers. */
export function versionIn(root, name) {
  const entry = readFileSync(join(root, 'var/lib/dpkg/status'), 'utf8')
    .split('\n\n')
    .find((text) => text.startsWith(`Package: ${name}\n`));
  return /^Version: (?:\d+:)?([\d.]*\d)/m.exec(entry)[1];
}

export const ROOT_VERSION = fingerprint(JSON.stringify([INSTALLED, DOWNLOADED, SUITES]));

/** The Debian root that the stand-ins of one suite share, and a folder with every .deb that went into it. */
export async function debianRoot(dir, name) {
  const [suite, addition] = name.split('+');
  const folder = await once(dir, name, ROOT_VERSION, async (into) => {
    const root = join(into, 'root');
    await isolated([
      'mmdebstrap',
      '--mode=root',
      '--variant=apt',
      `--include=${[...INSTALLED, ...SUITES[suite], ...(ADDITIONS[addition] ?? [])].join(',')}`,
      '--skip=essential/unlink,cleanup/apt',
      '--aptopt=APT::Keep-Downloaded-Packages "true"',
      // sid's index is valid for a week, which a caching mirror may outlast.
      '--aptopt=Acquire::Check-Valid-Until "false"',
      '--dpkgopt=force-unsafe-io',
      ...['doc', 'man', 'info', 'locale'].map((name) => `--dpkgopt=path-exclude=/usr/share/${name}/*`),
      // Packages register their manual pages as alternatives, which needs the folders.
      '--dpkgopt=path-include=/usr/share/man/man[1-9]',
      `--customize-hook=APT_CONFIG="$MMDEBSTRAP_APT_CONFIG" apt-get --yes --download-only install ${DOWNLOADED.join(' ')}`,
      suite,
      root,
    ]);
    const archives = join(root, 'var/cache/apt/archives');
    mkdirSync(join(into, 'debs'));
    for (const name of readdirSync(archives)) {
      if (name.endsWith('.deb')) renameSync(join(archives, name), join(into, 'debs', name));
    }
    // The root holds setuid programs.
    chmodSync(into, 0o700);
  });
  return { root: join(folder, 'root'), debs: join(folder, 'debs') };
}
