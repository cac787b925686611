import type { Facts, Files, Starter } from '../../contracts/starter.ts';

const rpmText = (text: string): string => text.replaceAll('%', '%%');

function files({ name, version, summary, maintainer, license }: Facts, libraries: string[]): Files {
  return {
    [`rpm/${name}.spec`]: `\
Name: ${name}
Version: ${version}
Release: 1
Summary: ${rpmText(summary)}
License: ${rpmText(license)}
Packager: ${rpmText(maintainer)}
# What the build needs besides a compiler and its build system:
${libraries.map((needed) => `BuildRequires: ${needed}`).join('\n') || '# BuildRequires: zlib-devel'}
# What the program needs besides the libraries that it links to:
# Requires: curl

%description
${name}: ${rpmText(summary)}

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
