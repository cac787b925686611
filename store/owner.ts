/** A user's store has its owners in their subordinate ids, so it gives the right layers to no one else. */
import fs from 'node:fs';
import { MplayerError } from './error.ts';
import { readTextIfPresent, stat } from './files.ts';
import { ROOTLESS, idRanges } from './ids.ts';
import type { Layout } from './layout.ts';

/** The lengths are left out: a range may grow. */
function ownIds(): string {
  const starts = (kind: 'uid' | 'gid'): string[] => idRanges(kind).map(([from, to]) => `${kind} ${from} ${to}\n`);
  return [...starts('uid'), ...starts('gid')].join('');
}

export function recordOwner(layout: Layout): void {
  if (ROOTLESS) fs.writeFileSync(layout.ids, ownIds(), { flush: true });
}

function notYours(layout: Layout, why: string, hint: string): MplayerError {
  return new MplayerError('store-owner', `The store ${layout.root} ${why}`, { hint: `Nothing was changed. ${hint}` });
}

const ELSEWHERE = 'or choose another place with --cache-path or cache_path:.';

/** It comes first, because another's store cannot be read. */
export function refuseOthersFolder(layout: Layout): void {
  const owner = ROOTLESS ? stat(layout.root)?.uid : undefined;
  if (owner !== undefined && owner !== process.geteuid!())
    throw notYours(layout, 'belongs to root or to another user', `Use sudo for root's store, ${ELSEWHERE}`);
}

export function refuseOthersIds(layout: Layout): void {
  const recorded = stat(layout.ids)?.isFile() ? readTextIfPresent(layout.ids) : undefined;
  if (!ROOTLESS) {
    if (recorded) throw notYours(layout, "is an ordinary user's", `Run mplayer as that user, ${ELSEWHERE}`);
  } else if (!recorded) {
    throw notYours(layout, 'has no record of your ids, so root may have made it', `Delete it, ${ELSEWHERE}`);
  } else if (process.geteuid!() === 0 && recorded !== ownIds()) {
    const [uid, gid] = ['uid', 'gid'].map((kind) => new RegExp(`^${kind} 1 (\\d+)`, 'm').exec(recorded)?.[1]);
    throw notYours(
      layout,
      `was made with other subordinate ids, which started at ${uid} in /etc/subuid and at ${gid} in /etc/subgid`,
      `Restore those, delete the store with sudo, ${ELSEWHERE}`,
    );
  }
}
