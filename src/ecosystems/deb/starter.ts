import type { Files, Starter } from '../../contracts/starter.ts';
import type { About } from '../../project/readers/fields.ts';
import { debianVersion, descriptionOf, stanzaOf } from './format/fields.ts';

function files(about: About, libraries: string[]): Files {
  const { name, version, maintainer, homepage } = about;
  return {
    'debian/control': `\
${stanzaOf({ package: name, version: debianVersion(version), section: 'misc', priority: 'optional', architecture: 'any', maintainer, homepage })}\
# What the build needs besides a compiler and its build system, with commas:
${`Build-Depends: ${libraries.join(', ')}`.trim()}
# What the program needs. This item stands for the libraries that it links to:
${stanzaOf({ depends: '${shlibs:Depends}', description: descriptionOf(about) })}`,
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
