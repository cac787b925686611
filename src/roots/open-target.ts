import { hasCode } from '../../store/error.ts';
import type { Distribution } from '../contracts/distribution.ts';
import type { Session } from '../engine/session.ts';
import { tripletName, type Triplet } from '../triplet.ts';
import { Journal } from '../engine/journal.ts';
import { indexOf } from './package-index.ts';
import { baseRef, projectRef, type BaseRef } from '../engine/refs.ts';
import { Target, type Mode } from '../engine/target.ts';

/** A target whose misses are explained against the project's last run, or else the triplet's current base. */
export function openTarget(
  session: Session,
  triplet: Triplet,
  distribution: Distribution,
  mode: Mode,
  folder?: string,
): Target {
  const { store, config } = session;
  const scope = tripletName(triplet);
  const last = (folder && store.ref<BaseRef>(projectRef(scope, folder))) || store.ref<BaseRef>(baseRef(scope));
  return new Target(
    session,
    triplet,
    distribution.manager(triplet, config),
    new Journal(store, last?.data.steps ?? []),
    mode,
  );
}

/**
 * Starts a run again when the mirror has dropped a file that the stored index names, after refreshing the index once.
 * It also does when a remote cache fails to deliver a layer that it offered, which is then made here.
 */
export async function withCurrentIndex<T>(target: Target, run: () => Promise<T>): Promise<T> {
  for (let refreshed = false, stale = false; ;) {
    try {
      if (stale) {
        const owner = target.toolsTarget && !target.tools ? target.toolsTarget : target;
        await indexOf(owner, owner.index);
        [stale, refreshed] = [false, true];
        restart(target);
      }
      return await run();
    } catch (error) {
      if (hasCode(error, 'remote-lost')) {
        stale = false;
        target.emit({ type: 'notice', text: 'starting again, without the layers that cannot be pulled' });
        restart(target);
      } else if (refreshed || stale || !hasCode(error, 'package-gone')) throw error;
      else {
        stale = true;
        target.emit({
          type: 'notice',
          text: 'the mirror has moved on from the stored index, so the index is refreshed',
        });
      }
    }
  }
}

function restart(target: Target): void {
  target.journal.restart();
  target.tools = undefined;
}
