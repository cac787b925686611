import { isDeepStrictEqual } from 'node:util';
import { keyOf, type Recipe } from '../../../layers/work/recipe.ts';
import type { Digest } from '../../../store/digest.ts';
import { made, type Planned } from '../planned.ts';
import { Steps, type Obtained } from '../steps.ts';
import type { Task } from '../task.ts';

/** Takes each layer from the store or a remote cache, and makes those that neither has. */
export class Building extends Steps {
  /** Whether what it makes takes the place of what a remote cache has. */
  protected readonly replaces: boolean = false;

  override step(task: Task): Promise<Planned> {
    const { settle } = task;
    if (!settle || this.find(keyOf(task.recipe))) return super.step(task);
    return this.store.withScratch(async (folder) => super.step(await settle(folder)));
  }

  fetch<T>(_: string, download: () => Promise<T>): Promise<T> {
    return download();
  }

  toMake<Locked extends { digest: Digest }>(layers: Locked[]): Locked[] {
    const stored = new Set(this.store.results().map(({ digest }) => digest));
    return layers.filter(({ digest }) => !stored.has(digest));
  }

  protected async obtain(task: Task, onMiss: (forced?: string) => void): Promise<Obtained> {
    const forced = this.forced(task);
    let obtained = forced ? undefined : ((await this.lookUp(task)) ?? this.pulledEarlier(task));
    if (!obtained) {
      await this.bring(task.reads);
      obtained = await this.findOrMake(task, forced ? 'redo' : 'reuse', () => onMiss(forced));
    }
    const { remote } = this.session;
    if (!this.isShared(task, obtained.layer)) return obtained;
    if (this.isWithheld(task, obtained.layer)) remote?.withhold(made(obtained.layer), !obtained.cached);
    else remote?.sendLayer(this, made(obtained.layer), { made: !obtained.cached, replace: this.replaces });
    return obtained;
  }

  /**
   * The locked layer, under the key that an earlier mplayer gave it. One that was pulled came without its package
   * files, so it cannot be made again offline.
   */
  private pulledEarlier({ recipe, pinned }: Task): Obtained | undefined {
    if (!pinned || !this.session.offline) return undefined;
    const contents = (of?: Recipe): unknown[] => [of?.step, of?.parents, of?.packages, of?.remove];
    const twin = this.store
      .results()
      .filter(({ digest, pulled }) => pulled && digest === pinned)
      .find(({ key }) => isDeepStrictEqual(contents(this.store.recipe<Recipe>(key)), contents(recipe)));
    const layer = twin && this.find(twin.key);
    return layer && { layer, cached: true };
  }
}
