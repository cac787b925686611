import { hasCode } from '../../store/error.ts';
import type { Steps } from '../engine/steps.ts';
import { StaleIndex, refreshIndex } from './package-index.ts';
import type { Root } from './root.ts';

/**
 * Starts a run again when the mirror has dropped a file that the stored index names, after refreshing the index once.
 * It also does when a remote cache fails to deliver a layer that it offered, which is then made here.
 */
export async function withRestarts<T>(steps: Steps, run: () => Promise<T>): Promise<T> {
  let stale: Root | undefined;
  for (let refreshed = false; ;) {
    try {
      if (stale) {
        await refreshIndex(steps, stale);
        [stale, refreshed] = [undefined, true];
        steps.journal.restart();
      }
      return await run();
    } catch (error) {
      if (hasCode(error, 'remote-lost')) {
        stale = undefined;
        steps.journal.restart();
        steps.emit({ type: 'notice', text: 'starting again, without the layers that cannot be pulled' });
      } else if (error instanceof StaleIndex && !refreshed && !stale) {
        stale = error.root;
        steps.emit({
          type: 'notice',
          text: 'the mirror has moved on from the stored index, so the index is refreshed',
        });
      } else throw error;
    }
  }
}
