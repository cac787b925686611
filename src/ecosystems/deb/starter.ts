import type { Facts, Files, Starter } from '../../contracts/starter.ts';

const field = (name: string): RegExp => new RegExp(`^${name}:[ \\t]*(.+)`, 'im');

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
  clues: [
    {
      file: 'debian/control',
      rank: 0,
      patterns: {
        name: field('Package'),
        version: field('Version'),
        summary: field('Description'),
        maintainer: field('Maintainer'),
      },
    },
    { file: 'debian/changelog', rank: 0, patterns: { version: /^\S+ \((?:\d+:)?([^)]+)\)/ } },
  ],
  files,
  pythonFiles: {
    'stdeb.cfg': '[DEFAULT]\n# Debian packages, with commas:\n# Depends3 = python3-yaml\n# Build-Depends = gettext\n',
  },
};
