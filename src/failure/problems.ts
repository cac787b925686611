/** What can go wrong in a build, whichever tool reports it. */

interface Kind {
  /** The kind of requirement that would cure it. Its name is the problem's subject. */
  requires?: string;
  /** What a user calls that. */
  noun?: string;
  /** Without one, the step's usual hint stands. `where` says where a dependency is declared. */
  hint?(subject: string, where: string): string;
}

const TRY_IT = 'or try it with --with PACKAGE.';

const missing = (requires: string, noun: string): Kind => ({
  requires,
  noun,
  hint: (_, where) => `Declare its package ${where}, ${TRY_IT}`,
});

const KINDS = {
  'missing-command': missing('command', 'program'),
  'missing-header': missing('header', 'header'),
  'missing-quoted-header': {
    ...missing('header', 'header'),
    hint: (_, where) =>
      "If it is the project's own, check that it is generated first, and that no submodule is empty. " +
      `Otherwise declare its package ${where}, ${TRY_IT}`,
  },
  'missing-library': {
    ...missing('library', 'library'),
    hint: (_, where) => `Declare its development package ${where}, ${TRY_IT}`,
  },
  'missing-shared-library': missing('soname', 'shared library'),
  'missing-pkgconfig': missing('pkgconfig', 'pkg-config module'),
  'missing-cmake-package': missing('cmake', 'CMake package'),
  'missing-python-module': missing('python', 'Python module'),
  'missing-perl-module': missing('perl', 'Perl module'),
  'missing-gem': missing('gem', 'gem'),
  'missing-needs': { hint: (_, where) => `Declare their packages ${where}, ${TRY_IT}` },
  'lock-unmet': {
    hint: (file) =>
      `An application is built only with the versions in ${file}. Add a repository: line that has them, or accept the distribution's: write ${file} in .mplayerignore.`,
  },
  'missing-macro': missing('m4', 'Autoconf macro'),
  'missing-debhelper-addon': missing('debhelper', 'debhelper add-on'),
  'missing-file': {
    hint: (path) =>
      `${path} does not exist. Check that the build makes it, or that it is in the project and not ignored.`,
  },
  'missing-target': {
    hint: (target) =>
      target === 'install'
        ? 'The Makefile has no install target. Add one that honours DESTDIR, or install the files in multipackager.sh.'
        : `make has no file or rule for ${target}. Check that it is in the project and not ignored, and that no submodule is empty.`,
  },
  'too-old': {
    hint: (what) =>
      `This release's ${what} is too old for the project. Build for a later release, or add a repository: line that has a later one.`,
  },
  'compile-error': {
    hint: (place) =>
      `The code at ${place} does not compile. This release's compiler and libraries may differ from the host's.`,
  },
  'warning-as-error': {
    hint: (warning) =>
      `The warning ${warning} counts as an error. Correct the code, or build with -Wno-error=${warning}.`,
  },
  'unknown-option': {
    hint: (option) => `The target's compiler does not know ${option}. Leave it out for this triplet.`,
  },
  'undefined-symbol': {
    hint: (symbol) =>
      `Nothing that is linked defines ${symbol}. Name its library after the files that use it, or check that library's version.`,
  },
  'syntax-error': { hint: (place) => `Correct ${place}. The commands of a rule start with a tab.` },
  'configure-failed': {
    hint: (_, where) => `The project's configuration stopped. If it lacks something, declare that ${where}, ${TRY_IT}`,
  },
  'script-error': { hint: () => 'A Python script of the build failed. Its traceback shows where.' },
  'patch-failed': { hint: () => 'A patch does not fit this source. Refresh it, or drop it if it is applied already.' },
  'test-failed': {
    hint: () =>
      "The project's own tests failed. They run without a display, and without a network unless you give --network.",
  },
  'not-installed': {
    hint: (path) =>
      `The packaging lists ${path}, but the build did not install it. Correct the list, or the build's folders.`,
  },
  'not-packaged': {
    hint: () => 'The build installed files that no package lists. Add them to the packaging, or do not install them.',
  },
  'wrong-checksum': {
    hint: (file) => `${file} does not match its checksum in the packaging. If the change is meant, update the sum.`,
  },
  'upstream-changed': {
    hint: (file) =>
      `${file} differs from the upstream tarball and its patches. Undo that, or make it a patch with \`dpkg-source --commit\`.`,
  },
  'install-script': {},
  /** A tool has said why in its own words. */
  reported: {},
  'no-git': {
    hint: () => 'The build asks git about the project, and gets no repository. Give it the answer in a file.',
  },
  'no-network': { hint: () => 'It seems to need the network, which builds get only with --network.' },
  killed: {
    hint: () => 'A program was killed, most often for lack of memory. Build fewer things at once, or add memory.',
  },
  'disk-full': {
    hint: () => 'Free some space with `mplayer gc --max-size SIZE`, or choose another disk with --cache-path.',
  },
  /** Only the place of the failure is known. */
  other: {},
} satisfies Record<string, Kind>;

export type ProblemKind = keyof typeof KINDS;

export interface Problem {
  kind: ProblemKind;
  /** The name, file or place that it is about; empty when it has none. */
  subject: string;
  /** What the build lacks, in terms that no distribution owns: `header(zlib.h)`. */
  requirement?: string;
  /** A sentence that says so. The hint starts with it. */
  lack?: string;
  hint?: string;
}

export function problemOf(kind: ProblemKind, subject: string, where = 'as a build dependency'): Problem {
  const { requires, noun, hint }: Kind = KINDS[kind];
  const lack = noun && `The ${noun} ${requires === 'library' ? 'lib' : ''}${subject} is missing.`;
  const advice = hint?.(subject, where);
  return {
    kind,
    subject,
    requirement: requires && `${requires}(${subject})`,
    lack,
    hint: lack ? `${lack} ${advice}` : advice,
  };
}
