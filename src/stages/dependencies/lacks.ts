/** What a build's log says that it lacked: for a failure, and for the features that it did without. */
import { isNeed, needsOf, type Need } from '../../contracts/need.ts';
import { otherNeeds } from '../../rules/wants/standard.ts';
import { someOf } from '../../text/words.ts';
import { diagnose, linesOf, type Diagnosis } from '../../failure/diagnose.ts';
import type { Problem } from '../../failure/problems.ts';
import type { Signs } from '../../failure/signs.ts';

/** How many lines before configure's error its failed checks may stand. */
const REACH = 14;

export interface Lacks {
  /** The line that reports the failure. */
  line: string;
  problem?: Problem;
  /** What the log names as missing. */
  named: Need[];
  /** What it may be instead, the likeliest first. */
  guesses: Need[];
}

const all = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map((match) => match.slice(1).find(Boolean)!);

const asLibrary = (word: string): Need[] => {
  const bare = word.replace(/^lib/, '');
  return [
    ...needsOf('pkgconfig', [word, `lib${bare}`, bare]),
    ...otherNeeds('library', [bare]),
    ...otherNeeds('header', [`${bare}.h`, `${bare}/${bare}.h`]),
  ];
};

function inCheck(line: string): Need[] {
  const [, subject = ''] = /^checking (?:for )?(.*)\.\.\. (?:\(cached\) )?(?:no|not found|false|:)$/i.exec(line) ?? [];
  const [, library, header, word] =
    /^.* in -l(\S+)$|^(\S+\.h(?:pp)?)(?: \w+)?$|^([\w.+-]+)(?: [<>=].*| - version.*)?$/.exec(subject) ?? [];
  if (!word) return library ? otherNeeds('library', [library]) : otherNeeds('header', header ? [header] : []);
  return word === word.toUpperCase()
    ? asLibrary(word.toLowerCase())
    : [...needsOf('command', [word]), ...needsOf('pkgconfig', [word])];
}

const COMMON =
  /^(a|an|the|and|or|not|no|is|are|was|be|to|of|for|in|on|with|you|your|it|them|this|must|need\w*|please|install\w*|found|find|cannot|can|could|unable|missing|requir\w+|error|configure|cmake|make|librar\w+|headers?|packages?|files?|dev\w*|version|support|check|test|see|use|try|at|least|which|that|from|build|program|path|config|log|more|message|stop|if|have|but|use\w+|set|option|meson|enable|disable|txt|checking|working|failed|terminal|project|compiler|system|source|directory|available|necessary|run|get|add|has|does|neither|nor|instead|using|directly|want|readme|information|details|setup\.py|first|again|before|after|then|when|sure)$/;

function inMessage(message: string): Need[] {
  const words = all(message.replace(/^.*?(error:|\(message\):|ERROR:|\*\*\*)/i, ''), /([A-Za-z][\w./+-]*[\w+])/g)
    .filter((word) => !COMMON.test(word.toLowerCase()))
    .slice(0, 6);
  return words.flatMap((word) =>
    word.endsWith('.h') ? needsOf('header', [word]) : [...asLibrary(word.toLowerCase()), ...needsOf('command', [word])],
  );
}

/** Each job of a parallel build may have met another. */
function namedIn({ problem, excerpt }: Diagnosis, text: string): Need[] {
  const headers =
    problem.kind === 'missing-header' ? all(text, /fatal error: (\S+): No such file.*\n.*include *</g) : [];
  const modules =
    /Package '([^']+)',? (?:required by '[^']*', )?not found|No package '([^']+)' found|^ {3}- ([\w.+-]+)/gm;
  return [
    ...(problem.requirement && isNeed(problem.requirement) ? [problem.requirement] : []),
    ...(problem.kind === 'missing-needs' ? all(problem.subject, /(\w+\([^ ()]+\))/g).filter(isNeed) : []),
    ...needsOf('header', headers),
    ...needsOf(
      'python',
      all(excerpt, /is missing modules: ([\w., ]+)/g).flatMap((list) => list.split(/, */)),
    ),
    ...needsOf('library', all(excerpt, /cannot find -l([\w.+-]+)/g)),
    ...needsOf('pkgconfig', all(excerpt, modules)),
  ];
}

