/**
 * What a build makes in its work folders is kept in a layer beside its result, so that listing one more of those files
 * compiles nothing. That layer is only a shortcut: it stays on this machine, and no key holds its digest.
 */
import fs from 'node:fs';
import { join } from 'node:path';
import { keyOf, recipeOf, type Recipe } from '../../../layers/work/recipe.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import type { Steps } from '../../engine/steps.ts';
import type { Task } from '../../engine/task.ts';

/** The folder of a build's work in which they are gathered. */
export const PRODUCTS = 'products';

export const productsRecipe = ({ recipe }: Task): Recipe => recipeOf('products', [], { build: keyOf(recipe) });

export function keepingProducts(steps: Steps, task: Task): Task {
  async function make(work: Work): Promise<Made> {
    const made = await task.make(work);
    const gathered = join(work.folder, PRODUCTS);
    async function take({ folder }: Work): Promise<Made> {
      fs.renameSync(gathered, join(folder, PRODUCTS));
      return { tree: join(folder, PRODUCTS), epoch: made.epoch };
    }
    const recipe = productsRecipe(task);
    if (fs.existsSync(gathered))
      await steps.aside().step({ role: 'files', kind: 'source', recipe, reads: [], force: 'a new build', make: take });
    return made;
  }
  return { ...task, make };
}
