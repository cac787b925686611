/**
 * One change of a site. Under the folder's lock, each shelf that it touches is staged, and tried by a real client. Then
 * the files that no client knows yet take their places, and last, together, those that clients start from.
 */
import type { Digest } from '../../../store/digest.ts';
import { MplayerError, usageError } from '../../../store/error.ts';
import { lstat } from '../../../store/files.ts';
import type { Workshop } from '../../contracts/repository.ts';
import { armouredKeys } from '../../ecosystems/keyrings.ts';
import type { Steps } from '../../engine/steps.ts';
import type { Emit } from '../../events.ts';
import { SITE_RECORD } from '../../project/repository-record.ts';
import type { Root } from '../../roots/root.ts';
import { tripletName, type Triplet } from '../../triplet.ts';
import { OutputFolder, type Writer } from '../folder.ts';
import type { Arrival } from './admit.ts';
import type { Removal } from './catalogue.ts';
import { chooseKeys, trusted, type Wish } from './keys.ts';
import { PAGE, PUBLIC_KEYS, commandsFor, pageOf, titleOf, type Shown } from './page.ts';
import { FORMAT, cataloguePath, readSiteRecord, type Published, type SiteRecord } from './record.ts';
import { restock, type Restocked, type Restocking } from './restock.ts';
import { setUpName } from './set-up.ts';
import { settingsOf, type Wishes } from './settings.ts';
import { clientsOf, openShelf, tripletOf, type OpenShelf } from './shelves.ts';
import { Staging } from './staging.ts';

export interface Publishing extends Wishes, Wish {
  folder: string;
  arrivals: Arrival[];
  removals: Removal[];
  /** The removals are for these alone, if there are any. */
  only: Triplet[];
  /** How long a file stays after the last index that named it. */
  graceMs: number;
  tries: boolean;
  signal: AbortSignal;
  emit: Emit;
  /** Lends the base of a triplet's release, on the host's processor. */
  onBase<T>(triplet: Triplet, use: (steps: Steps, root: Root) => Promise<T>): Promise<T>;
}

export interface ShelfReport {
  title: string;
  added: Published[];
  dropped: Published[];
  /** What a user types. */
  commands: string[];
  /** How long its client's trial took, if it had one. */
  trialMs?: number;
}

export interface Report {
  site: SiteRecord;
  /** Those that have changed. */
  shelves: ShelfReport[];
  /** The files that an upload has to send last. */
  last: string[];
  deleted: number;
}

export const writerOf = ({ signal, emit }: Pick<Publishing, 'signal' | 'emit'>): Writer => ({
  signal,
  activity: (text) => emit({ type: 'activity', text }),
  command: 'publish',
  option: '--to',
});

/** Every shelf, the new ones too, each with what arrives on it. */
async function shelvesOf(site: SiteRecord, { arrivals, channel }: Publishing): Promise<Map<OpenShelf, Arrival[]>> {
  const [folders, coming] = [new Map<string, string>(), new Map<string, { triplets: Triplet[]; own: Arrival[] }>()];
  for (const arrival of arrivals) {
    const triplet = clientsOf(arrival.triplet, arrival.identity);
    const name = tripletName(triplet);
    if (!folders.has(name)) {
      const { folder } = (await openShelf(site, channel, triplet)).layout;
      if (!coming.has(folder)) coming.set(folder, { triplets: [], own: [] });
      coming.get(folder)!.triplets.push(triplet);
      folders.set(name, folder);
    }
    coming.get(folders.get(name)!)!.own.push(arrival);
  }
  const shelves = new Map<OpenShelf, Arrival[]>();
  for (const { triplets, own } of coming.values()) {
    const architectures = triplets.map(({ architecture }) => architecture);
    shelves.set(await openShelf(site, channel, triplets[0]!, architectures), own);
  }
  for (const [folder, record] of Object.entries(site.shelves))
    if (!coming.has(folder)) shelves.set(await openShelf(site, record.channel, tripletOf(record)), []);
  return shelves;
}

function notThere({ name, version }: Removal, { channel }: Publishing): MplayerError {
  return new MplayerError(
    'no-package',
    `--remove: the channel ${channel} has no ${name}${version ? ` ${version}` : ''}`,
    { hint: `Nothing was published. The site's ${PAGE} lists its packages and versions.` },
  );
}

async function restockAll(
  site: SiteRecord,
  shelves: Map<OpenShelf, Arrival[]>,
  means: Pick<Restocking, 'staging' | 'signer'>,
  publishing: Publishing,
): Promise<Restocked[]> {
  const { folder, channel, emit, onBase } = publishing;
  const named = await Promise.all(publishing.only.map((triplet) => openShelf(site, channel, triplet)));
  const isNamed = (shelf: OpenShelf): boolean =>
    shelf.channel === channel &&
    (named.length === 0 || named.some(({ layout }) => layout.folder === shelf.layout.folder));
  const [unmet, changed] = [new Set(publishing.removals), [] as Restocked[]];
  for (const [shelf, arrivals] of shelves) {
    if (named.length === 0 && publishing.removals.some(({ name }) => name === setUpName(shelf)))
      throw usageError(
        `--remove ${setUpName(shelf)} closes a release, with all its packages`,
        "Name that release's triplet.",
      );
    const workshop: Workshop = (errand) =>
      onBase(shelf.triplet, async (steps, root) => (await import('../workshop.ts')).workshopOn(steps, root)(errand));
    const restocked = await restock(shelf, {
      ...{ ...means, folder, site, workshop, arrivals },
      removals: isNamed(shelf) ? publishing.removals : [],
      onRemoved: (removal) => unmet.delete(removal),
      warn: (text) => emit({ type: 'warning', text }),
    });
    if (restocked) changed.push(restocked);
  }
  for (const removal of unmet) throw notThere(removal, publishing);
  return changed;
}

