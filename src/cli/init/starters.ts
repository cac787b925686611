/** The text of starter packaging files, by path. Whatever a project says of itself stays text in them. */
import { shellWord } from '../../text/words.ts';
import type { About } from './guess.ts';

export type Files = Record<string, string>;

const rpmText = (text: string): string => text.replaceAll('%', '%%');

export function debStarter({ name, version, summary, maintainer, libraries }: About): Files {
  return {
    'debian/control': `\
Package: ${name}
Version: ${version}
Section: misc
Priority: optional
Architecture: any
Maintainer: ${maintainer}
# What the build needs besides a compiler and its build system, with commas:
${`Build-Depends: ${libraries.deb.join(', ')}`.trim()}
# What the program needs. This item stands for the libraries that it links to:
Depends: \${shlibs:Depends}
Description: ${summary}
`,
  };
}

export function rpmStarter({ name, version, summary, maintainer, license, libraries }: About): Files {
  return {
    [`rpm/${name}.spec`]: `\
Name: ${name}
Version: ${version}
Release: 1
Summary: ${rpmText(summary)}
License: ${rpmText(license)}
Packager: ${rpmText(maintainer)}
# What the build needs besides a compiler and its build system:
${libraries.rpm.map((needed) => `BuildRequires: ${needed}`).join('\n') || '# BuildRequires: zlib-devel'}
# What the program needs besides the libraries that it links to:
# Requires: curl

%description
${name}: ${rpmText(summary)}

# The project's build rule does the building, and the package holds all that it installs.
%files
`,
  };
}

export function archStarter({ name, version, summary, maintainer, license, libraries }: About): Files {
  return {
    PKGBUILD: `\
# Maintainer: ${maintainer}
# The project's build rule does the building, so this file has no functions.
pkgname=${name}
pkgver=${version}
pkgrel=1
pkgdesc=${shellWord(summary)}
arch=(x86_64 i686 aarch64)
license=(${shellWord(license)})
# What the build needs besides a compiler and its build system, with spaces:
makedepends=()
# What the program needs:
depends=(${libraries.arch.join(' ')})
`,
  };
}

/** A Python project has its name and version already. These files add each distribution's names for what it needs. */
export const PYTHON_STARTERS: Record<string, Files> = {
  deb: {
    'stdeb.cfg': '[DEFAULT]\n# Debian packages, with commas:\n# Depends3 = python3-yaml\n# Build-Depends = gettext\n',
  },
  rpm: {
    'setup.cfg':
      '[bdist_rpm]\n# Fedora packages, with commas:\n# requires = python3-pyyaml\n# build_requires = gettext\n',
  },
  arch: {
    'stpacman.cfg': '[DEFAULT]\n# Arch packages, with commas:\n# depends = python-yaml\n# makedepends = gettext\n',
  },
};

/** For a project that has no build system that mplayer knows. */
export function ruleStarter({ name }: About): Files {
  return {
    'multipackager.sh': `\
#!/bin/bash
# Builds the project, and installs it under "$1". Put your own commands here.
# As it is, it copies the project to /usr/share/${name}, and links its programs into /usr/bin.
set -euo pipefail
share=/usr/share/${name}
mkdir -p "$1$share"
tar -c --anchored --exclude=./{debian,rpm,PKGBUILD,multipackager.sh} . | tar -x -C "$1$share"
cd "$1$share"
for file in * bin/*; do
  if [ -f "$file" ] && [ -x "$file" ]; then
    mkdir -p "$1/usr/bin"
    ln -sf "$share/$file" "$1/usr/bin/\${file##*/}"
  fi
done
`,
  };
}

/** For an empty folder, since a package must hold something. */
export function programStarter({ name }: About): Files {
  return { [`bin/${name}`]: `#!/bin/sh\necho 'Hello from ${name}'\n` };
}
