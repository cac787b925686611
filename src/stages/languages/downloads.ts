/** The step that holds what a lock file lists. Its key has the sums and no root, so triplets and projects share it. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pathIn, toBytes, toText } from '../../../layers/tree/entry.ts';
import { scanTree } from '../../../layers/tree/scan.ts';
import { findInStack } from '../../../layers/tree/stack.ts';
import { Log } from '../../../layers/work/log.ts';
import { canonicalJson, keyOf, recipeOf, type Recipe } from '../../../layers/work/recipe.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import type { Digest } from '../../../store/digest.ts';
import { MplayerError, hasCode } from '../../../store/error.ts';
import { lstat, readChunks } from '../../../store/files.ts';
import type { ResultRecord } from '../../../store/records.ts';
import type { Layer, Store } from '../../../store/store.ts';
import { SEEDS, STOCK, type Item, type Downloads } from '../../contracts/language.ts';
import { notInStore } from '../../ecosystems/repositories.ts';
import { describeChange } from '../../engine/explain.ts';
import type { Role } from '../../engine/refs.ts';
import type { Task } from '../../engine/task.ts';
import { LOCK_FILE } from '../../project/left-out.ts';
import { sortedSet, someOf } from '../../text/words.ts';
import { DOWNLOADS_EPOCH } from '../source/upstream/index.ts';
import { digestsOf, roleOf, type Site } from './uses.ts';

/** A download, as a recipe lists it. */
type Row = [path: string, sum: string, name?: string, version?: string];

const rowOf = ({ path, origin = '', sum = origin, name, version, aside }: Item): Row =>
  aside ? [path, sum] : [path, sum, name, version];

const rowsIn = (recipe?: Recipe): Row[] => (recipe?.files as Row[] | undefined) ?? [];

/** An earlier mplayer did not say, so its layers count as needing them. */
const needsCredentials = ({ credentials }: ResultRecord): boolean => credentials !== false;

/** A lock file may have several versions of one name. Those that stay are no news. */
function changesBetween(before: Row[], after: Row[]): string[] {
  function only(rows: Row[], others: Row[]): Map<string, string[]> {
    const [same, versions] = [new Set(others.map(String)), new Map<string, string[]>()];
    for (const [, , name, version] of rows.filter((row) => row[2] && !same.has(String(row))))
      versions.set(name!, [...(versions.get(name!) ?? []), version!]);
    return versions;
  }
  const [gone, come] = [only(before, after), only(after, before)];
  const changes = sortedSet([...gone.keys(), ...come.keys()]).map((name) => ({
    name,
    from: gone.get(name)?.join(' and '),
    to: come.get(name)?.join(' and '),
  }));
  return changes.sort((a, b) => Number(!a.from || !a.to) - Number(!b.from || !b.to)).map(describeChange);
}

const shown = (items: Item[]): string => someOf(items.map(({ name, version }) => `${name} ${version}`));

/** What a file has in place of its sum, if that is one for the host to check. */
async function wrongSum(file: string, { sum = '' }: Item): Promise<string | undefined> {
  const [, kind, wanted] = /^(sha(?:1|256|512)):(.*)/.exec(sum) ?? [];
  if (!kind) return undefined;
  const { sumOf } = await import('../../sums.ts');
  const found = sumOf(kind, lstat(file)?.isFile() ? readChunks(file) : []);
  return found === wanted ? undefined : `${kind}:${found}`;
}

/** Copies a file or a folder, with modes that no client has chosen. */
function copy(from: string, to: string): void {
  fs.mkdirSync(dirname(to), { recursive: true });
  if (lstat(from)!.isFile()) {
    fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE);
    return fs.chmodSync(to, 0o644);
  }
  fs.mkdirSync(to, { recursive: true });
  for (const { type, path, mode } of scanTree(from)) {
    if (type === 'directory') fs.mkdirSync(pathIn(to, path), { recursive: true });
    if (type !== 'file' && type !== 'link') continue;
    fs.copyFileSync(pathIn(from, path), pathIn(to, path), fs.constants.COPYFILE_FICLONE);
    fs.chmodSync(pathIn(to, path), mode & 0o100 ? 0o755 : 0o644);
  }
}

/** A job may have left a symlink to the host anywhere on the way. */
function fileIn(folder: string, path: string): string | undefined {
  const found = findInStack([{ path: folder }], toBytes(path));
  return found && (found.stats.isFile() || found.stats.isDirectory()) ? found.file.toString() : undefined;
}

