import type { MplayerError } from '../../store/error.ts';
import { diagnose } from './diagnose.ts';

const MAX_QUOTED = 200;

/** Adds what a step's log says to its failure: the cause, its context, and a hint that fits. */
export function withCause(error: MplayerError, log: Buffer, { network = false } = {}): MplayerError {
  const found = diagnose(log);
  if (!found) return error;
  const { problem, line, excerpt } = found;
  error.logTail = excerpt;
  if (problem.kind === 'other') return error;
  error.message += `: ${line.length > MAX_QUOTED ? `${line.slice(0, MAX_QUOTED - 1)}…` : line}`;
  const unreachable = problem.kind === 'no-network' && network;
  error.hint = unreachable ? "A server cannot be reached. Check the host's network and proxy variables." : problem.hint;
  return error;
}
