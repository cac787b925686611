import type { Facts, Files, Starter } from '../../contracts/starter.ts';

function files({ name, version, summary, maintainer }: Facts, libraries: string[]): Files {
  return {
    'debian/control': `\
Package: ${name}
Version: ${version}
Section: misc
Priority: optional
Architecture: any
Maintainer: ${maintainer}
# What the build needs besides a compiler and its build system, with commas:
${`Build-Depends: ${libraries.join(', ')}`.trim()}
# What the program needs. This item stands for the libraries that it links to:
Depends: \${shlibs:Depends}
Description: ${summary}
`,
  };
}

export const starter: Starter = {
  existing: /^debian(32|64)?\/control$/i,
  folders: /^debian(32|64)?$/i,
  files,
  pythonFiles: {
    'stdeb.cfg': '[DEFAULT]\n# Debian packages, with commas:\n# Depends3 = python3-yaml\n# Build-Depends = gettext\n',
  },
};
