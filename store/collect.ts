import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { tryClaim } from './claim.ts';
import { diskUsage } from './disk-usage.ts';
import { ifRoom } from './error.ts';
import { readGraph, type Graph } from './graph.ts';
import { needIds } from './ids.ts';
import { newLeasePath, surveyLeases } from './lease.ts';
import { mark } from './mark.ts';
import type { RefRecord, ResultRecord } from './records.ts';
import { removeTree } from './remove.ts';
import type { Store } from './store.ts';

export interface CollectOptions {
  dryRun?: boolean;
  /** Chooses refs to drop. */
  drop?: (name: string, ref: RefRecord) => boolean;
  /** Also drops refs, least recently used first, until the store fits. */
  maxBytes?: number;
  /** Chooses refs that are never dropped for size. */
  spare?: (name: string, ref: RefRecord) => boolean;
}

export interface Collection {
  removed: ResultRecord[];
  droppedRefs: Map<string, RefRecord>;
  freedBytes: number;
  keptBytes: number;
  /** The files are gone, but the disk is still too full for the index to drop their rows. */
  rowsLeft?: true;
}

function liveIds(graph: Graph, dropped: ReadonlyMap<string, unknown> = new Map()): Set<string> {
  const live = new Set<string>();
  mark(live, graph.leases.held, graph.edges);
  for (const [name, ref] of graph.refs) if (!dropped.has(name)) mark(live, ref.holds, graph.edges);
  return live;
}

/** Chooses the refs to drop and measures the outcome, with one pass over the disk from the newest ref to the oldest. */
async function plan(store: Store, options: CollectOptions): Promise<Omit<Collection, 'removed'>> {
  const graph = readGraph(store);
  const droppedRefs = new Map([...graph.refs].filter(([name, ref]) => options.drop?.(name, ref)));
  const ranked = [...graph.refs]
    .filter(([name]) => !droppedRefs.has(name))
    .map(([name, ref]) => ({ name, ref, spared: options.spare?.(name, ref) ?? false }))
    .sort((a, b) => Number(b.spared) - Number(a.spared) || b.ref.usedAt - a.ref.usedAt);

  const pathsOf = new Map<string, string[]>();
  for (const [path, id] of graph.files) pathsOf.set(id, [...(pathsOf.get(id) ?? []), path]);
  const seen = new Set<string>();
  const newPaths = (roots: string[]): string[] => mark(seen, roots, graph.edges).flatMap((id) => pathsOf.get(id) ?? []);
  const fixed = [store.layout.index, ...newPaths(graph.leases.held)];
  const shares = ranked.map((row) => ({ ...row, paths: newPaths(row.ref.holds) }));
  const garbage = [...newPaths([...pathsOf.keys()]), ...graph.leases.dead];

  const sizes = await diskUsage([...fixed, ...shares.flatMap((share) => share.paths), ...garbage]);
  const total = (paths: string[]): number => paths.reduce((sum, path) => sum + (sizes.get(path) ?? 0), 0);
  let keptBytes = total(fixed);
  let freedBytes = total(garbage);
  let full = false;
  for (const { name, ref, spared, paths } of shares) {
    full ||= !spared && keptBytes + total(paths) > (options.maxBytes ?? Infinity);
    if (full) droppedRefs.set(name, ref);
    if (full) freedBytes += total(paths);
    else keptBytes += total(paths);
  }
  return { droppedRefs, freedBytes, keptBytes };
}

/** A build may have used a ref while the disk was being measured, which is then dropped no more. */
function stillLive(graph: Graph, droppedRefs: Map<string, RefRecord>): Set<string> {
  for (const [name, ref] of droppedRefs) if (graph.refs.get(name)?.usedAt !== ref.usedAt) droppedRefs.delete(name);
  return liveIds(graph, droppedRefs);
}

function deleteDeadRows(store: Store, droppedRefs: Map<string, RefRecord>, dryRun: boolean): ResultRecord[] {
  const { index } = store;
  const live = stillLive(readGraph(store), droppedRefs);
  const removed = [...index.results.getRange()].map((row) => row.value).filter((result) => !live.has(result.key));
  if (dryRun) return removed;
  for (const name of droppedRefs.keys()) index.refs.removeSync(name);
  for (const table of [index.results, index.recipes, index.memos]) {
    for (const key of [...table.getKeys()]) if (!live.has(key)) table.removeSync(key);
  }
  for (const digest of [...index.trees.getKeys()]) if (!live.has(digest)) index.trees.removeSync(digest);
  return removed;
}

/** What is on disk, and neither named by the index nor held by a ref or a lease. */
export function findOrphans(store: Store): string[] {
  return store.transaction(() => {
    const graph = readGraph(store);
    const named = liveIds(graph);
    mark(named, graph.edges.keys(), graph.edges);
    return [...[...graph.files].filter(([, id]) => !named.has(id)).map(([path]) => path), ...graph.leases.dead];
  });
}

/**
 * Deletes the files that `choose` picks, and dead leases, with no new block or inode. They leave the store inside a
 * transaction, so no writer can adopt one meanwhile: a folder becomes a dead lease, so that none is left half deleted.
 */
async function sweepChosen(store: Store, choose: () => string[]): Promise<void> {
  const { layout } = store;
  const deadLeases = (): string[] => store.transaction(() => surveyLeases(layout).dead);
  // The folder of the leases may have no room for all the names at once.
  for (let isDone = false; !isDone; await removeTree(...deadLeases())) {
    isDone = store.transaction(() => {
      const paths = choose().filter((path) => dirname(path) !== layout.leases);
      const manifests = new Set(store.results().map(({ manifest }) => layout.blob(manifest)));
      // A tree is of no use without its manifest, and so goes before it.
      const rank = (path: string): number => (manifests.has(path) ? 2 : dirname(path) === layout.blobs ? 0 : 1);
      for (const [place, path] of paths.sort((a, b) => rank(a) - rank(b)).entries()) {
        const move = (): true => (fs.renameSync(path, newLeasePath(layout)), true);
        if (!fs.lstatSync(path).isDirectory()) fs.unlinkSync(path);
        else if (!(place === 0 ? move() : ifRoom(move))) return false;
      }
      return true;
    });
  }
}

export async function sweep(store: Store): Promise<void> {
  await sweepChosen(store, () => findOrphans(store));
  for (const name of store.layout.list(store.layout.claims)) {
    const release = tryClaim(join(store.layout.claims, name));
    if (typeof release === 'function') release();
  }
}

/** Frees what no ref or lease holds: mark, delete the rows, commit, then sweep. */
export async function collect(store: Store, options: CollectOptions = {}): Promise<Collection> {
  needIds();
  const planned = await plan(store, options);
  const deleteRows = (dryRun: boolean): ResultRecord[] =>
    store.transaction(() => deleteDeadRows(store, planned.droppedRefs, dryRun));
  if (options.dryRun) return { ...planned, removed: deleteRows(true) };
  let removed = ifRoom(() => deleteRows(false));
  if (!removed) {
    // The index needs room to drop a row, so the files go first. A row whose tree is gone is only a miss.
    await sweepChosen(store, () => {
      const graph = readGraph(store);
      const live = stillLive(graph, planned.droppedRefs);
      return [...graph.files].filter(([, id]) => !live.has(id)).map(([path]) => path);
    });
    removed = ifRoom(() => deleteRows(false));
  }
  await sweep(store);
  return removed ? { ...planned, removed } : { ...planned, removed: deleteRows(true), rowsLeft: true };
}
