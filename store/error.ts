export interface ErrorDetails {
  /** What the user can do about it. */
  hint?: string;
  cause?: unknown;
  /** The command line or the configuration is at fault, and no work was tried. */
  usage?: boolean;
}

/** A failure that mplayer expects. Anything else that is thrown is a bug. */
export class MplayerError extends Error {
  hint: string | undefined;
  readonly usage: boolean;
  /** The path of the failed step's log, and the lines of it to show: its last, unless the step chose others. */
  log?: string;
  logTail?: string;

  constructor(
    readonly code: string,
    message: string,
    details: ErrorDetails = {},
  ) {
    super(message, { cause: details.cause });
    this.hint = details.hint;
    this.usage = details.usage ?? false;
  }
}

export function usageError(message: string, hint: string): MplayerError {
  return new MplayerError('usage', message, { hint, usage: true });
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && codes.includes(String((error as NodeJS.ErrnoException).code));
}

export function diskFull(detail: string, cause?: unknown): MplayerError {
  return new MplayerError('disk-full', `No space left on the disk: ${detail}`, {
    hint: 'Free some with `mplayer gc --max-size SIZE`, or choose another disk with --cache-path.',
    cause,
  });
}

/** Runs `work`, and returns nothing when the disk has no room for it. */
export function ifRoom<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (expectedError(error)?.code === 'disk-full') return undefined;
    throw error;
  }
}

/** Turns a failed system call into an expected failure. Returns nothing for a bug. */
export function expectedError(error: unknown): MplayerError | undefined {
  if (error instanceof MplayerError) return error;
  if (!(error instanceof Error)) return undefined;
  // LMDB reports them by number.
  if (hasCode(error, 'ENOSPC', 'EDQUOT', '28', '122')) return diskFull(error.message, error);
  if (!('syscall' in error)) return undefined;
  return new MplayerError('system', error.message, {
    hint: hasCode(error, 'EACCES')
      ? 'Check the owners and permissions of the path and of the folders above it.'
      : 'Check that the path exists, is of the right kind, and is on a writable filesystem.',
    cause: error,
  });
}
