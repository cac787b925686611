import { keyOf } from '../../../layers/work/recipe.ts';
import { NotMade, isMade, unmade } from '../planned.ts';
import { Steps, type Obtained } from '../steps.ts';
import type { Task } from '../task.ts';

/** Says what a build would reuse. It fetches nothing and makes no layer, but asks the stored layers its questions. */
export class Predicting extends Steps {
  fetch(lacking: string): Promise<never> {
    return Promise.reject(new NotMade(lacking));
  }

  toMake(): never[] {
    return [];
  }

  protected async obtain(task: Task, onMiss: (forced?: string) => void): Promise<Obtained> {
    const forced = this.forced(task);
    const found = forced ? undefined : await this.lookUp(task);
    if (found) return found;
    // A build would find out here that a layer which a remote cache once offered is not to be had.
    await this.bring(task.reads.filter(isMade));
    onMiss(forced);
    return { layer: unmade(keyOf(task.recipe)), cached: false };
  }
}
