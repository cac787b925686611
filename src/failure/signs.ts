/** The lines by which tools report each problem. To teach mplayer another, add a row, and a log to the tests. */
import type { ProblemKind } from './problems.ts';

/**
 * How much a line proves.
 *
 * - `decisive`: it is the cause, whatever errors came before it.
 * - `error`: the tool fails after it. The first one is the cause.
 * - `suspect`: builds often go on after it. It counts only just before the failure.
 */
type Weight = 'decisive' | 'error' | 'suspect';

export interface Sign {
  kind: ProblemKind;
  weight: Weight;
  /** Its first group is the subject. It sees one line, with plain quotes. */
  pattern: RegExp;
  /** Must match the following line, and holds the subject if `pattern` does not. */
  next?: RegExp;
  /** How many lines before the failure a suspect may stand, where the usual few do not fit. */
  reach?: number;
}

type Row = [kind: ProblemKind, pattern: RegExp, more?: Pick<Sign, 'next' | 'reach'>];

const DECISIVE: Row[] = [
  ['disk-full', /No space left on device|Disk quota exceeded/],
  [
    'killed',
    /Killed signal terminated program|^g?make\S*: \*\*\* .* Killed$|^virtual memory exhausted|^cc1\w*: out of memory/,
  ],
  [
    'test-failed',
    /^FAIL: \S|^The following tests FAILED|^Summary of Failures:|^FAILED \S+::|^FAILED \((?:failures|errors)=/,
  ],
];

const ERRORS: Row[] = [
  // Compilers and linkers
  [
    'missing-quoted-header',
    /fatal error: '?([^\s':]+)(?:: No such file|' file not found)/,
    { next: /#\s*include\s*"/ },
  ],
  ['missing-header', /:\d+: fatal error: '?([^\s':]+)(?:: No such file|' file not found)/],
  ['warning-as-error', /: error: .*\[-Werror(?:=|,-W)([\w+-]+)=?\]$/],
  ['unknown-option', /: error: (?:unrecognized command.line option|unknown argument:?|unsupported option) '([^']+)'/],
  ['missing-library', /(?:cannot find|unable to find library) -l:?([\w.+-]+)/],
  ['undefined-symbol', /undefined reference to (?:symbol )?'([^']+)'/],
  ['undefined-symbol', /: error: undefined symbol: (.+)/],
  ['compile-error', /^([^\s:]+:\d+):(?:\d+:)? (?:fatal )?error: (?!possibly undefined macro|undefined or overquoted)/],
  ['compile-error', /^error\[E\d+\]: /, { next: /--> ([^\s:]+:\d+)/ }],
  // make
  ['missing-target', /^g?make\S*: \*\*\* No rule to make target '(?![\w-]*clean')([^']+)'/],
  ['syntax-error', /^([^\s:]+:\d+): \*\*\* missing separator/],
  ['configure-failed', /^[^\s:]+:\d+: \*\*\* /],
  // Autoconf
  ['missing-macro', /error: (?:possibly undefined|undefined or overquoted) macro: (\w+)/],
  ['missing-macro', /configure: line \d+: syntax error near/, { next: /: '\s*_?([A-Z][A-Z0-9]*_\w+)\(/ }],
  ['configure-failed', /^configure(?:\.\w+)?: error: /],
  // CMake
  ['configure-failed', /^CMake Error\b/],
  // meson
  ['missing-pkgconfig', /ERROR: Dependency "([^"]+)" not found/],
  ['too-old', /ERROR: Dependency lookup for (\S+) .*Invalid version/],
  ['too-old', /ERROR: (Meson) version is \S+ but project requires/],
  ['missing-command', /ERROR: Program '([^' ]+)[^']*' not found/],
  ['missing-library', /ERROR: \S+ (?:shared or static )?library '([^']+)' not found/],
  ['missing-header', /ERROR: \S+ header '([^']+)' not (?:found|usable)/],
  ['configure-failed', /meson\.build:\d+:\d+: ERROR: /],
  // Packaging tools
  ['patch-failed', /^Hunk #\d+ FAILED|^can't find file to patch|^Reversed \(or previously applied\) patch/],
  ['missing-debhelper-addon', /^dh: error: unable to load addon ([\w-]+)/],
  ['not-installed', /^dh_install: warning: Cannot find \(any matches for\) "([^"]+)"/],
  ['not-installed', /^error: (?:File|Directory) not found(?: by glob)?: (?:\S*?\/BUILDROOT(?:\/[^/]+-[^/]+)?)?(\/.*)/],
  ['not-packaged', /^error: Installed \(but unpackaged\) file|^dh_missing: error: missing files/],
  ['wrong-checksum', /^ {4}(\S+) \.\.\. FAILED$/],
  ['install-script', /^dpkg: error processing (?:package|archive) (\S+)/],
  ['install-script', /^error: %\w+\((\S+)\) scriptlet failed/],
];

