/** Carries the bounds of a Python requirement over to the distribution's package. */
import { partsOf } from '../../contracts/need.ts';
import { MANIFEST_FILE } from '../../project/left-out.ts';
import type { Finding } from '../../roots/lock-file.ts';
import type { RunWant } from '../../rules/run-time/sightings.ts';
import { isOlder } from '../../text/version.ts';

/**
 * The requirements are the package's name, or else `NAME >= VERSION` and `NAME < VERSION`. An upper bound mostly says only
 * what its author has tried, so one that the release has passed is left out.
 */
export function boundedBy(
  { need, from, bounds = [] }: RunWant,
  { package: name = '', version: whole }: Finding,
  release: string,
): { requirements: string[]; warning?: string } {
  const [, epoch = '', has] = /^(\d+:)?(\d+(?:\.\d+)*)/.exec(whole ?? '') ?? [];
  const sorted = bounds.toSorted((a, b) => (isOlder(a.version, b.version) ? -1 : 1));
  const [least, limit] = [sorted.findLast(({ sign }) => sign === '>='), sorted.find(({ sign }) => sign === '<')];
  const isShort = least && has && isOlder(has, least.version);
  const isPast = limit && has && !isOlder(has, limit.version);
  const kept = [least ?? [], has && !isPast ? (limit ?? []) : []].flat();
  const requirements = kept.map(({ sign, version }) => `${name} ${sign} ${epoch}${version}`);

  const [kind, subject] = partsOf(need);
  const unmet = isShort ? least : limit;
  const outcome = isShort
    ? 'so the package installs only where another repository has a later one'
    : 'so the package goes without that bound, and may not work';
  const remedy =
    kind === 'python'
      ? `In ${MANIFEST_FILE}, bundle = true under [build] packs the right version, and depends = ["${name}"] accepts this one`
      : 'Build for a later release';
  return {
    requirements: requirements.length > 0 ? requirements : [name],
    warning:
      isShort || isPast
        ? `${from} requires ${subject} ${unmet!.sign} ${unmet!.version}, but ${release} has ${name} ${has}, ${outcome}. ${remedy}`
        : undefined,
  };
}
