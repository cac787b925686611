const words = (text) => text.trim().split(/\s+/);

/** Arch's package names, and the installed Debian packages that each is repacked from. See arch-split.mjs. */
export const REPACKED = [
  {
    name: 'glibc',
    from: words('libc6 libc-bin'),
    depends: ['filesystem'],
    provides: words('gcc-libs libgcc libstdc++'),
  },
  {
    name: 'filesystem',
    from: words('base-files'),
    without: ['coreutils', 'glibc'],
    unowned: words('etc/passwd etc/group etc/shadow etc/gshadow etc/profile etc/nsswitch.conf etc/shells'),
  },
  { name: 'zlib', from: ['zlib1g'], debs: ['zlib1g-dev'], provides: ['libz.so=1-64'] },
  { name: 'bash', from: words('bash dash'), provides: ['sh'] },
  {
    name: 'coreutils',
    from: words(
      'coreutils findutils diffutils grep sed gawk mawk tar gzip bzip2 xz-utils zstd file util-linux ncurses-bin ncurses-base libstdc++6',
    ),
    provides: words('findutils diffutils grep sed gawk awk tar gzip bzip2 xz zstd file util-linux ncurses which'),
  },
  {
    name: 'pacman',
    from: words('pacman-package-manager makepkg libarchive-tools gpg gpg-agent'),
    depends: ['bash'],
    without: words('fakeroot patch pkgconf debugedit'),
    provides: words('libarchive gnupg'),
  },
  { name: 'archlinux-keyring', depends: ['pacman'] },
  { name: 'systemd', depends: words('bash coreutils') },
  { name: 'base', depends: words('filesystem glibc bash coreutils pacman archlinux-keyring systemd') },
  { name: 'binutils', from: ['binutils'] },
  { name: 'gcc', from: words('gcc g++ libc6-dev') },
  ...words('make fakeroot patch pkgconf debugedit').map((name) => ({ name, from: [name] })),
  { name: 'gettext', debs: ['gettext'], depends: ['gcc'] },
  { name: 'base-devel', depends: words('binutils gcc gettext make fakeroot patch pkgconf debugedit pacman') },
  { name: 'python', from: ['python3'], provides: ['python3'] },
  ...words('setuptools wheel installer build').map((name) => ({
    name: `python-${name}`,
    repo: 'extra',
    from: [`python3-${name}`],
  })),
  { name: 'git', repo: 'extra', from: ['git'] },
  { name: 'cmake', repo: 'extra', from: ['cmake'] },
  { name: 'ninja', repo: 'extra', from: ['ninja-build'] },
  { name: 'meson', repo: 'extra', from: ['meson'] },
];

/** Small packages that neither `base` nor `base-devel` brings in. */
export const LIBRARIES = [
  { name: 'libogg', version: '1.3.5-1', debs: words('libogg0 libogg-dev'), provides: ['libogg.so=0-64'] },
  { name: 'cjson', version: '1.7.18-1', debs: words('libcjson1 libcjson-dev'), signer: 'lapsed' },
  { name: 'tree', version: '1:2.2.1-1', debs: ['tree'] },
].map((entry) => ({ ...entry, repo: 'extra', depends: ['glibc'] }));

/** Shell run in a package's tree before it is filled, for the ways in which Arch differs from Debian. */
export const OVERRIDES = {
  filesystem: String.raw`
    mkdir -p usr/lib
    printf '%s\n' 'NAME="Arch Linux"' 'PRETTY_NAME="Arch Linux (stand-in)"' ID=arch BUILD_ID=rolling > usr/lib/os-release`,
  pacman: String.raw`
    mkdir -p etc/pacman.d
    echo '#Server = https://mirror.example.invalid/$repo/os/$arch' > etc/pacman.d/mirrorlist
    printf '%s\n' '[options]' 'Architecture = auto' CheckSpace 'DownloadUser = alpm' \
      'SigLevel = Required DatabaseOptional' 'LocalFileSigLevel = Optional' > etc/pacman.conf
    printf '[%s]\nInclude = /etc/pacman.d/mirrorlist\n' core extra >> etc/pacman.conf
    sed -e 's/^OPTIONS=.*/OPTIONS=(strip docs !libtool !staticlibs emptydirs zipman purge debug lto)/' \
      -e "s/^PKGEXT=.*/PKGEXT='.pkg.tar.zst'/" /pristine/etc/makepkg.conf > etc/makepkg.conf
    printf '%s\n' 'post_install() {' "  echo 'alpm:x:970:970::/:/usr/bin/nologin' >> /etc/passwd" '}' > .INSTALL`,
  // Only the real package's habits that make two installations differ.
  systemd: String.raw`
    mkdir -p usr/share/libalpm/hooks
    printf '%s\n' 'post_install() {' '  tr -d - < /proc/sys/kernel/random/uuid > /etc/machine-id' '}' > .INSTALL
    printf '%s\n' '[Trigger]' 'Type = Path' 'Operation = Install' 'Target = usr/' '[Action]' 'When = PostTransaction' \
      'Exec = /usr/bin/touch /usr/.updated' > usr/share/libalpm/hooks/30-systemd-update.hook`,
  // Arch's Python installs into, and imports from, the same folder under /usr.
  python: String.raw`
    mkdir -p usr/bin usr/lib/python3/dist-packages
    ln -s python3 usr/bin/python
    printf '%s\n' "/usr/lib/$(readlink /usr/bin/python3)/site-packages" \
      'import os; os.environ.setdefault("DEB_PYTHON_INSTALL_LAYOUT", "deb")' > usr/lib/python3/dist-packages/arch.pth`,
};
