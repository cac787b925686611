/**
 * The lines by which tools report each problem. Rules and ecosystems have their own, and here are those of the
 * compilers, the shell and whatever else any build may run. To teach mplayer another, add a row, and a log to the tests.
 */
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

export type Row = [kind: ProblemKind, pattern: RegExp, more?: Pick<Sign, 'next' | 'reach'>];

/** How one tool speaks in a log. */
export interface LogSigns extends Partial<Record<Weight, Row[]>> {
  /** It passes on the failure of a tool that it ran. */
  trailer?: RegExp;
  /** It starts its next phase, so all before that was survived. */
  newPhase?: RegExp;
  /** The same, unless another job of a parallel build printed it. */
  survived?: RegExp;
  /** A job has failed, and others still print. */
  waiting?: RegExp;
  /** This line only says where, and the next one what. */
  unfinished?: RegExp;
  /** Takes out what only seems to be errors. */
  withoutNoise?(log: string): string;
}

const DECISIVE: Row[] = [
  // The rules' scripts say these.
  ['missing-needs', /^error: the build lacks (.+)/],
  ['lock-unmet', /^error: the distribution has other versions than (\S+): /],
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
  ['compile-error', /^([^\s:]+:\d+):(?:\d+:)? (?:fatal )?error: /],
  ['patch-failed', /^Hunk #\d+ FAILED|^can't find file to patch|^Reversed \(or previously applied\) patch/],
];

const SUSPECTS: Row[] = [
  [
    'no-network',
    /(?:could not|couldn't|unable to) resolve (?:host|proxy)|failure in name resolution|name or service not known|network is unreachable|no such host|getaddrinfo (?:failed|E)|EAI_AGAIN|\bENOTFOUND|UnknownHostException|dial tcp|dns error/i,
    { reach: 60 },
  ],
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
  ['missing-python-module', /BackendUnavailable: Cannot import '(\w+)/],
  ['missing-perl-module', /^Can't locate \S+ in @INC \(you may need to install the (\S+) module/],
  ['no-git', /^fatal: not a git repository/],
  ['missing-file', /^\w+: cannot (?:stat|open|access) '([^']+)'.*: No such file or directory$/],
  ['missing-file', /^FileNotFoundError: .* directory: '([^']+)'/],
  ['script-error', /^[\w.]+(?:Error|Exception): |^(?:[a-z_]+\.)+[A-Z][a-z]\w+: /],
];

const COMMON: LogSigns = {
  decisive: DECISIVE,
  error: ERRORS,
  suspect: SUSPECTS,
  trailer: /^ninja: build stopped|^ *\[end of output\]|^ERROR Backend subprocess/,
};

type Mark = 'trailer' | 'newPhase' | 'survived' | 'waiting' | 'unfinished';

/** Any build may run any tool, so a log is read with the signs of all. */
export interface Signs {
  /** A line is the first that it matches. */
  rows: Sign[];
  is(mark: Mark, line: string): boolean;
  withoutNoise(log: string): string;
}

export function joinSigns(tools: LogSigns[]): Signs {
  const all = [...tools, COMMON];
  const weighed = (weight: Weight): Sign[] =>
    all.flatMap((tool) => tool[weight] ?? []).map(([kind, pattern, more]) => ({ kind, weight, pattern, ...more }));
  return {
    rows: [...weighed('decisive'), ...weighed('error'), ...weighed('suspect')],
    is: (mark, line) => all.some((tool) => tool[mark]?.test(line)),
    withoutNoise: (log) => all.reduce((text, tool) => tool.withoutNoise?.(text) ?? text, log),
  };
}
