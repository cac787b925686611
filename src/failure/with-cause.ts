import type { MplayerError } from '../../store/error.ts';
import { diagnose } from './diagnose.ts';
import type { Problem } from './problems.ts';

const MAX_QUOTED = 200;

/** Adds what a step's log says to its failure: the cause and its context, and the hint that `advise` has for it. */
export function withCause(
  error: MplayerError,
  log: Buffer,
  advise?: (problem: Problem) => string | undefined,
): MplayerError {
  const found = diagnose(log);
  if (!found) return error;
  const { problem, line, excerpt } = found;
  error.logTail = excerpt;
  if (problem.kind === 'other') return error;
  error.message += `: ${line.length > MAX_QUOTED ? `${line.slice(0, MAX_QUOTED - 1)}…` : line}`;
  error.hint = advise?.(problem) ?? error.hint;
  return error;
}

/** The failure of a step that ran the project's own build. */
export function withBuildCause(error: MplayerError, log: Buffer, hadNetwork = false): MplayerError {
  const unreachable = "A server cannot be reached. Check the host's network and proxy variables.";
  return withCause(error, log, ({ kind, hint }) => (kind === 'no-network' && hadNetwork ? unreachable : hint));
}
