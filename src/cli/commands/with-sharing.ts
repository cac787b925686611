/** The way into remote caches for a command. Without any, it loads nothing. */
import { needIds } from '../../../store/ids.ts';
import type { Session } from '../../engine/session.ts';
import { HAS_OFFERS } from '../../sharing/offers.ts';
import type { Caches } from '../../sharing/sharing.ts';
import type { Context } from '../syntax/command.ts';

const NO_CACHES: Caches = { from: [], to: [], standing: true };

async function cachesOf({ args, config }: Context): Promise<Caches | undefined> {
  const named = { from: args.values('cache-from'), to: args.values('cache-to'), offline: args.flag('offline') };
  if (config.remoteCache === undefined && named.from.length + named.to.length === 0) return undefined;
  return (await import('../../sharing/sharing.ts')).chooseCaches(named, config);
}

/** The caches' folders, which are no part of a project's source. */
export async function cacheFolders(context: Context): Promise<string[]> {
  const caches = await cachesOf(context);
  if (!caches || ![...caches.from, ...caches.to].some(({ kind }) => kind === 'layout')) return [];
  return (await import('../../sharing/cache-folders.ts')).layoutsAmong(caches);
}

/** `known` contacts no cache, and goes by what they offered before. */
export type Pulls = 'none' | 'known' | 'lazy' | 'eager';

/** Opens the session with its remote caches, and waits for the pushes at the end, after a failure too. */
export async function withSharing<T>(
  context: Context,
  pulls: Pulls,
  use: (session: Session) => Promise<T>,
): Promise<T> {
  const lazy = pulls === 'lazy' || pulls === 'known';
  const named = pulls === 'lazy' || pulls === 'eager' ? await cachesOf(context) : undefined;
  const session = await context.session();
  const caches = named ?? (lazy && session.store.memo(HAS_OFFERS) ? NO_CACHES : undefined);
  if (!caches) return use(session);
  if (named) needIds();
  const remote = (await import('../../sharing/sharing.ts')).openSharing(session, caches, lazy);
  try {
    return await use({ ...session, remote });
  } finally {
    await remote.finish();
  }
}
