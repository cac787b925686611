import type { Task } from '../task.ts';
import { Building } from './building.ts';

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
