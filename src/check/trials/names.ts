/** What a user is told of each trial. */
export const TRIALS = ['install', 'run', 'services', 'upgrade', 'remove'] as const;
export type TrialName = (typeof TRIALS)[number];

export interface Check {
  name: TrialName;
  status: 'passed' | 'failed' | 'skipped';
  /** For a failure: its cause, the lines that show it, and its remedy. */
  message: string;
  /** The path of the failed job's log. */
  log?: string;
  cached: boolean;
  ms: number;
}

/** One that `lasts` may be stored. */
export type Result = Pick<Check, 'status' | 'message' | 'log'> & { lasts?: true };

/** Why no later trial runs. */
export const NOT_INSTALLED = 'it does not install';
