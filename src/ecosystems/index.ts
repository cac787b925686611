import type { Config } from '../config/config.ts';
import { suggest } from '../text/suggest.ts';
import { badTriplet, type Triplet } from '../triplet.ts';
import type { Distribution } from '../contracts/distribution.ts';

/** Loaded on demand, so that a build pays only for its own. */
const DISTRIBUTIONS: Record<string, () => Promise<Distribution>> = {
  debian: async () => (await import('./deb/distributions/debian.ts')).debian,
  ubuntu: async () => (await import('./deb/distributions/ubuntu.ts')).ubuntu,
  arch: async () => (await import('./arch/distributions/arch.ts')).arch,
  fedora: async () => (await import('./rpm/distributions/fedora.ts')).fedora,
};

export function isKnownType(type: string): boolean {
  return Object.hasOwn(DISTRIBUTIONS, type);
}

export function checkType(type: string): void {
  if (!isKnownType(type)) throw badTriplet(`Unknown distribution "${type}"`, suggest(type, Object.keys(DISTRIBUTIONS)));
}

/** The distribution of a triplet, once the triplet has passed its checks. */
export async function distributionOf(triplet: Triplet, config: Config): Promise<Distribution> {
  checkType(triplet.type);
  const distribution = await DISTRIBUTIONS[triplet.type]!();
  distribution.check(triplet, config);
  return distribution;
}