/** For a configuration that stopped at line `at`. What the error speaks of comes first. */
function guessesAt(lines: string[], at: number): Need[] {
  const before = lines.slice(0, at + 1).reverse();
  const message = lines[at]!.startsWith('CMake') ? lines.slice(at, at + REACH).join(' ') : lines[at]!;
  const isSaid = (need: Need): boolean =>
    message.toLowerCase().includes(/\((?:lib)?([a-z]{3,})/i.exec(need)?.[1]!.toLowerCase() ?? '\n');
  const checks = before.slice(0, REACH).flatMap(inCheck);
  // CMake goes on without a package that is not marked as required, and fails where that is used.
  const passed = [
    ...otherNeeds('cmake', all(before.join('\n'), /^-- Could NOT find (\w+)/gm)),
    ...before.filter((line) => line.includes(' in -l')).flatMap(inCheck),
  ];
  const said = message.includes('NOTFOUND')
    ? all(message, /(\w+?)_LIBRAR(?:Y|IES) +(?:\(ADVANCED\) +)?linked/g).join(' ')
    : lines.slice(at, at + (message.startsWith('CMake') ? 2 : 1)).join(' ');
  return [...[...checks, ...passed].filter(isSaid), ...inMessage(said), ...checks.slice(0, 6), ...passed];
}

/** A script goes on after these, and what it should have made is then wrong or missing. */
function commandsMissedIn(text: string): string[] {
  return all(
    text,
    /(?:^|: )([\w.+-]+): command not found$|: \d+: ([\w.+-]+): not found$|^g?make\S*: ([\w.+-]+): No such file or directory$/gm,
  );
}

const ASKS =
  /\b(needs?|must have|requires?|required|install|missing|not found|(cannot|can't|could not|unable to|failed to) find)\b/i;

export function lacksIn(log: Buffer, signs: Signs): Lacks {
  const [found, lines] = [diagnose(log, signs), linesOf(log, signs)];
  const { line = lines.at(-1) ?? '', at = lines.length - 1, problem } = found ?? {};
  const text = lines.join('\n');
  const docbook = all(text, /failed to load .*docbook\S*\.(dtd|xsl)"/g).map((kind) => `docbook-${kind}`);
  // Some scripts list all that they lack before they stop.
  const complaints = problem?.kind === 'configure-failed' ? lines.slice(Math.max(at - REACH, 0), at) : [];
  const listed = complaints
    .filter((one) => ASKS.test(one) && !one.startsWith('checking'))
    .flatMap((one) => all(one, /([\w/.+-]{1,100}\.h)\b/g));
  const named = [...(found ? namedIn(found, text) : []), ...needsOf('xml', docbook), ...otherNeeds('header', listed)];
  // The project's own check has spoken just before make.
  const lastWords =
    problem?.kind === 'other' || !problem
      ? lines.slice(Math.max(at - 2, 0), at + 1).filter((one) => ASKS.test(one))
      : [];
  // meson names the last of several libraries, any of which would do.
  const alternatives = all(lines.slice(Math.max(at - 4, 0), at).join('\n'), /^Run-time dependency (\S+) found: NO/gm);
  const guesses = [
    ...needsOf('pkgconfig', alternatives),
    ...(problem?.kind === 'missing-pkgconfig' ? needsOf('cmake', [problem.subject]) : []),
    ...(problem?.kind === 'configure-failed' || /^(configure:|checking) /.test(line) ? guessesAt(lines, at) : []),
    ...needsOf('command', commandsMissedIn(text).reverse()),
    ...lastWords.flatMap((one) => inMessage(/['"‘`]([\w.+-]+)['"’`]/.exec(one)?.[1] ?? one)),
  ];
  return { line, problem, named: [...new Set(named)], guesses: [...new Set(guesses)] };
}

const WENT_WITHOUT = [
  /^(?:Run-time dependency|Build-time dependency|Dependency|Program|Library) (\S+) (?:for \w+ machine )?found: NO/,
  /^-- Could NOT find (\w+)/,
  /^(?:-- +)?(?:Package|No package) '([^']+)',? (?:required by '[^']*', )?(?:not )?found/,
];

/** A warning of what a successful build looked for and did not find. */
export function featuresOff(log: Buffer, signs: Signs): string[] {
  const lines = linesOf(log, signs);
  const names = lines.flatMap((line) => {
    const library = /^checking for \S+ in -l(\S+)\.\.\. no$/.exec(line)?.[1];
    const module =
      /^checking for ([A-Z][A-Z\d]+|lib[a-z][\w.+-]*(?<!\.h)|[\w.+-]+(?= [>=]+ ))(?: [>=]+ \S+)?\.\.\. no$/.exec(
        line,
      )?.[1];
    if (library) return otherNeeds('library', [library]).map(() => `lib${library}`);
    return module ?? WENT_WITHOUT.flatMap((pattern) => pattern.exec(line)?.[1] ?? []);
  });
  const list = someOf([...new Set([...names, ...commandsMissedIn(lines.join('\n'))])], 20);
  return list
    ? [`the build looked for these, and went without: ${list}. A build dependency turns such a feature on`]
    : [];
}
