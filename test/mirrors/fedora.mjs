// A stand-in for Fedora's download server: Debian's programs, repacked as signed RPMs under Fedora's names and paths.

import { publishRpms } from './fedora-build.mjs';
import { packagesOf } from './fedora-packages.mjs';

const RELEASE = '44';

const SYSTEM = {
  name: 'fedora-release',
  release: RELEASE,
  provides: ['fedora-release-common'],
  osRelease: `NAME="Fedora Linux"\nID=fedora\nVERSION_ID=${RELEASE}\nPRETTY_NAME="Stand-in for Fedora ${RELEASE}"\n`,
  macros: `%fedora ${RELEASE}\n%fc${RELEASE} 1\n%dist .fc${RELEASE}\n`,
  database: '/usr/lib/sysimage/rpm',
  linkerErrors: true,
  dnf: { name: 'dnf5', debs: ['dnf5'], provides: ['dnf = 5'], tags: ['Obsoletes: dnf < 5'] },
};

/** An update that renames a package. */
const RENAMED = [{ name: 'former' }, { name: 'successor', provides: ['former = 2'], tags: ['Obsoletes: former < 2'] }];

// The updates are in rpm 6's own format, as are the packages that the stand-in builds.
const REPOSITORIES = [
  {
    path: `pub/fedora/linux/releases/${RELEASE}/Everything/x86_64/os`,
    release: `1.fc${RELEASE}`,
    takes: (item) => item.name !== 'successor' && item,
  },
  {
    path: `pub/fedora/linux/updates/${RELEASE}/Everything/x86_64`,
    release: `2.fc${RELEASE}`,
    format: 6,
    takes: (item) => ['tree', 'successor'].includes(item.name) && item,
  },
];

// Release 99 is signed by a key that only an update of this one holds. Rawhide is this release under another name.
const LATER = `
  cd /work
  top=/www/pub/fedora/linux
  gpg --batch --quiet --passphrase '' --quick-generate-key 'later <later@example.invalid>' rsa2048 sign never
  gpg --export --armor later@ > key
  mkdir -p /etc/rpm
  echo '%_rpmformat 4' > /etc/rpm/macros.format
  publish() {
    printf '%s\\n' "Name: $1" 'Version: 99' 'Release: 1' 'Summary: a' 'License: none' 'BuildArch: noarch' %description a \\
      %install 'install -Dm644 /work/key %{buildroot}/etc/pki/rpm-gpg/RPM-GPG-KEY-fedora-99-primary' %files '/etc/pki/rpm-gpg/*' > spec
    rpmbuild -bb --quiet --define '_topdir /work/top' --define "_rpmdir $3/Packages" spec
    rpmsign --addsign --define "_gpg_name $2@example.invalid" $3/Packages/noarch/*.rpm > /dev/null
    createrepo_c --quiet --general-compress-type=zstd $3
  }
  publish fedora-gpg-keys stand-in $top/updates/${RELEASE}/Everything/x86_64
  publish fedora-release later $top/releases/99/Everything/x86_64/os
  mkdir $top/development
  cp -al $top/releases/${RELEASE} $top/development/rawhide`;

export async function make(context, more = []) {
  await publishRpms(context, [...packagesOf(context.root, SYSTEM), ...RENAMED, ...more], REPOSITORIES);
  await context.run(LATER);
  return { mirrors: { fedora: '/pub' }, keyrings: { fedora: context.key.armored }, distro: `fedora ${RELEASE}` };
}
