/** How a trial ends. It returns a `Verdict`, or throws one of these. */
import type { Log } from '../../../layers/work/log.ts';

export interface Verdict {
  status: 'passed' | 'skipped';
  message: string;
}

export const passed = (message: string): Verdict => ({ status: 'passed', message });

/** For packages that have nothing for a trial to try. */
export const needless = (message: string): Verdict => ({ status: 'skipped', message });

/** The packages are at fault. */
export class Failed extends Error {
  constructor(
    cause: string,
    readonly hint: string,
    readonly evidence: { log?: Log; lines?: string[] } = {},
  ) {
    super(cause);
  }
}

/** The trial cannot run here. Like a failure, that is never stored. */
export class Unable extends Error {}