/** The layers of downloads. */
const stocked = (store: Store): ResultRecord[] =>
  store.results().filter(({ name, parents }) => name === 'deps' && parents.length === 0);

/** Copies the items that other layers have into a folder. Returns those layers, and the items that none has. */
async function seed(
  { store }: Work,
  { folder, items, facts }: Downloads,
  to: string,
  mayUse: (layer: Layer) => boolean,
): Promise<{ layers: Layer[]; missing: Item[] }> {
  const missing = new Map(items.map((item) => [item.path, item]));
  const layers: Layer[] = [];
  const rank = (result: ResultRecord): number => Number(needsCredentials(result));
  for (const { key } of stocked(store).sort((a, b) => rank(a) - rank(b) || b.createdAt - a.createdAt)) {
    if (missing.size === 0) break;
    const recipe = store.recipe<Recipe>(key);
    const layer = recipe?.downloads === folder && store.find(key);
    if (!layer || !mayUse(layer)) continue;
    const [before, isAlike] = [missing.size, canonicalJson(recipe.facts) === canonicalJson(facts)];
    for (const [path, sum] of rowsIn(recipe)) {
      const item = missing.get(path);
      const file = item && sum === rowOf(item)[1] && fileIn(layer.path, join(STOCK, folder, path).slice(1));
      if (!file || (lstat(file)!.isDirectory() && !isAlike) || (await wrongSum(file, item))) continue;
      copy(file, join(to, path));
      missing.delete(path);
    }
    if (missing.size < before) layers.push(layer);
  }
  return { layers, missing: [...missing.values()] };
}

async function take(output: string, item: Item, { from }: Downloads, to: string): Promise<void> {
  const file = fileIn(output, item.path);
  if (!file)
    throw new MplayerError('fetch-failed', `${from} lists ${shown([item])}, and the client has not fetched it`, {
      hint: 'If the project no longer needs it, bring that file up to date. A mirror must serve the files themselves.',
    });
  const found = await wrongSum(file, item);
  if (found)
    throw new MplayerError('wrong-checksum', `${from}: ${shown([item])} has the checksum ${found}, not ${item.sum}`, {
      hint: 'Find out why it differs: the lock file or the registry has changed. If the download is right, lock it again.',
    });
  copy(file, join(to, item.path));
}

/** Who fetches what the store lacks: the language's client, or the host. */
interface Courier {
  hasCredentials(): Promise<boolean>;
  /** Returns a folder that has the items. */
  fetch(work: Work, items: Item[], seeds: string, withCredentials: boolean): Promise<string>;
}

async function courierFor(site: Site, downloads: Downloads): Promise<Courier> {
  if ('registry' in downloads) {
    const [{ Fetcher }, registry] = await Promise.all([import('./fetcher.ts'), downloads.registry()]);
    return {
      hasCredentials: async () => downloads.items.some(({ url }) => registry.addressOf(url!)?.credentials),
      async fetch(work, items, _, withCredentials) {
        const output = fs.mkdtempSync(join(work.folder, 'output'));
        await new Fetcher(site.steps, registry, withCredentials).fill(output, items);
        return output;
      },
    };
  }
  const { accessFor, runClient } = await import('./client.ts');
  let opened: ReturnType<typeof accessFor> | undefined;
  const access = (): ReturnType<typeof accessFor> => (opened ??= accessFor(site, downloads));
  return {
    hasCredentials: async () => !!(await access()).anonymous,
    async fetch(work, items, seeds, withCredentials) {
      const whole = await access();
      const settings = withCredentials ? whole.settings : (whole.anonymous ?? whole.settings);
      const [binds, files] = [[{ host: seeds, guest: SEEDS }], { 'wanted.json': JSON.stringify(items) }];
      const more = { what: `fetch what ${downloads.from} lists`, binds, files };
      return runClient(site, work, downloads, { ...whole, settings }, more);
    },
  };
}

