import type { MplayerError } from '../../store/error.ts';
import { diagnose, linesOf } from './diagnose.ts';
import type { Problem } from './problems.ts';
import type { Signs } from './signs.ts';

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
