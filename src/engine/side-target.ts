import type { Event } from '../events.ts';
import { Journal } from './journal.ts';
import { Target } from './target.ts';

/**
 * Lends a format a target with the same store and index, for layers that are neither the project's nor in its lock file.
 * Its steps and warnings are not reported. The project's ref holds what it made.
 */
export async function withSideTarget<T>(target: Target, use: (side: Target) => Promise<T>): Promise<T> {
  const { session, triplet, manager, store, mode, tools } = target;
  const emit = (event: Event): void => {
    if (event.type !== 'warning' && !event.type.startsWith('step')) session.emit(event);
  };
  const side = new Target(
    { ...session, emit },
    triplet,
    manager,
    new Journal(store, []),
    mode === 'reproduce' ? 'build' : mode,
  );
  // A remote cache's layers are fetched on demand, by the steps that a journal names.
  side.journal.done.push(...target.journal.done);
  side.tools = tools;
  try {
    return await use(side);
  } finally {
    const { holds, done } = side.journal;
    for (const hold of [...holds, ...done.map(({ layer }) => layer.key)]) target.journal.holds.add(hold);
  }
}
