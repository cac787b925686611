/** What code is seen to load or start, and the one decision of which of that a package must depend on. */
import { needsOf, type Need, type NeedKind, type Want } from '../../contracts/need.ts';
import type { File } from '../../package/tree.ts';

/**
 * Of two sightings of one need, the earlier weight counts.
 * - certain: the program stops without it.
 * - guarded: the code tests for it, and goes on without.
 * - usual: it is used outside any branch.
 * - possible: it is used in a branch, or only when some function runs.
 * - remote: it is one of the user's choices.
 */
const WEIGHTS = ['certain', 'guarded', 'usual', 'possible', 'remote'] as const;
export type Weight = (typeof WEIGHTS)[number];

export interface VersionBound {
  sign: '>=' | '<';
  version: string;
}

export interface RunWant extends Want {
  /** The program can do without. */
  optional?: boolean;
  /** It may be no real name, so it is no news when no package has it. */
  quiet?: boolean;
  /** Any of these will do in its place. */
  instead?: Need[];
  bounds?: VersionBound[];
}

export type Sighting = Omit<RunWant, 'from' | 'optional'> & { weight: Weight };

export const sighted = (kind: NeedKind, names: string[], weight: Weight, quiet?: boolean): Sighting[] =>
  needsOf(kind, names).map((need) => ({ need, weight, quiet }));

/** For what is used in a place that itself has a weight. */
export function within(outer: Weight, inner: Weight): Weight {
  if (outer === 'certain' || inner === 'guarded') return inner;
  return WEIGHTS[
    Math.max(...[outer, inner].map((weight) => WEIGHTS.indexOf(weight === 'guarded' ? 'remote' : weight)))
  ]!;
}

const MOST_TRIED = 20;

export const outweighs = (one: Weight, other: Weight): boolean => WEIGHTS.indexOf(one) < WEIGHTS.indexOf(other);

/** A program with more than `most` possible needs offers a choice among them, and no user wants them all. One that tests
 * for very many commands is taking stock of the system, and gains nothing by them. */
export function wantsFrom(sightings: (Sighting & Pick<Want, 'from'>)[], most: number): RunWant[] {
  const weightiest = new Map<Need, (typeof sightings)[number]>();
  for (const one of sightings) {
    const known = weightiest.get(one.need);
    if (!known || outweighs(one.weight, known.weight)) weightiest.set(one.need, one);
    else if (one.bounds) weightiest.set(one.need, { ...known, bounds: [...(known.bounds ?? []), ...one.bounds] });
  }
  const all = [...weightiest.values()];
  const isChoice = all.filter(({ weight }) => weight === 'possible').length > most;
  const wants: RunWant[] = all.map(({ weight, ...want }) =>
    weight === 'guarded' || weight === 'remote' || (weight === 'possible' && isChoice)
      ? { ...want, optional: true }
      : want,
  );
  const tried = wants.filter(({ need, optional }) => optional && need.startsWith('command('));
  return tried.length > MOST_TRIED ? wants.filter((want) => !tried.includes(want)) : wants;
}

export const OTHER_SYSTEM =
  /darwin|(?<![a-z])(is)?(mac(os)?x?|osx|win(dows|32|64)?|nt|aix|irix|wsl2?|ios|dragonfly)(?![a-z])|bsd|cygwin|msys|mingw|sunos|solaris|haiku|android|termux|minix|iphone/i;

/** Whether a condition holds on Linux, if it is about the system. */
export function holdsOnLinux(condition: string): boolean | undefined {
  const isDenied = /!=|(^|\s)(!|not)\s/.test(condition);
  const isOurs = /linux|posix|unix/i.test(condition);
  if (!isOurs && !OTHER_SYSTEM.test(condition)) return undefined;
  // Its other half may decide.
  if (
    /\|\||\sor\s|\s-o\s/.test(condition) &&
    !isOurs &&
    condition.split(/\|\||\sor\s|\s-o\s/).some((part) => !OTHER_SYSTEM.test(part))
  )
    return undefined;
  return isOurs !== isDenied;
}

/** No more of a file is read. */
const MAX_CODE = 2 << 20;

export const codeOf = ({ content }: File): string =>
  content
    .read(MAX_CODE)
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '');

export const captures = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].flatMap((match) => match.slice(1).find(Boolean) ?? []);

export const wordSet = (text: string): Set<string> => new Set(text.trim().split(/\s+/));