/** Fills a folder from the store's layers, and has the courier fetch the rest. Returns those layers. */
async function gather(
  site: Site,
  work: Work,
  downloads: Downloads,
  courier: Courier,
  withCredentials: boolean,
): Promise<{ tree: string; shareWith: Layer[]; fetched: boolean }> {
  const { steps } = site;
  const { from, picks } = downloads;
  const mayUse = (layer: Layer): boolean => withCredentials || !needsCredentials(layer);
  const own = fs.mkdtempSync(join(work.folder, 'try'));
  const [tree, seeds] = [join(own, 'downloads'), join(own, 'seeds')];
  const folder = join(tree, STOCK, downloads.folder);
  fs.mkdirSync(dirname(folder), { recursive: true });
  fs.mkdirSync(seeds);
  const { layers, missing } = await seed(work, downloads, seeds, mayUse);
  const listed = missing.filter(({ aside }) => !aside);
  const lacking = (): MplayerError => notInStore(`${shown(listed.length > 0 ? listed : missing)}, from ${from}`);
  if (missing.length > 0 && steps.session.offline && !picks) throw lacking();

  let output = seeds;
  if (missing.length > 0 || picks) {
    if (listed.length > 0) steps.activity(`fetching ${shown(listed)}`);
    output = await courier.fetch(work, missing, seeds, withCredentials).catch((error: unknown) => {
      throw steps.session.offline && hasCode(error, 'fetch-failed') && missing.length > 0 ? lacking() : error;
    });
  }
  if (picks) {
    fs.mkdirSync(folder);
    for (const { type, path } of scanTree(output))
      if (type === 'file') copy(join(output, toText(path)), join(folder, toText(path)));
  } else {
    for (const item of missing) await take(output, item, downloads, seeds);
    fs.renameSync(seeds, folder);
  }
  return { tree, shareWith: layers, fetched: output !== seeds };
}

/**
 * Only a try without the user's credentials, and without what they have fetched before, tells whether the downloads need
 * them. A project that needed them last time is spared that try, which would fetch its public packages again.
 */
async function fetchItems(site: Site, work: Work, downloads: Downloads, role: Role): Promise<Made> {
  const { steps } = site;
  const courier = await courierFor(site, downloads);
  const last = steps.journal.previousLayers(role).filter(({ key }) => steps.find(key));
  if (!last.some(({ credentials }) => credentials)) {
    const log = new Log();
    try {
      const { tree, shareWith } = await gather(site, { ...work, log }, downloads, courier, false);
      return { tree, shareWith, epoch: DOWNLOADS_EPOCH, credentials: false };
    } catch (error) {
      const hasMore = async (): Promise<boolean> =>
        stocked(work.store).some(needsCredentials) || courier.hasCredentials();
      if (!hasCode(error, 'fetch-failed', 'wrong-checksum', 'offline') || !(await hasMore())) {
        work.log.write(log.content());
        throw error;
      }
    }
  }
  const { tree, shareWith, fetched } = await gather(site, work, downloads, courier, true);
  const credentials = shareWith.some(needsCredentials) || (fetched && (await courier.hasCredentials()));
  return { tree, shareWith, epoch: DOWNLOADS_EPOCH, credentials };
}

export function downloadsTask(site: Site, downloads: Downloads): Task {
  const { name, folder, items, facts, picks } = downloads;
  const rows = items.map(rowOf).sort(([a], [b]) => (a < b ? -1 : 1));
  const picker =
    picks && 'job' in downloads
      ? { script: downloads.job.script, top: site.use.top, files: digestsOf(downloads.files) }
      : undefined;
  const recipe = recipeOf('deps', [], { downloads: folder, files: rows, facts, picker });
  const locked = site.lock?.target.downloads;
  const role = roleOf(site, `${name} downloads`);
  const pinned = locked?.find(({ key }) => key === keyOf(recipe))?.digest;
  const unsummed = items.filter(({ sum }) => !sum).map((item) => `${item.name} ${item.version}`);

  /** For what has no sum, the digest in mplayer.lock is the only check. */
  function check(digest: Digest): void {
    if (!pinned || pinned === digest || unsummed.length === 0) return;
    throw new MplayerError(
      'wrong-checksum',
      `${LOCK_FILE} has other content for ${someOf(unsummed)} than has arrived`,
      { hint: 'Find out why it differs. If the download is right, run `mplayer lock`.' },
    );
  }
  const stored = pinned && unsummed.length > 0 ? site.steps.find(keyOf(recipe)) : undefined;
  return {
    role,
    force: stored && stored.digest !== pinned ? `${LOCK_FILE} has other content` : undefined,
    recipe,
    reads: [],
    needsCredentials,
    pinned,
    explain(recipes) {
      const before = recipes.at(-1);
      const changes = changesBetween(rowsIn(before), rows);
      return changes.length > 0 || canonicalJson(before?.picker) === canonicalJson(picker)
        ? changes
        : [`${downloads.from} changed`];
    },
    make: async (work) => ({ ...(await fetchItems(site, work, downloads, role)), check }),
  };
}
