import type { Files, Starter } from '../../contracts/starter.ts';
import type { About } from '../../project/readers/fields.ts';
import { variablesOf } from './format/variables.ts';
import { assignments } from './syntax/srcinfo.ts';

function files(about: About, libraries: string[]): Files {
  return {
    PKGBUILD: `\
# Maintainer: ${about.maintainer}
# The project's build rule does the building, so this file has no functions.
${assignments({ ...variablesOf(about), pkgrel: ['1'], arch: ['x86_64', 'i686', 'aarch64'] })}\
# What the build needs besides a compiler and its build system, with spaces:
makedepends=()
# What the program needs:
${assignments({ depends: libraries })}`,
  };
}

export const starter: Starter = {
  existing: /^PKGBUILD$/,
  files,
  pythonFiles: {
    'stpacman.cfg': '[DEFAULT]\n# Arch packages, with commas:\n# depends = python-yaml\n# makedepends = gettext\n',
  },
};
