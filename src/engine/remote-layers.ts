import type { Recipe } from '../../layers/work/recipe.ts';
import type { WorkHooks } from '../../layers/work/work.ts';
import type { Waiting } from '../../store/claim.ts';
import type { Digest, Key } from '../../store/digest.ts';
import type { Layer } from '../../store/store.ts';
import type { Emit } from '../events.ts';

/** The triplet's run on whose behalf a remote cache works. */
export interface Asker {
  readonly name: string;
  readonly emit: Emit;
  warn(text: string): void;
  hooks(what: string): WorkHooks & Waiting;
  /** Keeps a key or a digest for as long as the run's ref. */
  hold(id: string): void;
}

/** The remote caches of a session. A layer that they have found may be downloaded only by `bring`. */
export interface RemoteLayers {
  /** Whether any of them is written to. */
  readonly pushes: boolean;
  /** `pinned` is the only digest that will do. */
  findLayer(asker: Asker, recipe: Recipe, pinned?: Digest): Promise<{ layer: Layer; from: string } | undefined>;
  findMemo<Value>(key: Key): Promise<Value | undefined>;
  /** Throws `remote-lost` when a layer cannot be had. A new attempt then makes it here. */
  bring(asker: Asker, layers: Layer[]): Promise<void>;
  /** `made` is for a layer of this run's, and `replace` for one that was made again on request. */
  sendLayer(asker: Asker, layer: Layer, how: { made: boolean; replace: boolean }): void;
  /** In place of `sendLayer`, for one that needed the user's credentials. */
  withhold(layer: Layer, made: boolean): void;
  sendMemo(key: Key, value: unknown): void;
}
