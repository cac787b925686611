/** The ways in which a task becomes a layer: one for each kind of command. */
import { compareEntries, readManifest } from '../../layers/tree/manifest.ts';
import { keyOf } from '../../layers/work/recipe.ts';
import type { Digest } from '../../store/digest.ts';
import type { Journal } from './journal.ts';
import { made, NotMade, isMade, unmade, type Planned } from './planned.ts';
import { stepName } from './refs.ts';
import { Steps, type Obtained, type Way } from './steps.ts';
import type { Task, Question } from './task.ts';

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
    let obtained = forced ? undefined : await this.lookUp(task);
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
}

/** --no-cache: builds as if nothing were cached. */
export class Redoing extends Building {
  protected override readonly replaces = true;

  override find(): undefined {
    return undefined;
  }

  override recall(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  override toMake<Locked>(layers: Locked[]): Locked[] {
    return layers;
  }

  protected override forced({ force, kind }: Task): string | undefined {
    return force ?? (kind === 'imported' ? undefined : '--no-cache');
  }
}

/** Builds, then makes each layer a second time and compares the two. */
export class Reproducing extends Building {
  /** A remote cache's answers cannot be compared, so it is not asked. */
  override memo<Value>(question: Question<Value>): Promise<Value> {
    return super.memo({ ...question, shared: false });
  }

  override aside(_?: Way, journal?: Journal): Steps {
    return super.aside(Building, journal);
  }

  override toMake<Locked>(layers: Locked[]): Locked[] {
    return layers;
  }

  protected override async obtain(task: Task, onMiss: (forced?: string) => void): Promise<Obtained> {
    const obtained = await super.obtain(task, onMiss);
    if (task.kind === 'imported') return obtained;
    this.emit({ type: 'step-start', name: stepName(task.role), reason: 'again, to compare' });
    const [first, second] = [made(obtained.layer), await this.trial(task)];
    if (second.digest === first.digest) return { ...obtained, cached: false, identical: true, differences: [] };
    const [before, after] = [first, second].map((layer) => readManifest(this.store, layer) ?? []);
    const differences = compareEntries(before!, after!);
    return { ...obtained, cached: false, identical: false, differences, trees: [first.path, second.path] };
  }
}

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
