import type { Bounds } from '../../layers/work/work.ts';
import type { Store } from '../../store/store.ts';
import type { Config } from '../config/config.ts';
import type { Emit } from '../events.ts';
import type { RemoteLayers } from './remote-layers.ts';

/** What one run of a command shares. */
export interface Session {
  readonly config: Config;
  readonly store: Store;
  readonly emit: Emit;
  readonly signal: AbortSignal;
  readonly bounds: Bounds;
  readonly offline: boolean;
  readonly remote?: RemoteLayers;
}
