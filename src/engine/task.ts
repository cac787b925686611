/** What the pipeline hands to `Steps`. */
import type { Step } from '../../layers/work/find-or-make.ts';
import type { Recipe } from '../../layers/work/recipe.ts';
import type { Work } from '../../layers/work/work.ts';
import type { Digest } from '../../store/digest.ts';
import type { Layer } from '../../store/store.ts';
import type { Planned } from './planned.ts';
import type { Role } from './refs.ts';

/** Says how a step's own inputs differ from last time, given the recipes and layers that its role had then. */
export type Explainer = (recipes: Recipe[], layers: Layer[]) => string[];

/** A step whose result is a layer. */
export interface Task extends Step {
  role: Role;
  /** The layers whose files `make` reads. They are on disk when it runs. */
  reads: readonly Planned[];
  /**
   * No remote cache gets or gives a layer of these kinds. An `imported` one cannot be made again. An `incremental` one
   * depends on this machine's history, and a `private` one may hold a secret or suit one processor: so does all that
   * is made from either.
   */
  kind?: 'source' | 'imported' | 'incremental' | 'private';
  /** Whether it holds what only the user's credentials could fetch. It and all that is made from it are not pushed unasked. */
  needsCredentials?(layer: Layer): boolean;
  explain?: Explainer;
  /** Makes the layer even when it is cached, for this reason. */
  force?: string;
  /** The digest that the lock file names. */
  pinned?: Digest;
  /** For inputs that may change meanwhile. On a miss it copies them into `folder`, and returns the task for the copy. */
  settle?(folder: string): Promise<Task>;
}

/** A step whose result is JSON. It lasts as long as the run's ref. */
export interface Question<Value> {
  recipe: Recipe;
  reads: readonly Planned[];
  /** What the user is told while it runs, where that may take a while. */
  activity?: string;
  /** The answer is a function of the recipe alone, and so holds on any machine. */
  shared?: boolean;
  /** As a task's. */
  needsCredentials?(value: Value): boolean;
  answer(work: Work): Promise<Value>;
}
