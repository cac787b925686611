/** Writes a repository's indexes, for a site and for --repo. It reads only the packages that the last ones lack. */
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import pLimit from 'p-limit';
import { digestOf, digestOfFile, type Digest } from '../../store/digest.ts';
import { lstat } from '../../store/files.ts';
import type { Entries, Identity, Index, Layout, Listed, RepositoryFormat } from '../contracts/repository.ts';
import type { Listing, Signature, Spans, Workshop, Written } from '../contracts/repository.ts';
import { formerPlaces, planOf, writeIndex, type Plan } from './index-file.ts';

export interface Indexing {
  format: RepositoryFormat;
  layout: Layout;
  workshop: Workshop;
  /** Where a file of the repository is now, a new package included. */
  find(path: string): string;
  /** The folder that gets the new files. An index that stays as it is does not come there. */
  into: string;
  /** Of packages that have been read already, by their paths. */
  identities: Map<string, Identity>;
  sign?(signature: Signature): Promise<Buffer>;
}

export interface Indexed {
  spans: Listing['spans'];
  /** Those that no index had before, and that one has now. */
  offered: Listed[];
  /** The files that are named by their content. */
  lasting: Record<string, Digest>;
  /** The others, in the order in which they are to take their places. */
  switched: Record<string, Digest>;
}

/** Indexes with one content. */
interface Renewal extends Plan {
  indexes: Index[];
  /** The last one, if its file is whole. */
  old?: Spans;
}

const idOf = ({ gzipped, lasting }: Index): string => gzipped ?? lasting!('');

/** Most of that time goes to other programs, and to the disk. */
export const identifyAll = <T>(items: T[], identify: (item: T) => Promise<Identity>): Promise<Identity[]> =>
  pLimit(2 * availableParallelism()).map(items, identify);

/** A path below `top`, whose folder is there. */
export function placeIn(top: string, path: string): string {
  fs.mkdirSync(dirname(join(top, path)), { recursive: true });
  return join(top, path);
}

/** An index's files with their digests, of which the first lasts longest. */
function filesOf({ plain, gzipped, lasting }: Index, sums: Written['sums']): [path: string, digest: Digest][] {
  const all = [lasting?.(sums.gzipped.sha256), gzipped, plain];
  return all.flatMap((path) => (path ? [[path, `sha256:${sums[path === plain ? 'plain' : 'gzipped'].sha256}`]] : []));
}

/** An index that is missing or damaged is made again from the packages. */
function renewalsOf({ layout, find }: Indexing, packages: Listed[], before: Listing): Renewal[] {
  const [all, former] = [layout.indexes(packages), formerPlaces(packages, before.packages)];
  const firstLike = (index: Index): Index =>
    all.find(
      (other) => other === index || (other.packages === index.packages && other.kind === index.kind && !index.plain),
    )!;
  const isThere = ([path, digest]: [string, Digest]): boolean =>
    !!lstat(find(path))?.isFile() && digestOfFile(find(path)) === digest;
  return [...new Set(all.map(firstLike))].map((first) => {
    const [indexes, known] = [all.filter((index) => firstLike(index) === first), before.spans[idOf(first)]];
    const [main, ...copies] = known ? indexes.flatMap((index) => filesOf(index, known.sums)) : [];
    const old = main && isThere(main) ? known : undefined;
    const plan = planOf(first, packages, former, old);
    return { ...plan, indexes, old, isSame: plan.isSame && copies.every(isThere) };
  });
}

async function describe(unread: Listed[], indexing: Indexing): Promise<Map<Listed, Entries>> {
  const { format, layout, workshop, find, identities } = indexing;
  const read = await identifyAll(unread, async ({ path }) => identities.get(path) ?? format.identify(find(path)));
  const entries = await format.describe(
    unread.map((one, place) => ({
      ...one,
      text: read[place]!.text,
      file: find(one.path),
      href: layout.hrefOf?.(one.path) ?? one.path,
    })),
    workshop,
  );
  return new Map(unread.map((one, place) => [one, entries[place]!]));
}

/** `entriesAt` gives those of a package that was read, by its place. */
async function renew(
  renewal: Renewal,
  entriesAt: (place: number) => Entries,
  { find, into }: Indexing,
): Promise<Spans> {
  const { indexes, old, parts, lengths, isSame } = renewal;
  if (isSame) return { ...old!, lengths };
  const first = indexes[0]!;
  const [head, tail] = [Buffer.from(first.head ?? ''), Buffer.from(first.tail ?? '')];
  const entries = parts.map((part) => (typeof part === 'number' ? entriesAt(part)[first.kind]! : part));
  for (const [place, part] of parts.entries()) if (typeof part === 'number') lengths[part] = entries[place]!.length;
  // The last one may have the new one's name, so it is found first.
  const last = old && find(filesOf(first, old.sums)[0]![0]);
  const gzipped = placeIn(into, first.gzipped ?? first.lasting!('new'));
  const sums = await writeIndex([head, ...entries, tail], {
    last,
    gzipped,
    plain: first.plain && placeIn(into, first.plain),
  });
  for (const [path] of indexes.flatMap((index) => filesOf(index, sums)))
    if (path !== first.plain && path !== first.gzipped) fs.copyFileSync(gzipped, placeIn(into, path));
  // A client refuses an index that is older than the one it has, and another machine's clock may be ahead.
  return { sums, date: Math.max(Date.now(), old?.date ?? 0), start: head.length, lengths };
}

/** Adds the files above the indexes, and the signatures. */
async function writeTops(
  { layout, into, sign }: Indexing,
  all: Written[],
  switched: Indexed['switched'],
): Promise<void> {
  function write(path: string, content: string | Buffer): void {
    fs.writeFileSync(placeIn(into, path), content);
    switched[path] = digestOf(content);
  }
  for (const [path, text] of Object.entries(layout.tops(all))) write(path, text);
  const signatures = sign ? await Promise.all(layout.signatures.map(sign)) : [];
  for (const [place, bytes] of signatures.entries()) {
    const { file, name } = layout.signatures[place]!;
    // A file and its signature change one right after the other.
    const digest = switched[file];
    delete switched[file];
    if (digest) switched[file] = digest;
    write(name, bytes);
  }
}

/** `packages` are in the order of their paths, as those of `before` are. */
export async function writeIndexes(indexing: Indexing, packages: Listed[], before: Listing): Promise<Indexed> {
  const renewals = renewalsOf(indexing, packages, before);
  const places = new Set(renewals.flatMap(({ parts }) => parts.filter((part) => typeof part === 'number')));
  const offered = [...places].map((place) => packages[place]!);
  const fresh = await describe(offered, indexing);
  const renewing = renewals.map((renewal) => renew(renewal, (place) => fresh.get(packages[place]!)!, indexing));
  // After a failure, none may still write when its folder is taken away.
  await Promise.allSettled(renewing);
  const [indexed, all]: [Indexed, Written[]] = [{ spans: {}, offered, lasting: {}, switched: {} }, []];
  for (const [place, spans] of (await Promise.all(renewing)).entries()) {
    const { indexes } = renewals[place]!;
    indexed.spans[idOf(indexes[0]!)] = spans;
    for (const index of indexes) {
      all.push({ ...index, sums: spans.sums, date: spans.date });
      for (const [path, digest] of filesOf(index, spans.sums))
        indexed[path === index.plain || path === index.gzipped ? 'switched' : 'lasting'][path] = digest;
    }
  }
  await writeTops(indexing, all, indexed.switched);
  return indexed;
}
