/** A build's second try, with other settings. */
import type { Finished } from '../../../layers/sandbox/run-job.ts';
import type { Log } from '../../../layers/work/log.ts';
import type { Retry } from '../../contracts/format.ts';

/** Starts the line of the log at which it begins. */
export const SECOND_TRY = '[mplayer builds again';

export interface Tried extends Finished {
  /** Where its output starts and ends in the log. */
  logStart?: number;
  logEnd?: number;
  warnings?: string[];
}

/** Returns the run whose result counts. `again` builds from the source alone. */
export async function withRetry(
  first: Finished,
  retries: Retry[],
  log: Log,
  again: (env: Retry['env']) => Promise<Finished>,
): Promise<Tried> {
  const text = log.content().toString('latin1');
  const retry = retries.find((one) => one.isCalledFor(text, first.status !== 0));
  if (!retry) return first;
  log.write(`${SECOND_TRY}, with ${Object.keys(retry.env).join(' and ')} set]\n`);
  const logStart = log.content().length;
  const second = await again(retry.env);
  const helped = second.status === 0 && !retry.isCalledFor(log.content().toString('latin1', logStart), false);
  if (retry.isFallback && !helped) return { ...first, logEnd: text.length };
  return first.status === 0 && !helped ? first : { ...second, logStart, warnings: [retry.warning] };
}
