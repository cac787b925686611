/** What a PKGBUILD's `source` list means, when its functions run on the project or on what they fetch. */
import { basename } from 'node:path';
import { sortedSet } from '../../../text/words.ts';
import type { Variables } from '../syntax/srcinfo.ts';

const ARCHIVE = /\.(tar(\.\w+)?|t[gbx]z2?|zip)$/;
export const SIGNATURE = /\.(sig|asc|sign)$/;
const VERSION_CONTROL = /^(git|hg|svn|bzr|fossil)[+:]/;

interface Source {
  url: string;
  /** What makepkg calls it in $srcdir. */
  name: string;
  remote: boolean;
  checkout: boolean;
}

export function parseSource(entry: string): Source {
  const [, given, url = entry] = /^([^/]*?)::(.*)$/s.exec(entry) ?? [];
  const checkout = VERSION_CONTROL.test(url);
  const own = checkout
    ? basename(url.replace(/[#?].*/s, '')).replace(url.startsWith('git') ? /\.git.*/s : /^$/, '')
    : basename(url);
  return { url, name: given ?? own, remote: url.includes('://'), checkout };
}

export interface Sources {
  /** `source` and its checksums, without the entry that the project takes the place of. */
  variables: Variables;
  /** The folders of $srcdir in which the functions may expect that entry, likeliest first. Empty when there is none. */
  folders: string[];
}

/** The first checkout, or archive that the project does not hold. */
export function mainSource(sources: Source[], has: (file: string) => boolean): Source | undefined {
  return sources.find(
    ({ url, name, checkout }) => checkout || ((ARCHIVE.test(name) || ARCHIVE.test(url)) && !has(name)),
  );
}

/** The entries at these places of `source`, with the checksums of those that `isChecked` picks. */
export function listWith(base: Variables, places: number[], isChecked: (source: Source) => boolean): Variables {
  const sums = Object.keys(base).filter((name) => name.endsWith('sums') && base[name]!.length > 0);
  const variables: Variables = { source: places.map((place) => base.source![place]!) };
  for (const name of sums.length > 0 ? sums : ['sha256sums'])
    variables[name] = places.map(
      (place) => (isChecked(parseSource(base.source![place]!)) && base[name]?.[place]) || 'SKIP',
    );
  return variables;
}

/** The project takes the place of the main source. Its own files change with every edit, so their checksums are not checked. */
export function projectSources(base: Variables, names: string[], has: (file: string) => boolean): Sources {
  const sources = (base.source ?? []).map(parseSource);
  const own = mainSource(sources, has);
  // makepkg takes a signature to be for the file of its name, which may be compressed since.
  const signs = ({ name }: Source): boolean =>
    SIGNATURE.test(name) && [own?.name, own?.name.replace(/\.\w+$/, '')].includes(name.replace(SIGNATURE, ''));
  const isOwn = (source: Source): boolean =>
    own !== undefined && ([source.url, source.url.replace(SIGNATURE, '')].includes(own.url) || signs(source));
  const kept = sources.flatMap((source, place) => (isOwn(source) ? [] : [place]));
  const variables = listWith(base, kept, ({ remote }) => remote);
  if (!own) return { variables, folders: [] };

  // A forge names the folder in its archives after the repository.
  const repository = /\/([^/]+)(\/-)?\/archive\//.exec(own.url)?.[1];
  const stems = [base.pkgbase![0]!, ...names, ...(repository ? [repository] : [])];
  const guesses = [
    ...[own.name, basename(own.url)].map((name) => name.replace(ARCHIVE, '')),
    ...stems.flatMap((stem) => [`${stem}-${base.pkgver![0]}`, stem]),
    ...(repository ? [`${repository}-${basename(own.url).replace(ARCHIVE, '')}`] : []),
  ];
  const taken = kept.map((place) => sources[place]!.name);
  const usable = guesses.filter((name) => /^\w[^/]*$/.test(name) && !taken.includes(name));
  const first = own.checkout ? usable[0] : (usable.find((name) => /^\D.*-\d/.test(name)) ?? usable[0]);
  return { variables, folders: first ? [first, ...sortedSet(usable).filter((name) => name !== first)] : [] };
}
