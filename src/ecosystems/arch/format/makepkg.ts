/** How jobs run makepkg. */
import { script } from '../../../contracts/script.ts';
import type { Triplet } from '../../../triplet.ts';
import asNobody from '../../as-nobody.sh';
import { PACMAN_ARCHITECTURES } from '../pacman/architecture.ts';
import makepkgScript from './makepkg.sh';

export const TOOLCHAIN = ['base-devel'];
export const PACKAGE_ENDING = '.pkg.tar.xz';

export function carchOf({ architecture }: Triplet): string {
  return PACMAN_ARCHITECTURES[architecture]!;
}

/** As in a login shell. sbin is a link to bin, and comes last so that no build records a program under that name. */
export const ARCH_ENV = {
  PATH: '/usr/local/sbin:/usr/local/bin:/usr/bin:/usr/bin/site_perl:/usr/bin/vendor_perl:/usr/bin/core_perl:/usr/sbin',
};

export const MAKEPKG = script({ PACKAGE_ENDING }, asNobody, makepkgScript);
