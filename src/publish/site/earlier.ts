/** What a site's users have now, for the trial of an upgrade. */
import { join } from 'node:path';
import { USUAL_CHANNEL } from '../../contracts/repository.ts';
import { isThere, type Arrival } from './admit.ts';
import { Catalogue } from './catalogue.ts';
import { readCatalogue, type Published, type SiteRecord } from './record.ts';
import { clientsOf, openShelf } from './shelves.ts';

/** The highest other release of these packages' project, for their triplet. */
function releaseBefore(catalogue: Catalogue, arrivals: Arrival[]): Published[] {
  const { triplet } = arrivals[0]!;
  const isRelated = (one: Published): boolean =>
    one.kind === 'binary' &&
    clientsOf(triplet, one).architecture === triplet.architecture &&
    arrivals.every(({ identity }) => identity.version !== one.version) &&
    arrivals.some(({ identity }) => identity.name === one.name || identity.source === one.source);
  const related = catalogue.newestFirst(catalogue.packages.filter(isRelated));
  return related.filter(({ version }) => version === related[0]!.version);
}

/**
 * `arrivals` are one triplet's. Returns the files that they are to upgrade, or nothing when the channel has them all
 * already. A channel's first version follows the usual channel's last.
 */
export async function earlierOn(
  folder: string,
  site: SiteRecord,
  channel: string,
  arrivals: Arrival[],
): Promise<string[] | undefined> {
  for (const one of new Set([channel, USUAL_CHANNEL])) {
    const { before, format, layout } = await openShelf(site, one, arrivals[0]!.triplet);
    const catalogue = new Catalogue(format.compare, before && readCatalogue(folder, before.catalogue));
    const isNew = (arrival: Arrival): boolean => !isThere(catalogue, arrival, layout.title);
    if (one === channel && arrivals.filter(isNew).length === 0) return undefined;
    const release = releaseBefore(catalogue, arrivals);
    if (release.length > 0) return release.map(({ path }) => join(folder, path));
  }
  return [];
}
