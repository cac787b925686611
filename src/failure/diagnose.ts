/** Finds the first real error in a failed step's log. What follows it is mostly other tools saying that it happened. */
import { stripVTControlCharacters } from 'node:util';
import { problemOf, type Problem, type ProblemKind } from './problems.ts';
import type { Sign, Signs } from './signs.ts';
import type { MplayerError } from '../../store/error.ts';

/** Only so much of a log's end is read, and of each line's start. */
const MAX_BYTES = 4 << 20;
const MAX_LINES = 50_000;
const MAX_LINE = 1000;

/** How many lines may part a suspect from the failure. */
const REACH = 6;
/** How many lines are shown before and after the cause, and of the log's end. */
const [BEFORE, AFTER, END] = [8, 8, 4];

/** These say that something failed, and leave it to a line nearby to say why. */
const VAGUE: ProblemKind[] = ['configure-failed', 'script-error'];
/** A Makefile goes on without the flags that pkg-config could not give. */
const AFTER_PKG_CONFIG: ProblemKind[] = ['missing-header', 'missing-quoted-header', 'undefined-symbol'];

export interface Diagnosis {
  problem: Problem;
  /** The line that reports it. */
  line: string;
  /** Its place among `linesOf`. */
  at: number;
  /** That line with its context, and the end of the log. */
  excerpt: string;
}

interface Finding extends Sign {
  at: number;
  subject: string;
}

/** The lines as a terminal would show them, without the empty ones. */
export function linesOf(log: Buffer, signs: Signs): string[] {
  const shown = (line: string): string => line.slice(line.lastIndexOf('\r') + 1).slice(0, MAX_LINE);
  const lines = signs.withoutNoise(log.subarray(-MAX_BYTES).toString()).split('\n').slice(-MAX_LINES);
  return lines.map((line) => stripVTControlCharacters(shown(line.trimEnd())).trimEnd()).filter(Boolean);
}

/** Where the part of the build that failed begins. */
function startOfFailure(lines: string[], signs: Signs): number {
  const phase = lines.findLastIndex((line) => signs.is('newPhase', line));
  const waiting = lines.findIndex((line, at) => at > phase && signs.is('waiting', line));
  const survived = lines.findLastIndex((line, at) => (waiting < 0 || at < waiting) && signs.is('survived', line));
  return Math.max(phase, survived) + 1;
}

function findingAt(lines: string[], at: number, signs: Signs): Finding | undefined {
  for (const sign of signs.rows) {
    const match = sign.pattern.exec(lines[at]!);
    const next = match && sign.next?.exec(lines[at + 1] ?? '');
    if (match && next !== null) return { ...sign, at, subject: match[1] ?? next?.[1] ?? '' };
  }
  return undefined;
}

const justBefore = (suspects: Finding[], end: number): Finding | undefined =>
  suspects.findLast(({ at, reach = REACH }) => at < end && end - at <= reach);

/** A suspect that tells why `found` happened. CMake and configure give the reason after their error. */
function reasonFor(found: Finding, suspects: Finding[]): Finding | undefined {
  if (AFTER_PKG_CONFIG.includes(found.kind)) {
    const isPkgConfig = ({ kind, subject }: Finding): boolean =>
      kind === 'missing-pkgconfig' || (kind === 'missing-command' && /-config$|^pkgconf$/.test(subject));
    return suspects.findLast((one) => one.at < found.at && isPkgConfig(one));
  }
  if (!VAGUE.includes(found.kind)) return undefined;
  const clear = suspects.filter(({ kind }) => !VAGUE.includes(kind));
  return clear.find(({ at }) => at > found.at && at <= found.at + REACH) ?? justBefore(clear, found.at);
}

function causeIn(lines: string[], signs: Signs): Pick<Finding, 'kind' | 'at' | 'subject'> | undefined {
  const start = startOfFailure(lines, signs);
  const findings = lines.flatMap((_, at) => (at >= start && findingAt(lines, at, signs)) || []);
  const suspects = findings.filter(({ weight }) => weight === 'suspect');
  const trailer = lines.findIndex((line, at) => at >= start && signs.is('trailer', line));
  const found =
    findings.find(({ weight }) => weight === 'decisive') ??
    findings.find(({ weight }) => weight === 'error') ??
    justBefore(suspects, trailer < 0 ? lines.length : trailer);
  if (found) return reasonFor(found, suspects) ?? found;
  // Whatever failed in a way that is not known here has spoken just before its caller.
  return trailer < 0 ? undefined : { kind: 'other', at: trailer, subject: '' };
}

function excerptOf(lines: string[], at: number): string {
  const [from, to, end] = [Math.max(at - BEFORE, 0), at + AFTER + 1, lines.length - END];
  const gap = `[${end - to} more lines]`;
  return (end <= to + 1 ? lines.slice(from) : [...lines.slice(from, to), gap, ...lines.slice(end)]).join('\n');
}

/** Returns nothing when no line stands out. The end of the log is then as good as any part. */
export function diagnose(log: Buffer, signs: Signs): Diagnosis | undefined {
  const lines = linesOf(log, signs);
  const plain = lines.map((line) => line.replace(/[‘’`]/g, "'"));
  const cause = causeIn(plain, signs);
  if (!cause) return undefined;
  const { kind, subject, at } = cause;
  const line = signs.is('unfinished', lines[at]!) ? lines.slice(at, at + 2).join(' ') : lines[at]!;
  return {
    problem: problemOf(kind, subject),
    at,
    line: line.trim().replace(/\s+/g, ' '),
    excerpt: excerptOf(lines, at),
  };
}

const MAX_QUOTED = 200;

/** What was said just before line `at` passed the failure on, or else at the very end. */
function lastWords(lines: string[], at?: number): string {
  const said = lines
    .slice(0, at)
    .filter((line) => !/^(mplayer: |\[mplayer |g?make\S*: (Entering|Leaving) )/.test(line));
  const error = said.slice(-3).find((line) => /error|fail|cannot|can't|unable|must/i.test(line));
  return (error ?? said.at(-1) ?? '').trim();
}

/** Adds what a step's log says to its failure: the cause and its context, and the hint that `advise` has for it. */
export function withCause(
  error: MplayerError,
  log: Buffer,
  signs: Signs,
  advise?: (problem: Problem) => string | undefined,
  quotesLast = false,
): MplayerError {
  const found = diagnose(log, signs);
  if (found) error.logTail = found.excerpt;
  const known = found && found.problem.kind !== 'other';
  const line = known ? found.line : quotesLast && lastWords(linesOf(log, signs), found?.at);
  if (line) error.message += `: ${line.length > MAX_QUOTED ? `${line.slice(0, MAX_QUOTED - 1)}…` : line}`;
  if (!known) return error;
  error.hint = advise?.(found.problem) ?? error.hint;
  return error;
}

/** The failure of a step that ran the project's own build. */
export function withBuildCause(error: MplayerError, log: Buffer, signs: Signs, hadNetwork = false): MplayerError {
  const unreachable = "A server cannot be reached. Check the host's network and proxy variables.";
  return withCause(
    error,
    log,
    signs,
    ({ kind, hint }) => (kind === 'no-network' && hadNetwork ? unreachable : hint),
    true,
  );
}
