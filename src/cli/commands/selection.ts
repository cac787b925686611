import type { Store } from '../../../store/store.ts';
import { crossed, parseTriplet, scopeOf, tripletWords, uniqueTriplets, type Triplet } from '../../triplet.ts';
import type { Config } from '../../config/config.ts';
import { checkType } from '../../ecosystems/index.ts';
import { baseRef, type BaseRef } from '../../engine/refs.ts';

export function storedTriplets(store: Store): Triplet[] {
  return [...store.refs<BaseRef>(baseRef('')).values()].map(({ data }) => data.triplet);
}

/** Each with its root for --cross, where the store has one. */
export function withCrossRoots(store: Store, triplets: Triplet[]): Triplet[] {
  const stored = new Set(storedTriplets(store).map(scopeOf));
  return uniqueTriplets(triplets.flatMap((one) => (stored.has(scopeOf(crossed(one))) ? [one, crossed(one)] : one)));
}

/** A whole triplet stands for itself. Fewer words choose among the configured ones, or among `others` when none is configured. */
export function selectTriplets(typed: string[], config: Config, others: () => Triplet[]): Triplet[] {
  const words = tripletWords(typed);
  if (words.length >= 3) return [parseTriplet(words)];
  const [type, release] = words;
  if (type) checkType(type);
  const matching = (triplets: Triplet[]): Triplet[] =>
    uniqueTriplets(triplets).filter(
      (one) => one.type === (type ?? one.type) && one.release === (release ?? one.release),
    );
  const configured = [...config.distros, ...config.pythonDistros];
  return matching(configured.length > 0 ? configured : others());
}
