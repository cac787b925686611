// Repacks Debian's programs as repositories of signed RPMs.

import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { split } from './fedora-split.mjs';

// What the shared root lacks: the autogen rule's tools, and gettext, which real setup.py files call.
const DOWNLOAD = `
  mkdir -p /work/debs/partial
  download() { apt-get -qq --download-only --no-install-recommends -o Dir::Cache::archives=/work/debs install autoconf automake libtool gettext; }
  download || { apt-get -qq update; download; }`;

const STAGE = String.raw`
  cp -a /pristine /work/tree
  cd /work/tree
  for deb in /debs/*.deb /work/debs/*.deb; do
    name=$(basename "$deb" | cut -d_ -f1)
    compgen -G "var/lib/dpkg/info/$name[.:]*list" > /dev/null && continue
    dpkg-deb --fsys-tarfile "$deb" | tar -xv --keep-directory-symlink | sed 's,^\.,,; s,/$,,' > "var/lib/dpkg/info/$name.list"
    { echo; dpkg-deb --field "$deb"; } >> var/lib/dpkg/status
  done
  for name in automake aclocal; do ln -s "$(basename usr/bin/$name-*)" usr/bin/$name; done
  [ -e usr/bin/dnf ] || ln -s dnf5 usr/bin/dnf
  # On Fedora, dnf's plugins are packages of their own.
  sed -i 's/^enabled *=.*/enabled=0/' etc/dnf/libdnf5-plugins/*.conf 2> /dev/null || :
  # Fedora's libraries are in lib64, and its Python installs below /usr while a package is being built.
  # pkgconf has its folders built in, so the new text is as long as the old.
  sed -i 's,/usr/local/lib/x86_64-linux-gnu/pkgconfig,/usr/lib64/pkgconfig:/usr/local/lib64/pkg,' \
    usr/bin/pkgconf usr/lib/*/libpkgconf.so.*.* usr/share/pkgconfig/personality.d/*
  sed -i "s/prefix_scheme = 'posix_local'/prefix_scheme = 'posix_prefix' if 'RPM_BUILD_ROOT' in os.environ else 'posix_local'/" \
    usr/lib/python3*/sysconfig/__init__.py
  chroot . python3 -m compileall -q usr/lib/python3.*/sysconfig`;

// Running rpm's generators on every file would take minutes; libraries and pkg-config files are all that tests ask for.
const BUILD = String.raw`
  cd /work
  export SOURCE_DATE_EPOCH=$(date -d 2026-04-01 +%s)
  for list in *.paths; do
    {
      sed -n '/\.so[.0-9]*$/s,^,/work/tree,p' "$list" | /usr/lib/rpm/elfdeps --provides 2> /dev/null || true
      sed -n '/\.pc$/s,^,/work/tree,p' "$list" | while read -r file; do
        echo "pkgconfig($(basename "$file" .pc)) = $(sed -n 's/^Version: *//p' "$file")"
      done
    } | sort -u | sed '/= $/d; s/^/Provides: /' > "$(basename "$list" .paths).provides"
  done
  # rpmbuild asks libmagic about every file, which is quick with one rule.
  echo '0 string stand-in stand-in' > magic
  export MAGIC=/work/magic
  publish() {
    rpmbuild -bb --quiet --define '_topdir /work/top' --define "_rpmdir /work/$1" --define "_rpmformat $3" "$1.spec"
    rpmsign --addsign $([ $3 = 4 ] || echo --rpmv4) --define '_gpg_name stand-in@example.invalid' "$1"/*/*.rpm > /dev/null
    for file in "$1"/*/*.rpm; do
      folder=$2/Packages/$(basename "$file" | cut -c1)
      mkdir -p "$folder"
      mv "$file" "$folder"
    done
    createrepo_c --quiet --general-compress-type=zstd "$2"
  }`;

const PREAMBLE = `
%global debug_package %{nil}
%global __os_install_post %{nil}
%global __check_files %{nil}
%global _build_id_links none
%global _binary_payload w.ufdio
%global _binaries_in_noarch_packages_terminate_build 0
%global use_source_date_epoch_as_buildtime 1
Name: stand-in
Version: 1
Summary: Stand-in
License: various
`;

function subpackage({ name, version, epoch, provides = [], requires, entries, config, tags = [], scripts = [] }) {
  const attributes = (directory) => (directory ? '%dir ' : config ? '%config(noreplace) ' : '');
  return [
    `%package -n ${name}`,
    `Summary: Stand-in for ${name}`,
    `Version: ${version}`,
    ...(epoch ? [`Epoch: ${epoch}`] : []),
    'AutoReqProv: no',
    ...tags,
    `%include /work/${name}.provides`,
    ...provides.map((capability) => `Provides: ${capability}`),
    ...[...requires].map((capability) => `Requires: ${capability}`),
    `%description -n ${name}`,
    'Repacked from Debian.',
    ...scripts,
    `%files -n ${name}`,
    '%defattr(-,root,root,-)',
    ...entries.map(
      ({ path, directory }) => `${attributes(directory)}"${path.replaceAll('%', '%%').replaceAll('\\', '\\\\')}"`,
    ),
  ].join('\n');
}

function spec(packages, release) {
  const install = packages.some(({ entries }) => entries.length > 0) ? 'cp -al /work/tree/. %{buildroot}' : '';
  const head = `${PREAMBLE}Release: ${release}\n%description\nStand-in.\n%install\n${install}`;
  return `${[head, ...packages.map(subpackage)].join('\n\n')}\n`;
}

/**
 * Shares the root out among `definitions`, and publishes them. Each repository has a `path` below `www`, the `release`
 * of its packages, their `format` (4 unless given), and `takes(package)`, which gives the package as it is there, if it is.
 */
export async function publishRpms({ work, run }, definitions, repositories) {
  await run(DOWNLOAD, { network: true });
  await run([STAGE, ...definitions.flatMap(({ stage }) => stage ?? [])].join('\n'));
  const tree = join(work, 'tree');
  for (const [path, text] of definitions.flatMap(({ files = {} }) => Object.entries(files))) {
    mkdirSync(dirname(join(tree, path)), { recursive: true });
    writeFileSync(join(tree, path), text);
  }
  const packages = split(tree, definitions);
  for (const { name, entries } of packages)
    writeFileSync(join(work, `${name}.paths`), entries.map(({ path }) => `${path}\n`).join(''));
  const steps = repositories.map(({ path, release, format = 4, takes }, number) => {
    writeFileSync(join(work, `${number}.spec`), spec(packages.map(takes).filter(Boolean), release));
    return `publish ${number} /www/${path} ${format}`;
  });
  await run([BUILD, ...steps, 'rm -rf --one-file-system /work/*'].join('\n'));
}
