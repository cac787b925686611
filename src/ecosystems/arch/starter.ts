import type { Facts, Files, Starter } from '../../contracts/starter.ts';
import { shellWord } from '../../text/words.ts';
import { pacmanPreRelease } from './syntax/srcinfo.ts';

function files({ name, version, summary, maintainer, license }: Facts, libraries: string[]): Files {
  return {
    PKGBUILD: `\
# Maintainer: ${maintainer}
# The project's build rule does the building, so this file has no functions.
pkgname=${name}
pkgver=${pacmanPreRelease(version) ?? version}
pkgrel=1
pkgdesc=${shellWord(summary)}
arch=(x86_64 i686 aarch64)
license=(${shellWord(license)})
# What the build needs besides a compiler and its build system, with spaces:
makedepends=()
# What the program needs:
depends=(${libraries.join(' ')})
`,
  };
}

export const starter: Starter = {
  existing: /^PKGBUILD$/,
  files,
  pythonFiles: {
    'stpacman.cfg': '[DEFAULT]\n# Arch packages, with commas:\n# depends = python-yaml\n# makedepends = gettext\n',
  },
};
