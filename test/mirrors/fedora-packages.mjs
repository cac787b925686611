// The stand-in's packages, under Fedora's names. Each takes the files of its `debs`, and of those of their
// dependencies that no earlier entry has taken. `paths` claims files ahead of that; `files` adds new ones.
// `stage` is shell that changes the tree first.

import { readlinkSync } from 'node:fs';
import { join } from 'node:path';

const words = (text) => text.trim().split(/\s+/);

const python = (name) => ({ name: `python3-${name}`, debs: [`python3-${name}`], provides: [`python3dist(${name})`] });

const LINKER_ERRORS = '/usr/lib/rpm/redhat/redhat-hardened-ld-errors';

// A link such as libogg.so requires what its target provides.
const LINKS_REQUIRE = `
%__libsymlink_path [.]so$
%__libsymlink_magic ^symbolic link to .*lib.*[.]so[.]
%__libsymlink_flags magic_and_path
%__libsymlink_requires /usr/lib/rpm/elfdeps --soname-only --provides
`;

// The defaults of Fedora's build environment that a packager has to cope with. Splitting off debug information needs elfutils.
const buildMacros = (system, abi) => `
%source_date_epoch_from_changelog 1
%_binary_payload w19.zstdio
%debug_package %{nil}
%_sharedstatedir /var/lib
%build_ldflags -Wl,-z,relro -Wl,--as-needed -Wl,-z,now ${system.linkerErrors ? `-specs=${LINKER_ERRORS}` : ''}
%__python3 /usr/bin/python3
%python3 %{__python3}
%python3_version ${abi}
%python3_sitelib /usr/lib/python${abi}/site-packages
%python3_sitearch /usr/lib64/python${abi}/site-packages
`;

const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, '']));

/** Only their names, paths and modes are real. A search must not take the wrong one, and no package may clash with them. */
const LIKENESSES = [
  { name: 'cryptopp-devel', files: empty('/usr/include/cryptopp/zlib.h') },
  { name: 'SDL3-devel', files: empty('/usr/include/SDL3/SDL.h') },
  {
    name: 'sdl2-compat-devel',
    provides: ['SDL2-devel', 'pkgconfig(sdl2) = 2.32'],
    files: {
      ...empty('/usr/include/SDL2/SDL.h'),
      '/usr/lib64/pkgconfig/sdl2-compat.pc':
        'Name: sdl2-compat\nDescription: a\nVersion: 2.32\nProvides: sdl2 = 2.32\nCflags: -I/usr/include/SDL2\n',
    },
  },
  { name: 'sudo', paths: /^\/etc\/sudoers\.d$/, stage: 'install -dm750 etc/sudoers.d' },
  { name: 'audit', paths: /^\/etc\/audit(\/|$)/, stage: 'install -dm750 etc/audit etc/audit/rules.d' },
];

