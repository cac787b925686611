// Ubuntu: `noble` with its pockets and components at the vendor's paths, filled with Debian sid's own packages.
// As in Ubuntu since 25.10, the basic commands are those of rust-coreutils.

const RELEASE = 'noble';

/** Beyond the shared root's packages: the toolchain and every build rule's tools. All that they need comes too. */
const WANTED = `
  ?essential apt rust-coreutils build-essential fakeroot debhelper autoconf automake libtool pkg-config cmake meson ninja-build
  python3-all python3-all-dev python3-setuptools python3-wheel python3-stdeb dh-python pybuild-plugin-pyproject
`
  .trim()
  .split(/\s+/);

/** Where a package goes when that is not the release pocket's `main`, so that a client has to read them all. */
const PLACES = {
  [`${RELEASE}/universe`]: ['python3-stdeb', 'dh-python', 'tree', 'libcjson1', 'libcjson-dev', 'meson'],
  [`${RELEASE}-updates/main`]: ['libogg0', 'libogg-dev'],
  [`${RELEASE}-security/main`]: ['zlib1g-dev'],
};

const COMPONENTS = 'main restricted universe multiverse';

// With an empty status file apt asks for the whole closure, of which the shared root already has most.
const DOWNLOAD = `
  mkdir -p /work/debs/partial
  cp /debs/*.deb /work/debs/
  apt-get update
  apt-get --yes --download-only --no-install-recommends -o Dir::State::status=/dev/null -o Dir::Cache::archives=/work/debs \\
    -o APT::Sandbox::User=root install ${WANTED.map((name) => `'${name}'`).join(' ')}`;

// GNU's programs stay only where there is no other. dpkg needs these commands, so they are in the essential package itself.
const RUST_COREUTILS = `
  cd /tmp
  gnu=$(echo /work/debs/coreutils_*.deb) rust=$(echo /work/debs/rust-coreutils_*.deb)
  dpkg-deb --raw-extract $gnu tree
  dpkg-deb --extract $rust tree
  for name in $(ls tree/usr/lib/cargo/bin/coreutils); do
    for program in tree/usr/{bin,sbin}/"$name"; do
      if [[ -e $program && $name != coreutils ]]; then ln -sf "../lib/cargo/bin/coreutils/$name" "$program"; fi
    done
  done
  sed -i "s/^Pre-Depends: /&$(dpkg-deb --field $rust Depends), /" tree/DEBIAN/control
  rm tree/DEBIAN/md5sums $rust
  dpkg-deb -Zgzip -z1 --build tree $gnu`;

const PUBLISH = `
  declare -A place=(${Object.entries(PLACES)
    .flatMap(([place, names]) => names.map((name) => `[${name}]=${place}`))
    .join(' ')})
  suites=(${RELEASE}{,-updates,-security,-backports})
  mkdir -p /www/ubuntu; cd /www/ubuntu
  for suite in "\${suites[@]}"; do
    for component in ${COMPONENTS}; do
      mkdir -p dists/$suite/$component/binary-amd64 /work/lists/$suite
      : > /work/lists/$suite/$component
    done
  done
  for deb in /work/debs/*.deb; do
    file=\${deb##*/}; name=\${file%%_*}; where=\${place[$name]:-${RELEASE}/main}
    # apt's cache spells out a version's epoch; an archive's file names leave it out.
    target=pool/\${where#*/}/\${name:0:1}/$name/\${file/_*%3a/_}
    mkdir -p \${target%/*}; mv $deb $target
    echo $target >> /work/lists/$where
  done
  for suite in "\${suites[@]}"; do
    for component in ${COMPONENTS}; do
      echo "BinDirectory \\"$suite/$component\\" {
        Packages \\"dists/$suite/$component/binary-amd64/Packages\\"; FileList \\"/work/lists/$suite/$component\\"; };"
    done
  done > /work/archive.conf
  echo 'Dir { ArchiveDir "."; CacheDir "/tmp"; }; Default { Packages::Compress ". gzip xz"; };' >> /work/archive.conf
  apt-ftparchive -qq --no-md5 --no-sha1 --no-sha512 --no-contents generate /work/archive.conf
  for suite in "\${suites[@]}"; do
    fields=(Origin=Ubuntu Label=Ubuntu Suite=$suite Codename=${RELEASE} Version=24.04 Architectures=amd64 'Components=${COMPONENTS}')
    [[ $suite != *-backports ]] || fields+=(NotAutomatic=yes ButAutomaticUpgrades=yes)
    apt-ftparchive "\${fields[@]/#/-oAPT::FTPArchive::Release::}" release dists/$suite > /work/Release
    mv /work/Release dists/$suite/
    gpg --batch --clearsign --output dists/$suite/InRelease dists/$suite/Release
    gpg --batch --armor --detach-sign --output dists/$suite/Release.gpg dists/$suite/Release
  done`;

export async function make(context) {
  await context.run(DOWNLOAD, { network: true });
  await context.run([RUST_COREUTILS, PUBLISH].join('\n'));
  return { mirrors: { ubuntu: '/ubuntu' }, keyrings: { ubuntu: context.key.binary }, distro: `ubuntu ${RELEASE}` };
}
