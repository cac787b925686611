/** `mplayer publish PACKAGE…`: reads the files, and finds the releases that each is for. */
import { basename, dirname, resolve } from 'node:path';
import { MplayerError, usageError } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import { HOST_ARCHITECTURE } from '../../architecture.ts';
import { SBOM_ENDING } from '../../check/packages.ts';
import type { Config } from '../../config/config.ts';
import type { Ecosystem } from '../../contracts/ecosystem.ts';
import type { RepositoryFormat } from '../../contracts/repository.ts';
import {
  ECOSYSTEMS,
  distributionOf,
  ecosystemOf,
  hostTriplet,
  isKnownType,
  usualTriplets,
} from '../../ecosystems/index.ts';
import { identifyAll } from '../../publish/indexes.ts';
import type { Arrival } from '../../publish/site/admit.ts';
import { tripletOf } from '../../publish/site/shelves.ts';
import { someOf } from '../../text/words.ts';
import { parseTriplets, type Triplet } from '../../triplet.ts';
import type { Context } from '../syntax/command.ts';
import type { Asked } from './asked.ts';

interface Given {
  file: string;
  family: Ecosystem;
  format: RepositoryFormat;
}

/** The words of the command line. */
export interface Sorted {
  packages: Given[];
  /** Files that are no packages. */
  others: string[];
  /** A project's folder, and triplets. */
  rest: string[];
}

async function givenAs(file: string): Promise<Given | undefined> {
  for (const family of ECOSYSTEMS) {
    const format = await family.repository();
    if (format.ending.test(file)) return { file, family, format };
  }
  return undefined;
}

export async function sortWords(words: string[]): Promise<Sorted> {
  const sorted: Sorted = { packages: [], others: [], rest: [] };
  for (const word of new Set(words.filter((one) => !stat(one)?.isDirectory()))) {
    const [given, isFile] = [await givenAs(word), stat(word)?.isFile()];
    if (given && !isFile)
      throw new MplayerError('no-package', `${resolve(word)} does not exist`, { hint: 'Check the path.', usage: true });
    if (given) sorted.packages.push(given);
    else if (isFile) sorted.others.push(word);
  }
  const files = new Set([...sorted.packages.map(({ file }) => file), ...sorted.others]);
  return { ...sorted, rest: words.filter((word) => !files.has(word)) };
}

/** As in `debian-trixie-amd64/`, `1.0-1~trixie`, `hello.fedora44-1.0` or `1.0-1.fc44`. */
export function namesRelease(file: string, { type, release }: Triplet): boolean {
  const own = release.replace(/[.+]/g, '\\$&');
  const lead = /^\d/.test(release) ? (type === 'fedora' ? 'fc' : 'el') : '';
  const before = `(?<![a-z])(${type}[-_/]?|${lead})`;
  // A word such as sid may be a part of the package's own name, which comes first.
  const place = lead
    ? file
    : `${dirname(file)}/${basename(file).replace(new RegExp(String.raw`^((?!${type})\D)*`), '')}`;
  return new RegExp(`${before}${own}(?![a-z${lead && '\\d'}])`, 'i').test(place);
}

export const startsTriplet = (word: string): boolean => isKnownType(word.toLowerCase().split(/[\s/,]/)[0]!);

export async function namedTriplets(words: string[], config: Config): Promise<Triplet[]> {
  const folder = words.find((word) => stat(word)?.isDirectory() && !startsTriplet(word));
  if (folder)
    throw usageError(`${folder} is a folder, where a triplet may stand`, 'Publish one project, or package files.');
  const triplets = parseTriplets(words);
  for (const triplet of triplets) await distributionOf(triplet, config);
  return triplets;
}

/** With no triplet named, a file may be for those of the site, else the configured ones. The likeliest come first. */
function likelyTriplets({ before, channel }: Asked, config: Config): Triplet[][] {
  const shelves = Object.values(before?.shelves ?? {}).filter(({ setUp }) => setUp);
  return [shelves.filter((shelf) => shelf.channel === channel).map(tripletOf), shelves.map(tripletOf), config.distros];
}

/** The releases that most people have, on the host's processor. */
const usualReleases = async (family: Ecosystem): Promise<Triplet[]> =>
  (await usualTriplets(Object.keys(family.distributions))).filter(
    ({ architecture }) => architecture === HOST_ARCHITECTURE,
  );

/** A release that the file's path names counts before all others of its family. */
async function tripletsFor({ file, family }: Given, named: Triplet[], likely: Triplet[][]): Promise<Triplet[]> {
  const fitting = (list: Triplet[]): Triplet[] => list.filter(({ type }) => ecosystemOf(type) === family);
  const inPath = (list: Triplet[]): Triplet[] => list.filter((triplet) => namesRelease(file, triplet));
  const first = (lists: Triplet[][]): Triplet[] | undefined => lists.find((list) => list.length > 0);
  const lists = (named.length > 0 ? [named] : likely).map(fitting);
  const usual = named.length > 0 || first(lists.map(inPath)) ? [] : await usualReleases(family);
  const found =
    first([...[...lists, usual].map(inPath), ...lists, usual.length === 1 ? usual : []]) ??
    first([named.length > 0 ? [] : fitting([hostTriplet()])]);
  if (found) return found;
  throw usageError(
    `Nothing says which release ${file} is for`,
    `Name a triplet of ${Object.keys(family.distributions).join(', ')}, or several.`,
  );
}

/** What a build delivers beside its packages. */
const COMPANION =
  /\.(cdx\.json|sig|buildinfo|changes)$|(^|\/)(Packages(\.gz)?|(In)?Release(\.gpg)?|mplayer[.-][\w.]+)$/;

export async function readPackages(
  { config, emit }: Context,
  { packages, others }: Sorted,
  named: Triplet[],
  asked: Asked,
): Promise<Arrival[]> {
  const likely = likelyTriplets(asked, config);
  const identities = await identifyAll(packages, ({ file, format }) => format.identify(file));
  const [arrivals, taken] = [[] as Arrival[], new Set<string>()];
  for (const [place, given] of packages.entries()) {
    const [{ file }, identity] = [given, identities[place]!];
    const sbom = stat(file + SBOM_ENDING)?.isFile() ? file + SBOM_ENDING : undefined;
    for (const triplet of await tripletsFor(given, named, likely)) arrivals.push({ file, identity, triplet, sbom });
    for (const { name } of identity.parts ?? []) taken.add(resolve(dirname(file), name));
    if (sbom) taken.add(resolve(sbom));
  }
  const left = others.filter((file) => !taken.has(resolve(file)));
  const unknown = left.find((file) => !COMPANION.test(file));
  if (unknown) throw usageError(`${unknown} is no package`, 'Name .deb, .dsc, .rpm or Arch package files.');
  if (left.length > 0) emit({ type: 'notice', text: `a site has no place for ${someOf(left)}` });
  return arrivals;
}