const packages = (system, abi) => [
  { name: 'filesystem', provides: ['basesystem'] },
  {
    name: 'setup',
    paths: /^\/etc\/(passwd|group|shadow|gshadow)$/,
    config: true,
    provides: words('user(daemon) group(daemon) user(games) group(games)'),
  },
  {
    name: system.name,
    version: system.release,
    provides: [...system.provides, 'system-release', `system-release(releasever) = ${parseInt(system.release)}`],
    files: { '/usr/lib/os-release': system.osRelease, '/usr/lib/rpm/macros.d/macros.dist': system.macros },
    // From Fedora 42, rpm itself creates the accounts that a package declares.
    requires: ['setup'],
    tags: ['%add_sysuser u stand-in 900'],
  },
  {
    name: 'glibc',
    debs: ['libc6', 'libc-bin'],
    provides: ['glibc-common', 'glibc-minimal-langpack', 'rtld(GNU_HASH)', '/sbin/ldconfig'],
    files: { '/etc/ld.so.conf.d/lib64.conf': '/usr/lib64\n' },
    scripts: ['%transfiletriggerin -n glibc -- /usr/lib /usr/lib64', '/usr/sbin/ldconfig'],
  },
  { name: 'bash', debs: ['bash', 'dash'], provides: ['/bin/sh', '/bin/bash'] },
  {
    name: 'coreutils',
    debs: words(`coreutils base-files findutils grep sed gawk tar gzip diffutils util-linux mount passwd
      ncurses-base debianutils`),
    provides: words('findutils grep sed gawk tar gzip diffutils util-linux util-linux-core shadow-utils which'),
    requires: ['setup', 'bash'],
  },
  {
    name: 'rpm',
    debs: ['rpm', 'cpio', 'xz-utils', 'zstd', 'bzip2', 'file'],
    provides: words('rpm-libs cpio xz zstd bzip2 file'),
    requires: ['coreutils'],
    files: { '/etc/rpm/macros.db': `%_dbpath ${system.database}\n` },
  },
  {
    name: 'python3',
    version: abi,
    debs: ['python3'],
    stage: system.pythonPatch,
    provides: ['python3-libs', `python(abi) = ${abi}`],
    files: {
      '/usr/lib/python3/dist-packages/fedora.pth': `/usr/lib/python${abi}/site-packages\n/usr/lib64/python${abi}/site-packages\n`,
    },
  },
  { ...system.dnf, requires: ['system-release'] },
  { name: 'binutils', debs: ['binutils'] },
  { name: 'pkgconf-pkg-config', debs: ['pkgconf'], provides: ['pkgconfig', 'pkg-config', 'pkgconf'] },
  { name: 'patch', debs: ['patch'] },
  {
    name: 'rpm-build',
    paths: /^\/usr\/bin\/(rpmbuild|rpmspec)$/,
    provides: ['redhat-rpm-config', 'python3-rpm-macros', 'python3-rpm-generators', 'unzip'],
    requires: ['rpm', 'binutils', 'patch', 'pkgconfig', 'system-release'],
    files: {
      '/etc/rpm/macros.fedora': buildMacros(system, abi),
      '/usr/lib/rpm/fileattrs/libsymlink.attr': LINKS_REQUIRE,
      [LINKER_ERRORS]: '*link:\n+ --error-rwx-segments --error-execstack\n',
    },
  },
  { name: 'info' },
  { name: 'make', debs: ['make'] },
  { name: 'gcc', debs: ['gcc', 'libc6-dev'], provides: ['glibc-devel', 'cpp'], requires: ['make'] },
  { name: 'gcc-c++', debs: ['g++'], provides: ['libstdc++-devel'] },
  ...['packaging', 'setuptools', 'wheel', 'pip', 'build', 'installer'].map(python),
  { name: 'python3-devel', version: abi, requires: ['python3'] },
  { name: 'cmake', debs: ['cmake'], requires: ['make'] },
  ...words('autoconf automake libtool gettext').map((name) => ({ name, debs: [name] })),
  { name: 'git-core', debs: ['git'] },
  { name: 'git', requires: ['git-core'] },
  { name: 'ninja-build', debs: ['ninja-build'] },
  { name: 'meson', debs: ['meson'] },
  { name: 'libogg', debs: ['libogg0'], epoch: 2 },
  { name: 'libogg-devel', debs: ['libogg-dev'], epoch: 2 },
  { name: 'cjson', debs: ['libcjson1'] },
  { name: 'cjson-devel', debs: ['libcjson-dev'] },
  { name: 'zlib-ng-compat-devel', debs: ['zlib1g-dev'], provides: ['zlib-devel'] },
  { name: 'tree', debs: ['tree'] },
  ...LIKENESSES,
  {
    name: 'late-macros',
    files: {
      '/usr/lib/rpm/macros.d/macros.late':
        '%late_requires BuildRequires: tree\n%late_files %{expand:%%files\\\n/usr/share/%%{name}}\n',
      '/etc/profile.d/late.sh': 'export LATE=profile\n',
    },
  },
];

/** `system` has what tells one distribution from another; see fedora.mjs. */
export function packagesOf(root, system) {
  return packages(system, readlinkSync(join(root, 'usr/bin/python3')).replace('python', ''));
}
