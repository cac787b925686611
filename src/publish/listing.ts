/** What a repository's folder remembers of its packages. Anyone may have edited that. */
import { isDigest, type Digest } from '../../store/digest.ts';
import type { Listed, Listing, Named, Spans } from '../contracts/repository.ts';

export const NO_LISTING: Listing<never> = { packages: [], spans: {} };

export function listedAs(one: Named, path: string, digest: Digest, size: number): Listed {
  const { name, version, architecture, kind, source } = one;
  return { name, version, architecture, kind, source, path, digest, size };
}

export const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** It leads nowhere but down from the folder. */
export const isInside = (path: unknown): path is string =>
  typeof path === 'string' && !/\/\.{0,2}\/|\0/.test(`/${path}/`);

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;

const isListed = (one: Partial<Listed> | null): boolean =>
  [one?.name, one?.version, one?.architecture, one?.source, one?.digest].every((text) => typeof text === 'string') &&
  isInside(one!.path);

const isSpans = (spans: Partial<Spans> | null): boolean =>
  [spans?.sums?.plain, spans?.sums?.gzipped].every((sum) => isDigest(`sha256:${sum?.sha256}`) && isCount(sum!.size)) &&
  [spans!.start, spans!.date].every(isCount) &&
  Array.isArray(spans!.lengths) &&
  spans!.lengths.every(isCount);

export function isListing(value: unknown): value is Listing {
  if (!isTable(value) || !Array.isArray(value.packages) || !isTable(value.spans)) return false;
  return value.packages.every(isListed) && (Object.values(value.spans) as Spans[]).every(isSpans);
}