/** A client that has fetched an index may ask for its files a good while later. Only mplayer reads a catalogue. */
function retire(
  site: SiteRecord,
  before: SiteRecord | undefined,
  changed: Restocked[],
  staging: Staging,
  now: number,
): void {
  for (const path of Object.keys(site.retired)) if (!lstat(staging.inSite(path))) delete site.retired[path];
  for (const { shelf, gone, unseen } of changed) {
    for (const path of gone) site.retired[path] = path === cataloguePath(shelf.before!.catalogue) ? 0 : now;
    for (const path of unseen) delete site.retired[path];
  }
  for (const path of Object.keys(before?.files ?? {})) site.retired[path] = now;
  for (const { files } of [site, ...Object.values(site.shelves)])
    for (const path of Object.keys(files)) delete site.retired[path];
}

function shownOf(site: SiteRecord, shelf: OpenShelf): Shown | undefined {
  const { setUp, ...record } = site.shelves[shelf.layout.folder]!;
  return setUp && { ...shelf, record: { ...record, setUp } };
}

function writeTop(site: SiteRecord, shown: Shown[], staging: Staging): Record<string, Digest> {
  const keys = trusted(site.keys);
  return {
    ...(keys.length > 0 && { [PUBLIC_KEYS]: staging.renew(PUBLIC_KEYS, armouredKeys(keys)) }),
    [PAGE]: staging.renew(PAGE, pageOf(site, shown)),
  };
}

async function trialOf(one: Restocked, staging: Staging, { tries, onBase }: Publishing): Promise<number | undefined> {
  if (!tries) return undefined;
  const [start, { tryAsClient }] = [Date.now(), await import('./trial.ts')];
  staging.complete(Object.keys(one.record.files));
  await onBase(one.shelf.triplet, (steps, root) => tryAsClient(steps, root, one, staging.top));
  return Date.now() - start;
}

async function change(held: OutputFolder, publishing: Publishing): Promise<Report> {
  const { folder, arrivals, emit } = publishing;
  const [before, staging] = [readSiteRecord(folder), new Staging(held)];
  const { keys, signer, notices, warnings } = chooseKeys(before?.keys, publishing, Date.now());
  const site: SiteRecord = {
    ...{ format: FORMAT, ...settingsOf(publishing, before, arrivals[0]?.identity), keys },
    ...{ shelves: { ...before?.shelves }, files: {}, retired: { ...before?.retired } },
  };
  const shelves = await shelvesOf(site, publishing);
  const changed = await restockAll(site, shelves, { staging, signer }, publishing);
  for (const { shelf, record } of changed) site.shelves[shelf.layout.folder] = record;
  site.files = writeTop(
    site,
    [...shelves.keys()].flatMap((shelf) => shownOf(site, shelf) ?? []),
    staging,
  );

  const own = [before?.files, before?.retired, ...Object.values(before?.shelves ?? {}).map(({ files }) => files)];
  const switched = staging.changedAmong(
    Object.assign({}, ...changed.map((one) => one.switched), site.files) as Record<string, Digest>,
    (path) => own.some((files) => files && Object.hasOwn(files, path)),
  );
  const reports: ShelfReport[] = [];
  for (const one of changed) {
    const { shelf, added, dropped } = one;
    const shown = shownOf(site, shelf);
    const trialMs = shown && (await trialOf(one, staging, publishing));
    reports.push({ title: titleOf(shelf), added, dropped, commands: shown ? commandsFor(site, shown) : [], trialMs });
  }

  const now = Date.now();
  retire(site, before, changed, staging, now);
  const isSame =
    switched.length === 0 && JSON.stringify({ ...site, retired: {} }) === JSON.stringify({ ...before, retired: {} });
  if (!isSame) {
    staging.write(SITE_RECORD, `${JSON.stringify(site, undefined, 1)}\n`);
    // The record comes first, so that after a power cut the next run knows its own files, and mends the rest.
    await staging.commit(
      changed.flatMap(({ unseen }) => unseen),
      [SITE_RECORD, ...switched],
    );
  }
  const due = Object.keys(site.retired).filter((path) => now - site.retired[path]! >= publishing.graceMs);
  for (const path of due) staging.delete(path);

  for (const text of notices) emit({ type: 'notice', text });
  for (const text of warnings) emit({ type: 'warning', text });
  return {
    site,
    shelves: reports,
    last: isSame ? [] : [...switched, SITE_RECORD],
    deleted: due.filter((path) => site.retired[path] !== 0).length,
  };
}

export function publish(publishing: Publishing): Promise<Report> {
  return OutputFolder.with(writerOf(publishing), publishing.folder, (held) =>
    held.writing(() => change(held, publishing)),
  );
}
