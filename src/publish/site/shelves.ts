/** Which shelf of a site a triplet's packages go on. */
import { architectureNamed } from '../../architecture.ts';
import {
  USUAL_CHANNEL,
  type Named,
  type RepositoryFormat,
  type Shelf,
  type ShelfLayout,
} from '../../contracts/repository.ts';
import { ecosystemOf } from '../../ecosystems/index.ts';
import { sortedSet } from '../../text/words.ts';
import type { Triplet } from '../../triplet.ts';
import { type ShelfRecord, type SiteRecord } from './record.ts';

export interface OpenShelf extends Shelf {
  format: RepositoryFormat;
  layout: ShelfLayout;
  /** Nothing for a new one. */
  before?: ShelfRecord;
}

/** A shelf may have packages of an architecture that mplayer cannot build for. */
export function tripletOf({ triplet }: ShelfRecord): Triplet {
  const [type, release, architecture] = triplet.split(' ') as [string, string, string];
  return { type, release, architecture };
}

/** A package's own architecture counts, if it has one. */
export function clientsOf({ type, release, architecture }: Triplet, identity: Named): Triplet {
  const isForAll = identity.kind === 'source' || /^(all|noarch|any)$/.test(identity.architecture);
  const own = architectureNamed(identity.architecture) ?? identity.architecture;
  return { type, release, architecture: isForAll ? architecture : own };
}

/** `more` are the architectures that it is to serve besides the triplet's and its own so far. */
export async function openShelf(
  site: Pick<SiteRecord, 'name' | 'shelves'>,
  channel: string,
  triplet: Triplet,
  more: string[] = [],
): Promise<OpenShelf> {
  const format = await ecosystemOf(triplet.type).repository();
  const id = channel === USUAL_CHANNEL ? site.name : `${site.name}-${channel}`;
  const named = { origin: site.name, id, channel, triplet };
  const before = site.shelves[format.onSite({ ...named, architectures: [] }).folder];
  const shelf = {
    ...named,
    architectures: sortedSet([triplet.architecture, ...more, ...(before?.architectures ?? [])]),
  };
  return { ...shelf, format, layout: format.onSite(shelf), before };
}
