/** Lets `lock` keep the layers of the lock file that it replaces, whatever this store happens to have cached. */
import type { Change } from '../../contracts/manager.ts';
import type { Role } from '../../engine/refs.ts';
import { layersOf, type Root } from '../root.ts';

/** The last layer is left for what is new. */
const MOST_KEPT = 7;

/** The old layers, from the bottom, for as long as all their packages are still wanted. The rest go on top. */
export function keptSplit(root: Root, role: Role, whole: Change): Change[] | undefined {
  const before = root.replaces;
  const tiers = before?.tiers.filter((tier) => tier.role !== 'tools') ?? [];
  const place = tiers.findIndex((tier) => tier.role === role);
  if (place < 0 || whole.remove.length > 0) return undefined;
  // On other layers, a part of the set may lack what it depends on.
  const below = tiers.slice(0, place).flatMap(({ layers }) => layers.map(({ digest }) => digest));
  if (String([before!.importedBase ?? [], below].flat()) !== String(layersOf(root).map(({ digest }) => digest)))
    return undefined;

  const kept: Change[] = [];
  let rest = whole.install;
  for (const { install, remove } of tiers[place]!.layers) {
    const hashes = new Set(install.map(({ sha256 }) => sha256));
    const wanted = rest.filter(({ sha256 }) => hashes.has(sha256));
    const crowded = kept.length >= MOST_KEPT && wanted.length < rest.length;
    if (remove.length > 0 || wanted.length === 0 || wanted.length < hashes.size || crowded) break;
    kept.push({ install: wanted, remove: [] });
    rest = rest.filter(({ sha256 }) => !hashes.has(sha256));
  }
  if (kept.length === 0) return undefined;
  return rest.length > 0 ? [...kept, { install: rest, remove: [] }] : kept;
}
