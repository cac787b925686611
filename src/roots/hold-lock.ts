import { lockRef, type LockRef } from '../engine/refs.ts';
import type { Steps } from '../engine/steps.ts';
import { packagesOf, type LockedTarget } from './lock-file.ts';

/** Keeps a lock entry's package files and layers from gc, whatever the project's later builds use. */
export function holdLock(
  { store, journal, name: scope }: Steps,
  folder: string,
  { tiers, downloads = [] }: LockedTarget,
): void {
  const name = lockRef(scope, folder);
  const digests = new Set([...tiers.flatMap(({ layers }) => layers), ...downloads].map(({ digest }) => digest));
  store.transaction(() => {
    const known = [...(store.ref<LockRef>(name)?.data.steps ?? []), ...journal.pastSteps()];
    // A layer that was pulled came without its package files, so it has to stay itself.
    const installed = new Map(known.filter(({ digest }) => digests.has(digest)).map((step) => [step.digest, step]));
    const steps = [...installed.values(), ...known.filter(({ role }) => role === 'upstream').slice(-1)];
    const holds = [...steps.map(({ key }) => key), ...packagesOf(tiers).map(({ sha256 }) => sha256)];
    store.putRef<LockRef>(name, { holds, usedAt: Date.now(), data: { scope, folder, steps, locked: true } });
  });
}
