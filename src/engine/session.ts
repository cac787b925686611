import type { Store } from '../../store/store.ts';
import type { Config } from '../config/config.ts';
import type { Emit } from '../events.ts';
import type { Sharing } from '../sharing/sharing.ts';

/** What one run of a command shares. */
export interface Session {
  config: Config;
  store: Store;
  emit: Emit;
  signal: AbortSignal;
  offline: boolean;
  /** Set when the run has remote caches. */
  sharing?: Sharing;
}
