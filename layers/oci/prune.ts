/** Frees space in a layout that serves as a cache. Images that are not the cache's stay whole. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { isDigest, type Digest } from '../../store/digest.ts';
import { hasCode } from '../../store/error.ts';
import { listFolder, lstat } from '../../store/files.ts';
import { descriptorsIn, parseDocument, unavailable, type Descriptor } from './image.ts';
import { TAG_ANNOTATION, type LayoutImages } from './layout.ts';
import { isCacheTag } from './remote-cache.ts';

/** A younger file that no image names may belong to a push that is under way. */
const GRACE_MS = 3_600_000;

export interface PruneOptions {
  /** Drops the entries that no push has wanted since this time. */
  cutoff?: number;
  /** Also drops entries, least recently wanted first, until the blobs fit. */
  maxBytes?: number;
  dryRun?: boolean;
}

export interface Pruned {
  /** The tags of the entries. */
  dropped: string[];
  freedBytes: number;
  keptBytes: number;
}

interface Image {
  entry: Descriptor;
  tag?: string;
  blobs: Digest[];
  sound: boolean;
}

/** Every digest that a manifest or an index spells counts, so that a kind of image that is unknown here is safe. */
async function blobsOf(images: LayoutImages, digest: Digest, seen = new Set<Digest>()): Promise<Digest[]> {
  if (seen.has(digest)) return [];
  seen.add(digest);
  const document = parseDocument((await images.manifest(digest))!, `the manifest ${digest}`);
  const blobs = [digest, ...((JSON.stringify(document).match(/sha256:[0-9a-f]{64}/g) ?? []) as Digest[])];
  for (const inner of descriptorsIn(document.manifests ?? [], 'an index'))
    if (lstat(images.blobPath(inner.digest))) blobs.push(...(await blobsOf(images, inner.digest, seen)));
  return blobs;
}

/** Nothing may be deleted while it is unknown what someone else's image needs. */
async function readImage(images: LayoutImages, entry: Descriptor): Promise<Image> {
  const tag = entry.annotations?.[TAG_ANNOTATION];
  try {
    const blobs = await blobsOf(images, entry.digest);
    return { entry, tag, blobs, sound: blobs.every((digest) => lstat(images.blobPath(digest))) };
  } catch (error) {
    if (!isCacheTag(tag) || !hasCode(error, 'remote-damaged')) throw error;
    return { entry, tag, blobs: [entry.digest], sound: false };
  }
}

/** The blobs, and the temporary files of pushes, by their paths. */
function filesOf({ folder }: LayoutImages): Map<string, fs.Stats> {
  const blobs = join(folder, 'blobs/sha256');
  if ([blobs, dirname(blobs)].some((path) => lstat(path)?.isSymbolicLink()))
    throw unavailable('its blobs are behind a symlink, where another layout may use them', 'Prune it by hand.');
  const paths = [
    ...listFolder(blobs).flatMap((name) => (isDigest(`sha256:${name}`) ? [join(blobs, name)] : [])),
    ...listFolder(folder).flatMap((name) => (/^\.mplayer-\w+\.tmp$/.test(name) ? [join(folder, name)] : [])),
  ];
  return new Map(paths.flatMap((path) => [lstat(path)].flatMap((stats) => (stats?.isFile() ? [[path, stats]] : []))));
}

async function prune(images: LayoutImages, { cutoff = 0, maxBytes = Infinity, dryRun }: PruneOptions): Promise<Pruned> {
  const files = filesOf(images);
  const all: Image[] = [];
  for (const entry of await images.entries()) all.push(await readImage(images, entry));
  const pathsOf = (...some: Image[]): string[] => some.flatMap(({ blobs }) => blobs.map((one) => images.blobPath(one)));
  const total = (paths: Iterable<string>): number =>
    [...new Set(paths)].reduce((sum, path) => sum + (files.get(path)?.size ?? 0), 0);
  const wantedAt = ({ entry }: Image): number => files.get(images.blobPath(entry.digest))?.mtimeMs ?? 0;

  const kept = new Set(pathsOf(...all.filter(({ tag }) => !isCacheTag(tag))));
  const dropped = new Set<Image>();
  let [keptBytes, full] = [total(kept), false];
  for (const image of all.filter(({ tag }) => isCacheTag(tag)).sort((a, b) => wantedAt(b) - wantedAt(a))) {
    const added = pathsOf(image).filter((path) => !kept.has(path));
    if (!image.sound || wantedAt(image) < cutoff || (full ||= keptBytes + total(added) > maxBytes)) dropped.add(image);
    else {
      keptBytes += total(added);
      for (const path of added) kept.add(path);
    }
  }

  const named = new Set(pathsOf(...dropped));
  const garbage = [...files]
    .filter(([path, { mtimeMs }]) => !kept.has(path) && (named.has(path) || mtimeMs < Date.now() - GRACE_MS))
    .map(([path]) => path);
  if (!dryRun) {
    const list = (): Promise<void> => images.list(all.filter((image) => !dropped.has(image)).map(({ entry }) => entry));
    const remove = (): void => garbage.forEach((path) => fs.rmSync(path, { force: true }));
    // The index goes first, so that it never names what is gone, unless the disk has no room for it yet.
    if (dropped.size > 0)
      await list().catch((error: unknown) => {
        if (!hasCode(error, 'ENOSPC', 'EDQUOT')) throw error;
        remove();
        return list();
      });
    remove();
  }
  const freedBytes = total(garbage);
  return { dropped: [...dropped].map(({ tag }) => tag!), freedBytes, keptBytes: total(files.keys()) - freedBytes };
}

/** Drops old and damaged entries, and deletes the blobs that no image needs any more. Pushes may go on meanwhile. */
export async function pruneLayout(images: LayoutImages, options: PruneOptions = {}): Promise<Pruned> {
  if (!images.exists()) return { dropped: [], freedBytes: 0, keptBytes: 0 };
  return options.dryRun ? prune(images, options) : images.locked(() => prune(images, options));
}
