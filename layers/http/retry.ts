/** Trying again. An attempt includes the use of the body, so a transfer that is cut is tried again too. */
import { setTimeout as sleep } from 'node:timers/promises';
import pRetry from 'p-retry';
import type { Response } from './exchange.ts';

/** A server that wants a longer pause is not asked again. */
const LONGEST_PAUSE_MS = 60_000;

/** Retry-After holds seconds or a date. The date goes by the server's clock. */
function pauseOf({ date, 'retry-after': after = '' }: Response['headers']): number {
  const pause = /^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - (Date.parse(date ?? '') || Date.now());
  return pause > 0 ? pause : 0;
}

/** An answer that is no success. Its code is `busy` when another attempt may succeed, else `forbidden` or `refused`. */
export class StatusError extends Error {
  code: 'busy' | 'forbidden' | 'refused';
  readonly pauseMs: number;

  /** `said` is the server's own explanation. */
  constructor({ status, headers }: Omit<Response, 'body'>, said?: string) {
    super(`HTTP status ${status}${said ? `: ${said}` : ''}`);
    const busy = status >= 500 || status === 408 || status === 429;
    this.code = busy ? 'busy' : status === 403 ? 'forbidden' : 'refused';
    this.pauseMs = busy ? pauseOf(headers) : 0;
    if (this.pauseMs > LONGEST_PAUSE_MS)
      this.message += ` (it asks for a pause of ${Math.ceil(this.pauseMs / 1000)} s)`;
  }
}

export interface Retries {
  attempts: number;
  /** Each later pause is twice as long. What the server asks for comes on top. */
  firstPauseMs: number;
  mayPass(error: Error): boolean;
  signal?: AbortSignal;
}

/** Throws the last attempt's error. */
export function retrying<T>(
  { attempts, firstPauseMs, mayPass, signal }: Retries,
  attempt: (last: boolean) => Promise<T>,
): Promise<T> {
  return pRetry((number) => attempt(number === attempts), {
    retries: attempts - 1,
    minTimeout: firstPauseMs,
    signal,
    async shouldRetry({ error }) {
      const pauseMs = error instanceof StatusError ? error.pauseMs : 0;
      if (!mayPass(error) || pauseMs > LONGEST_PAUSE_MS) return false;
      await sleep(pauseMs, undefined, { signal });
      return true;
    },
  });
}
