import type { Files, Starter } from '../../contracts/starter.ts';
import type { About } from '../../project/readers/fields.ts';
import { descriptionOf, linesOf, tagsOf } from './format/tags.ts';

function files(about: About, libraries: string[]): Files {
  return {
    [`rpm/${about.name}.spec`]: `\
${linesOf(tagsOf(about, about.version.release, '1'))}\
# What the build needs besides a compiler and its build system:
${linesOf(libraries.map((needed) => ['BuildRequires', needed])) || '# BuildRequires: zlib-devel\n'}\
# What the program needs besides the libraries that it links to:
# Requires: curl

%description
${descriptionOf(about.description.split('\n\n'))}

# The project's build rule does the building, and the package holds all that it installs.
%files
`,
  };
}

export const starter: Starter = {
  existing: /^((rpm|rpmbuild)\/(SPECS\/)?)?[^/]+\.specs?$/i,
  folders: /^(rpm|rpmbuild)(\/SPECS)?$/i,
  files,
  pythonFiles: {
    'setup.cfg': '[bdist_rpm]\n# RPM packages, with commas:\n# requires = python3-pyyaml\n# build_requires = gettext\n',
  },
};
