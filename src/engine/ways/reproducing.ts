import { compareEntries, readManifest } from '../../../layers/tree/manifest.ts';
import type { Journal } from '../journal.ts';
import { made } from '../planned.ts';
import { stepName } from '../refs.ts';
import type { Obtained, Steps, Way } from '../steps.ts';
import type { Question, Task } from '../task.ts';
import { Building } from './building.ts';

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
