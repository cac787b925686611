import { join } from 'node:path';
import { tryClaim } from './claim.ts';
import { diskUsage } from './disk-usage.ts';
import { readGraph, type Graph } from './graph.ts';
import { needIds } from './ids.ts';
import { surveyLeases } from './lease.ts';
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

function deleteDeadRows(store: Store, droppedRefs: Map<string, RefRecord>, dryRun: boolean): ResultRecord[] {
  const { index } = store;
  const graph = readGraph(store);
  // A build may have used a ref while the disk was being measured.
  for (const [name, ref] of droppedRefs) if (graph.refs.get(name)?.usedAt !== ref.usedAt) droppedRefs.delete(name);
  const live = liveIds(graph, droppedRefs);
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

/** Deletes the paths that `choose` picks. They leave the store inside a transaction, so no writer can adopt one meanwhile. */
async function sweepChosen(store: Store, choose: () => string[]): Promise<void> {
  await removeTree(...store.transaction(() => choose().map((path) => store.discard(path))));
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
  // Leftovers go first: on a full disk, the index needs room before it can drop a row.
  if (!options.dryRun) await sweepChosen(store, () => surveyLeases(store.layout).dead);
  const removed = store.transaction(() => deleteDeadRows(store, planned.droppedRefs, options.dryRun ?? false));
  if (!options.dryRun) await sweep(store);
  return { ...planned, removed };
}
