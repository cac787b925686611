import type { Waiting } from '../../store/claim.ts';
import type { Layer, Store } from '../../store/store.ts';
import { keyOf, type Recipe } from './recipe.ts';
import type { Made } from './seal.ts';
import type { Work, WorkHooks } from './work.ts';

/** A recipe, and the way to follow it. `make` must use nothing that the recipe does not name. */
export interface Step {
  recipe: Recipe;
  make(work: Work): Promise<Made>;
}

export interface FindOptions extends Waiting, WorkHooks {
  /** A label for the layer. */
  triplet: string;
  /** `redo` makes the layer even when it is cached. `trial` does too, and leaves the cached one in place. */
  mode?: 'reuse' | 'redo' | 'trial';
  /** Called just before the work starts. */
  onMiss?: () => void;
}

export interface Outcome {
  layer: Layer;
  cached: boolean;
}

/** The one way to a layer. Of several callers that want one key, in any process, one makes it and the rest wait. */
export async function findOrMake(store: Store, step: Step, options: FindOptions): Promise<Outcome> {
  const { triplet, mode = 'reuse' } = options;
  const key = keyOf(step.recipe);
  const find = (): Outcome | undefined => {
    const layer = mode === 'reuse' ? store.find(key) : undefined;
    return layer && { layer, cached: true };
  };
  const make = async (): Promise<Outcome> => {
    options.onMiss?.();
    const [{ withWork }, { seal }] = await Promise.all([import('./work.ts'), import('./seal.ts')]);
    const identity = { key, recipe: step.recipe, triplet, trial: mode === 'trial' };
    return {
      layer: await withWork(store, options, async (work) => seal(work, await step.make(work), identity)),
      cached: false,
    };
  };
  return find() ?? store.withClaim(key, options, async () => find() ?? make());
}
