/** How jobs run makepkg. */
import { PACMAN_ARCHITECTURES } from '../pacman/architecture.ts';
import type { Triplet } from '../../../triplet.ts';
import { AS_NOBODY } from '../../../contracts/format.ts';

export const TOOLCHAIN = ['base-devel'];
export const PACKAGE_ENDING = '.pkg.tar.xz';

export function carchOf({ architecture }: Triplet): string {
  return PACMAN_ARCHITECTURES[architecture]!;
}

/** As in a login shell. sbin is a link to bin, and comes last so that no build records a program under that name. */
export const ARCH_ENV = {
  PATH: '/usr/local/sbin:/usr/local/bin:/usr/bin:/usr/bin/site_perl:/usr/bin/vendor_perl:/usr/bin/core_perl:/usr/sbin',
};

/**
 * makepkg refuses root. mplayer has installed the dependencies, bar those that the release lacks. xz writes the same
 * bytes with any number of threads but one. A PKGBUILD that wants a debug package says so in its options.
 * `deliver` moves the packages to /output, without the epoch in their names.
 */
export const MAKEPKG = `
mkdir -p /tmp/home /tmp/makepkg
printf '%s\\n' 'OPTIONS+=(!debug)' 'COMPRESSXZ=(xz -c -z --threads=4 -)' "MAKEFLAGS=-j$(nproc)" > /tmp/home/.makepkg.conf
chown 65534:65534 /tmp/home /tmp/makepkg
run_makepkg() {
  ${AS_NOBODY} PKGEXT=${PACKAGE_ENDING} PKGDEST=/tmp/makepkg SRCDEST="\${SRCDEST-/tmp/makepkg}" BUILDDIR="\${BUILDDIR-/tmp/makepkg}" \\
    makepkg --nodeps --nocolor "$@"
}
deliver() {
  for file in /tmp/makepkg/*.pkg.tar*; do
    install -m 644 "$file" "/output/$(sed -E 's/-[0-9]+:/-/' <<< "\${file##*/}")"
  done
}`;
