import { join } from 'node:path';
import { surveyLeases, type LeaseSurvey } from './lease.ts';
import type { RefRecord } from './records.ts';
import type { Store } from './store.ts';

/** The store at one moment: what there is, and what keeps what alive. */
export interface Graph {
  refs: Map<string, RefRecord>;
  leases: LeaseSurvey;
  /** From a key or a digest to those that it needs. */
  edges: Map<string, string[]>;
  /** From each tree, blob and workspace on disk to its id. */
  files: Map<string, string>;
}

export function readGraph(store: Store): Graph {
  const { index, layout } = store;
  return store.transaction(() => {
    const edges = new Map<string, string[]>();
    for (const { key, value } of index.results.getRange()) {
      edges.set(key, [value.digest, ...value.blobs, ...(value.log ? [value.log] : [])]);
    }
    for (const { key, value } of index.trees.getRange()) edges.set(key, [value.manifest]);
    const files = new Map<string, string>();
    for (const folder of [layout.trees, layout.blobs, layout.workspaces]) {
      for (const name of layout.list(folder)) files.set(join(folder, name), `sha256:${name}`);
    }
    return { refs: store.refs(), leases: surveyLeases(layout), edges, files };
  });
}
