/** The fields of Debian's control files, in lower case. */

const buildFields = (name: string): string[] => [name, `${name}-arch`, `${name}-indep`];

export const BUILD_DEPENDS = buildFields('build-depends');
export const BUILD_CONFLICTS = buildFields('build-conflicts');

/** Those of a binary package that name other packages. */
export const BINARY_RELATIONS = [
  'pre-depends',
  'depends',
  'recommends',
  'suggests',
  'enhances',
  'breaks',
  'conflicts',
  'replaces',
  'provides',
  'built-using',
  'static-built-using',
];

/** Their values are words and lists, in which `#` can only start a comment. */
export const WORD_FIELDS = new Set([
  ...BUILD_DEPENDS,
  ...BUILD_CONFLICTS,
  ...BINARY_RELATIONS,
  'source',
  'package',
  'version',
  'architecture',
  'section',
  'priority',
  'essential',
  'protected',
  'multi-arch',
  'package-type',
  'build-profiles',
  'standards-version',
  'rules-requires-root',
  'installed-size',
  'testsuite',
]);

export const KNOWN_FIELDS = new Set([
  ...WORD_FIELDS,
  'maintainer',
  'original-maintainer',
  'uploaders',
  'description',
  'homepage',
  'bugs',
  'origin',
  'tag',
  'vcs-git',
  'vcs-browser',
]);
