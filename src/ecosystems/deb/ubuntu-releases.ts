/** Ubuntu's code names, and the versions of the source packages for them. */
import type { Triplet } from '../../triplet.ts';

/** From xenial on there is one every six months. */
export const RELEASES = [
  ...['trusty', 'xenial', 'yakkety', 'zesty', 'artful', 'bionic', 'cosmic', 'disco', 'eoan', 'focal', 'groovy'],
  ...['hirsute', 'impish', 'jammy', 'kinetic', 'lunar', 'mantic'],
  ...['noble', 'oracular', 'plucky', 'questing', 'resolute', 'stonking', 'tenacious', 'devel'],
];

/**
 * A PPA takes each version once, whatever the release. Numbers keep their order where code names start again at A, and
 * a name that has no number here is of a later release, and sorts after them.
 */
export function uploadSuffix({ type, release }: Pick<Triplet, 'type' | 'release'>): string {
  if (type !== 'ubuntu') return '';
  const halves = RELEASES.slice(1, -1).indexOf(release);
  if (halves < 0) return `~${release.replace(/[^a-z\d.+]/g, '.')}`;
  return `~${16 + Math.floor(halves / 2)}.${halves % 2 ? '10' : '04'}`;
}