/** What configure asks about by its bare name may also be a function or a library. */
const PROGRAMS = 'bison|flex|gperf|m4|msgfmt|makeinfo|nasm|yasm|perl|python3?|pkg-config|swig|xsltproc|help2man';

const SUSPECTS: Row[] = [
  [
    'no-network',
    /(?:could not|couldn't|unable to) resolve (?:host|proxy)|failure in name resolution|name or service not known|network is unreachable|no such host|getaddrinfo (?:failed|E)|EAI_AGAIN|\bENOTFOUND|UnknownHostException|dial tcp|dns error/i,
    { reach: 60 },
  ],
  ['missing-macro', /configure: line \d+: ([A-Z][A-Z0-9]*_\w+): command not found$/],
  ['missing-command', /(?:^|: )([\w.+-]+): command not found$/],
  ['missing-command', /: \d+: ([\w.+-]+): not found$/],
  ['missing-command', /^(?:g?make\S*|\S*env): '?([\w.+-]+)'?: (?:No such file or directory|Command not found)$/],
  ['missing-command', /: \S*\/([\w.+-]+): bad interpreter: No such file/],
  ['missing-command', /^Can't exec "([\w.+-]+)": No such file/],
  ['missing-shared-library', /error while loading shared libraries: (\S+): cannot open/],
  ['missing-pkgconfig', /\bPackage '([^']+)',? (?:required by '[^']*', )?not found/],
  ['missing-pkgconfig', /\bNo package '([^']+)' found/],
  ['too-old', /(?:Requested|Package dependency requirement) '([^' ]+) >[^']*' (?:but version|could not be satisfied)/],
  ['missing-python-module', /(?:Error|python[\d.]*): No module named '?(\w+)/],
  ['missing-perl-module', /^Can't locate \S+ in @INC \(you may need to install the (\S+) module/],
  ['missing-header', /^checking for (\S+\.h)\.\.\. no$/, { reach: 1 }],
  ['missing-library', /^checking for \S+ in -l(\S+)\.\.\. no$/, { reach: 1 }],
  ['missing-command', new RegExp(`^checking for (${PROGRAMS})\\.\\.\\. no$`), { reach: 1 }],
  ['too-old', /^ +Could NOT find (\S+): Found unsuitable version/],
  ['too-old', /^ +(CMake) \S+ or higher is required/],
  ['missing-cmake-package', /^ +Could NOT find ([\w.+-]+)/],
  ['missing-cmake-package', /^ +Could not find a package configuration file provided by "([^"]+)"/],
  ['no-git', /^fatal: not a git repository/],
  ['missing-file', /^\w+: cannot (?:stat|open|access) '([^']+)'.*: No such file or directory$/],
  ['missing-file', /^FileNotFoundError: .* directory: '([^']+)'/],
  ['script-error', /^[\w.]+(?:Error|Exception): |^(?:[a-z_]+\.)+[A-Z][a-z]\w+: /],
];

/** CMake's error says which command failed, and its next line what that looked for. */
const CMAKE_SEARCHES = Object.entries({
  program: 'missing-command',
  library: 'missing-library',
  path: 'missing-header',
} as const).map(([what, kind]): Row => [
  kind,
  new RegExp(`^CMake Error .*\\(find_${what}\\):$`),
  { next: /following \w+: ([^\s,]+)/ },
]);

const weighed = (weight: Weight, rows: Row[]): Sign[] =>
  rows.map(([kind, pattern, more]) => ({ kind, weight, pattern, ...more }));

/** A line is the first sign that it matches. */
export const SIGNS = [
  ...weighed('decisive', DECISIVE),
  ...weighed('error', [...CMAKE_SEARCHES, ...ERRORS]),
  ...weighed('suspect', SUSPECTS),
];

/** A tool passes on the failure of one that it ran. */
export const TRAILER =
  /^g?make\S*: \*\*\* (?!No rule to make target '[\w-]*clean')|^ninja: build stopped|^(?:dh\w*|dpkg-[a-z]+|autoreconf): error: |^error: Bad exit status|^==> ERROR: |^ *\[end of output\]|^ERROR Backend subprocess/;

/** The packaging tool starts its next phase, so all before it was survived. */
export const NEW_PHASE = /^ {3}dh_\w+|^ +debian\/rules \w|^Executing\(%\w+\)|^==> Starting \w+\(\)/;

/** The same, unless another job of a parallel make printed it. */
export const SURVIVED =
  /^g?make\S*: .* \(ignored\)$|^config\.status: creating |^-- Build files have been written|^Build targets in project/;

export const WAITING = /^g?make\S*: \*\*\* Waiting for unfinished jobs/;
