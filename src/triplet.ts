import { MplayerError } from '../store/error.ts';
import { ARCHITECTURES, HOST_ARCHITECTURE, architectureNamed } from './architecture.ts';
import { nearest, suggest } from './text/suggest.ts';

export interface Triplet {
  type: string;
  release: string;
  /** Debian's name for it, whatever was typed. */
  architecture: string;
  /** For a cross build: the architecture of its root and its compilers. */
  builtOn?: string;
}

export function tripletName({ type, release, architecture }: Triplet, separator = ' '): string {
  return [type, release, architecture].join(separator);
}

/** What the store and the lock file know a triplet by. A cross build's root is not the triplet's own. */
export function scopeOf(triplet: Triplet): string {
  return tripletName(triplet) + (triplet.builtOn ? `-on-${triplet.builtOn}` : '');
}

/** The triplet as --cross builds it. */
export function crossed(triplet: Triplet): Triplet {
  return triplet.architecture === HOST_ARCHITECTURE ? triplet : { ...triplet, builtOn: HOST_ARCHITECTURE };
}

/** The triplet whose programs its root has. */
export function rootTriplet({ type, release, architecture, builtOn }: Triplet): Triplet {
  return { type, release, architecture: builtOn ?? architecture };
}

export function badTriplet(message: string, hint: string): MplayerError {
  return new MplayerError('bad-triplet', message, { hint, usage: true });
}

function hintFor(word: string): string {
  const names = Object.keys(ARCHITECTURES);
  const meant = nearest(word, [...names, ...Object.values(ARCHITECTURES).flatMap(({ aliases }) => aliases)]);
  return meant ? `Did you mean ${meant}?` : suggest(word, names);
}

export function parseArchitecture(word: string): string {
  const architecture = architectureNamed(word.toLowerCase());
  if (!architecture) throw badTriplet(`Unknown architecture "${word}"`, hintFor(word));
  return architecture;
}

/** Splits `debian/bookworm/amd64` and `debian bookworm amd64` alike. No word can be taken for an option or a path. */
export function tripletWords(words: readonly string[]): string[] {
  const parts = words.flatMap((word) => word.toLowerCase().split(/[\s/,]+/)).filter(Boolean);
  const bad = parts.find((part) => !/^[a-z0-9][a-z0-9._+-]{0,63}$/.test(part));
  if (bad) throw badTriplet(`"${bad}" cannot be part of a triplet`, 'Write a triplet like debian bookworm amd64.');
  return parts;
}

export function parseTriplets(words: readonly string[]): Triplet[] {
  const parts = tripletWords(words);
  if (parts.length % 3 !== 0 || (parts.length === 0 && words.length > 0)) {
    throw badTriplet(
      `"${words.join(' ')}" is not a whole triplet`,
      'Give distribution, release and architecture: debian bookworm amd64.',
    );
  }
  const triplets: Triplet[] = [];
  for (let at = 0; at < parts.length; at += 3) {
    triplets.push({ type: parts[at]!, release: parts[at + 1]!, architecture: parseArchitecture(parts[at + 2]!) });
  }
  return uniqueTriplets(triplets);
}

export function parseTriplet(words: readonly string[]): Triplet {
  const [triplet, ...more] = parseTriplets(words);
  if (!triplet || more.length > 0) throw badTriplet('This takes one triplet', 'Write it like debian bookworm amd64.');
  return triplet;
}

export function uniqueTriplets(triplets: readonly Triplet[]): Triplet[] {
  return [...new Map(triplets.map((triplet) => [scopeOf(triplet), triplet])).values()];
}
