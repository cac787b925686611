/** What the store holds, as a person thinks of it. */
import type { Digest, Key } from '../../store/digest.ts';
import type { ResultRecord } from '../../store/records.ts';
import type { Store } from '../../store/store.ts';
import { baseRef, importRef, type BaseRef, type ProjectRef } from './refs.ts';

export interface LayerSummary {
  name: string;
  triplet: string;
  key: Key;
  digest: Digest;
  parents: Digest[];
  /** On its own: files that it shares count here, but only once in the totals. */
  bytes: number;
  /** An update has moved on from it. */
  stale: boolean;
  /** No ref holds it, so `gc` will take it. */
  unused: boolean;
  createdAt: string;
  usedAt: string;
  packages: number;
  projects: string[];
}

/** The layers of one triplet, or all, oldest first. Indexes are not layers. */
export function surveyLayers(store: Store, scope?: string): LayerSummary[] {
  const { refs, results } = store.transaction(() => ({
    refs: store.refs<Partial<ProjectRef>>(),
    results: store.results(),
  }));
  const holders = new Map<string, { usedAt: number; data: Partial<ProjectRef> }[]>();
  for (const ref of refs.values()) {
    for (const id of ref.holds) {
      if (holders.has(id)) holders.get(id)!.push(ref);
      else holders.set(id, [ref]);
    }
  }
  const currentBase = (triplet: string): Digest | undefined => {
    const imported = refs.get(importRef(triplet))?.holds[0];
    return imported
      ? results.find(({ key }) => key === imported)?.digest
      : (refs.get(baseRef(triplet))?.data as BaseRef | undefined)?.steps.find(({ role }) => role === 'base')?.digest;
  };
  const bases = new Map(
    [...new Set(results.map(({ triplet }) => triplet))].map((triplet) => [triplet, currentBase(triplet)]),
  );
  const baseDigests = new Set(results.filter(({ name }) => name === 'base').map(({ digest }) => digest));

  const isInScope = ({ key, triplet }: ResultRecord): boolean =>
    !scope || triplet === scope || !!holders.get(key)?.some(({ data }) => data.scope === scope);

  return results
    .filter((result) => result.name !== 'index' && isInScope(result))
    .sort((a, b) => a.createdAt - b.createdAt)
    .map(({ name, triplet, key, digest, parents, bytes, blobs, createdAt }) => {
      const users = holders.get(key) ?? [];
      const floor = name === 'base' ? digest : parents[0];
      const oldBase =
        floor !== undefined &&
        baseDigests.has(floor) &&
        (bases.get(triplet) ?? floor) !== floor &&
        !users.some(({ data }) => data.locked);
      const stale = oldBase || (users.length > 0 && users.every(({ data }) => data.stale?.includes(key)));
      const usedAt = users.reduce((latest, ref) => Math.max(latest, ref.usedAt), createdAt);
      const times = { createdAt: new Date(createdAt).toISOString(), usedAt: new Date(usedAt).toISOString() };
      const projects = [...new Set(users.flatMap(({ data }) => data.folder ?? []))].sort();
      const state = { stale, unused: users.length === 0, ...times };
      return {
        name,
        triplet: scope ?? triplet,
        key,
        digest,
        parents,
        bytes,
        ...state,
        packages: blobs.length,
        projects,
      };
    });
}
