/** The remote caches of one run. */
import fs from 'node:fs';
import { LayoutImages, isLayout, isVacant } from '../../layers/oci/layout.ts';
import type { PruneOptions, Pruned } from '../../layers/oci/prune.ts';
import { parseReference, type Reference } from '../../layers/oci/reference.ts';
import { usageError, expectedError } from '../../store/error.ts';
import { ifPresent } from '../../store/files.ts';
import type { Config } from '../config/config.ts';
import type { RemoteLayers, Session } from '../engine/session.ts';
import { handOver } from '../publish/folder.ts';
import { count } from '../text/words.ts';
import { Puller } from './puller.ts';
import { Pusher } from './pusher.ts';
import { Remote } from './remote.ts';

export interface Caches {
  from: Reference[];
  to: Reference[];
  /** The destination is the configuration's, and was not asked for in this run. */
  standing: boolean;
}

/** The values of --cache-from and --cache-to. */
export interface NamedCaches {
  from: string[];
  to: string[];
  offline: boolean;
}

export interface Sharing extends RemoteLayers {
  /** Waits for the pushes. */
  finish(): Promise<void>;
}

export function cacheAt(text: string, where: string): Reference {
  const reference = parseReference(text, where);
  if (reference.tag === undefined) return reference;
  throw usageError(`${where}: a cache has a tag for each layer, so it cannot be given one`, `Write ${reference.name}.`);
}

/** Each option replaces its half of `remote_cache:`. */
export function chooseCaches(given: NamedCaches, { remoteCache }: Config): Caches {
  const [, text, readOnly] = /^(.+?)(\s+read-only)?$/s.exec(remoteCache ?? '') ?? [];
  const configured = text ? [cacheAt(text, 'remote_cache')] : [];
  const named = (half: 'from' | 'to', otherwise: Reference[]): Reference[] => {
    const texts = given[half];
    const all = texts.length > 0 ? texts.map((one) => cacheAt(one, `--cache-${half}`)) : otherwise;
    return all.filter(({ kind }) => kind === 'layout' || !given.offline);
  };
  return {
    from: named('from', configured),
    to: named('to', readOnly ? [] : configured),
    standing: given.to.length === 0,
  };
}

export function openSharing(session: Session, { from, to, standing }: Caches, lazy: boolean): Sharing {
  const remotes = new Map<string, Remote>();
  // A cache that is both read and written ends up as one that pushes.
  for (const one of [...from, ...to]) remotes.set(one.name, new Remote(one, session, to.includes(one)));
  const remotesOf = (references: Reference[]): Remote[] => [
    ...new Set(references.map(({ name }) => remotes.get(name)!)),
  ];
  const puller = new Puller(session.store, remotesOf(from), lazy);
  const pushers = remotesOf(to).map((remote) => new Pusher(session, remote, !standing));
  /** By key: whether it would have been pushed. A standing cache gets nothing from a build that has made nothing. */
  const withheld = new Map<string, boolean>();
  return {
    pushes: pushers.length > 0,
    findLayer: (asker, recipe, pinned) => puller.findLayer(asker, recipe, pinned),
    findMemo: (key) => puller.findMemo(key),
    bring: (asker, layers) => puller.bring(asker, layers),
    sendLayer(asker, layer, how) {
      for (const pusher of pushers) pusher.addLayer(layer, () => puller.bring(asker, [layer]).then(() => true), how);
    },
    withhold: ({ key }, made) => void withheld.set(key, withheld.get(key) || made || !standing),
    sendMemo(key, value) {
      for (const pusher of pushers) pusher.addMemo(key, value);
    },
    async finish() {
      const ends = pushers.map((pusher) => pusher.finish());
      await Promise.allSettled(ends);
      await Promise.all(ends);
      const kept = [...withheld.values()].filter(Boolean).length;
      if (kept === 0) return;
      session.emit({
        type: 'notice',
        text: `kept ${count(kept, 'layer')} out of remote caches, since downloads in or below them needed your credentials. \`push_private_downloads: yes\` in the configuration pushes them too`,
      });
    },
  };
}

/**
 * CI systems want a cache's folder inside the project, where it must not count as source. Only a layout is such a
 * folder, or a place where this run will make one: a mistyped name must not take the project's files out of its build.
 */
export function layoutsAmong({ from, to }: Caches): string[] {
  return [...from, ...to].flatMap((cache) =>
    cache.kind === 'layout' && (isLayout(cache.folder) || (to.includes(cache) && isVacant(cache.folder)))
      ? [ifPresent(() => fs.realpathSync(cache.folder)) ?? cache.folder]
      : [],
  );
}

export async function pruneCache(text: string, where: string, options: PruneOptions): Promise<Pruned> {
  const cache = cacheAt(text, where);
  if (cache.kind !== 'layout')
    throw usageError(`${where}: only an oci: folder can be pruned`, 'For a registry, use its own clean-up rules.');
  const { pruneLayout } = await import('../../layers/oci/prune.ts');
  try {
    return await pruneLayout(new LayoutImages(cache.folder, handOver), options);
  } catch (thrown) {
    const error = expectedError(thrown);
    throw error ? Object.assign(error, { message: `Cannot prune ${cache.name}: ${error.message}` }) : thrown;
  }
}
