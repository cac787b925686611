/** What one run of a command shares. */
import type { Recipe } from '../../layers/work/recipe.ts';
import type { WorkHooks, Bounds } from '../../layers/work/work.ts';
import type { Waiting } from '../../store/claim.ts';
import { digestOf, hexOf, type Digest, type Key } from '../../store/digest.ts';
import type { Layer, Store } from '../../store/store.ts';
import type { Config } from '../config/config.ts';
import type { Emit } from '../events.ts';

/** scripts/bundle.js sets it to a hash of the source. */
declare const MPLAYER_PROGRAM: string | undefined;

/** Tells one mplayer from another, for the reason of a miss. It is in no key. */
export const PROGRAM = typeof MPLAYER_PROGRAM === 'string' ? MPLAYER_PROGRAM : 'source';

/** The triplet's run on whose behalf a remote cache works. */
export interface Asker {
  readonly name: string;
  readonly emit: Emit;
  warn(text: string): void;
  hooks(what: string): WorkHooks & Waiting;
  /** Keeps a key or a digest for as long as the run's ref. */
  hold(id: string): void;
}

/** A layer that the remote cache `from` has. */
export type Offered = { layer: Layer; from: string };

/** The remote caches of a session. A layer that they have found may be downloaded only by `bring`. */
export interface RemoteLayers {
  /** Whether any of them is written to. */
  readonly pushes: boolean;
  /** `pinned` is the only digest that will do. */
  findLayer(asker: Asker, recipe: Recipe, pinned?: Digest): Promise<Offered | undefined>;
  findMemo<Value>(key: Key): Promise<Value | undefined>;
  /** Throws `remote-lost` when a layer cannot be had. A new attempt then makes it here. */
  bring(asker: Asker, layers: Layer[]): Promise<void>;
  /** `made` is for a layer of this run's, and `replace` for one that was made again on request. */
  sendLayer(asker: Asker, layer: Layer, how: { made: boolean; replace: boolean }): void;
  /** In place of `sendLayer`, for one that needed the user's credentials. */
  withhold(layer: Layer, made: boolean): void;
  sendMemo(key: Key, value: unknown): void;
}

/** A memo that is set while a store knows of layers that it has not downloaded. */
export const HAS_OFFERS = hexOf(digestOf('offers')) as Key;

export interface Session {
  readonly config: Config;
  readonly store: Store;
  readonly emit: Emit;
  readonly signal: AbortSignal;
  readonly bounds: Bounds;
  readonly offline: boolean;
  readonly remote?: RemoteLayers;
}
