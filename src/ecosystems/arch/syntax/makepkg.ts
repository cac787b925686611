/** How jobs run makepkg. */
import { script } from '../../../contracts/script.ts';
import { WITHOUT_FLAGS } from '../../../rules/flags.ts';
import type { Triplet } from '../../../triplet.ts';
import asNobody from '../../as-nobody.sh';
import makepkgScript from './makepkg.sh';
import type { Variables } from './srcinfo.ts';

export const TOOLCHAIN = ['base-devel'];
export const PACKAGE_ENDING = '.pkg.tar.xz';

/** pacman's names for the architectures that Arch or one of its ports has. */
export const PACMAN_ARCHITECTURES: Record<string, string> = {
  amd64: 'x86_64',
  i386: 'i686',
  arm64: 'aarch64',
  armhf: 'armv7h',
  riscv64: 'riscv64',
};

export function carchOf({ architecture }: Triplet): string {
  return PACMAN_ARCHITECTURES[architecture]!;
}

/** As in a login shell. sbin is a link to bin, and comes last so that no build records a program under that name. */
export const ARCH_ENV = {
  PATH: '/usr/local/sbin:/usr/local/bin:/usr/bin:/usr/bin/site_perl:/usr/bin/vendor_perl:/usr/bin/core_perl:/usr/sbin',
};

/** For a build by a rule. A PKGBUILD may decline the distribution's flags. */
export function buildEnv(variables?: Variables): Record<string, string> {
  return { ...ARCH_ENV, ...(variables?.options?.includes('!buildflags') ? WITHOUT_FLAGS.env : {}) };
}

export const MAKEPKG = script({ PACKAGE_ENDING }, asNobody, makepkgScript);
