import { setImmediate as nextTurn } from 'node:timers/promises';

/** Returns a function to await inside a long loop of synchronous calls. It lets signals, timers and other steps run. */
export function pacer(signal?: AbortSignal): () => Promise<void> | undefined {
  let due = performance.now() + 30;
  return () => {
    if (performance.now() < due) return undefined;
    return nextTurn().then(() => {
      signal?.throwIfAborted();
      due = performance.now() + 30;
    });
  };
}
