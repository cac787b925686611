import { diskFull, expectedError } from '../../store/error.ts';
import type { Store } from '../../store/store.ts';
import { Log } from './log.ts';

/** Bytes, processors, and processes with their threads. Zero is no limit. */
export interface Limits {
  memory?: number;
  cpus?: number;
  pids?: number;
}

/** What holds each of a step's jobs in. It changes no result, and so is in no key. */
export interface Bounds {
  limits: Limits;
  /** For root: the job runs in a user namespace. */
  privateUsers: boolean;
}

/** What a running step has to work with. */
export interface Work {
  store: Store;
  /** An empty folder on the store's filesystem, deleted afterwards. */
  folder: string;
  log: Log;
  signal?: AbortSignal;
  bounds?: Bounds;
}

export interface WorkHooks {
  signal?: AbortSignal;
  bounds?: Bounds;
  onOutput?: (text: string) => void;
}

function withLog(error: unknown, store: Store, log: Log): unknown {
  let failure = expectedError(error);
  const tail = log.tail(200);
  if (!failure || failure.log || tail === '') return failure ?? error;
  const { logTail = log.tail(20) } = failure;
  if (failure.code !== 'disk-full' && tail.includes('No space left on device'))
    failure = diskFull(failure.message, failure);
  failure.logTail = logTail;
  try {
    failure.log = store.blobPath(store.putBlob(log.content()));
  } catch (cause) {
    // Without room for the log, its end is still shown.
    if (!expectedError(cause)) throw cause;
  }
  return failure;
}

/** Gives `use` a scratch folder and a log. When it fails, the log is stored and attached to the error. */
export async function withWork<T>(
  store: Store,
  { signal, bounds, onOutput }: WorkHooks,
  use: (work: Work) => Promise<T>,
): Promise<T> {
  const log = new Log(onOutput);
  try {
    return await store.withScratch((folder) => use({ store, folder, log, signal, bounds }));
  } catch (error) {
    signal?.throwIfAborted();
    throw withLog(error, store, log);
  }
}
