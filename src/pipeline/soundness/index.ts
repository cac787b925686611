/** The checks that every build gets. Most projects have nothing to judge, and load no more than this. */
import type { Description } from '../../contracts/format.ts';
import { isMade } from '../../engine/planned.ts';
import type { Run } from '../../stages/run.ts';
import type { Packed } from '../pipeline.ts';
import type { Offer } from '../set/offers.ts';

/** Throws when the packages are sure not to work. `others` are the set's packages that they depend on. */
export async function requireSound(run: Run, packed: Packed, others: Offer[] = []): Promise<void> {
  const { description, lacks, packages } = packed;
  if (!lacks || !isMade(packages) || lacks.length + (description as Description).package!.named.length === 0) return;
  const judge = new (await import('./judge.ts')).Judge(run, packed, others);
  await judge.dependencies();
  await judge.lacks();
}
