/** With a release's own package and a format's toolchain, these make mock's build root. */

export const BASE = [
  ...['bash', 'coreutils', 'diffutils', 'dnf', 'findutils', 'gawk', 'grep', 'gzip', 'rpm', 'sed'],
  ...['shadow-utils', 'tar', 'util-linux'],
];

/** Without it, glibc would bring every language. */
export const LANGUAGE = 'glibc-minimal-langpack';

export const TOOLCHAIN_EXTRAS = ['info'];
