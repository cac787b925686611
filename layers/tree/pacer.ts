import { setImmediate as nextTurn } from 'node:timers/promises';
import { now } from '../../store/clock.ts';

/** Returns a function to await inside a long loop of synchronous calls. It lets signals, timers and other steps run. */
export function pacer(signal?: AbortSignal): () => Promise<void> | undefined {
  let due = now() + 30;
  return () => {
    if (now() < due) return undefined;
    return nextTurn().then(() => {
      signal?.throwIfAborted();
      due = now() + 30;
    });
  };
}
