/** Makes a layer of downloads. What another layer has is not fetched again. */
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pathIn, toBytes, toText } from '../../../layers/tree/entry.ts';
import { scanTree } from '../../../layers/tree/scan.ts';
import { findInStack } from '../../../layers/tree/stack.ts';
import { canonicalJson, type Recipe } from '../../../layers/work/recipe.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import { MplayerError, hasCode } from '../../../store/error.ts';
import { lstat, readChunks } from '../../../store/files.ts';
import type { Layer } from '../../../store/store.ts';
import { SEEDS, STOCK, type Downloads, type Item } from '../../contracts/language.ts';
import { someOf } from '../../text/words.ts';
import { notInStore, runOnline } from './online.ts';
import { rowsIn } from './rows.ts';
import type { Site } from './site.ts';

/** 1980, before which a zip file has no dates. */
const EPOCH = 315_532_800;

const shown = (items: Item[]): string => someOf(items.map(({ name, version }) => `${name} ${version}`));

/** What a file has in place of its sum, if that is one for the host to check. */
function wrongSum(file: string, { sum = '' }: Item): string | undefined {
  const [, kind, wanted] = /^(sha(?:1|256|512)):(.*)/.exec(sum) ?? [];
  if (!kind) return undefined;
  const hash = createHash(kind);
  if (lstat(file)?.isFile()) for (const chunk of readChunks(file)) hash.update(chunk);
  const found = hash.digest('hex');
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

/** Copies the items that other layers have into a folder. Returns those layers, and the items that none has. */
function seed({ store }: Work, { folder, items, facts }: Downloads, to: string): { layers: Layer[]; missing: Item[] } {
  const missing = new Map(items.map((item) => [item.path, item]));
  const layers: Layer[] = [];
  const results = store.results().filter(({ name, parents }) => name === 'deps' && parents.length === 0);
  for (const { key } of results.sort((a, b) => b.createdAt - a.createdAt)) {
    if (missing.size === 0) break;
    const recipe = store.recipe<Recipe>(key);
    const layer = recipe?.downloads === folder && store.find(key);
    if (!layer) continue;
    const [before, isAlike] = [missing.size, canonicalJson(recipe.facts) === canonicalJson(facts)];
    for (const [path, sum] of rowsIn(recipe)) {
      const item = missing.get(path);
      const file = item && sum === (item.sum ?? '') && fileIn(layer.path, join(STOCK, folder, path).slice(1));
      if (!file || (lstat(file)!.isDirectory() && !isAlike) || wrongSum(file, item)) continue;
      copy(file, join(to, path));
      missing.delete(path);
    }
    if (missing.size < before) layers.push(layer);
  }
  return { layers, missing: [...missing.values()] };
}

function take(output: string, item: Item, { from }: Downloads, to: string): void {
  const file = fileIn(output, item.path);
  if (!file)
    throw new MplayerError('fetch-failed', `${from} lists ${shown([item])}, and the client has not fetched it`, {
      hint: 'If the project no longer needs it, bring that file up to date. A mirror must serve the files themselves.',
    });
  const found = wrongSum(file, item);
  if (found)
    throw new MplayerError('wrong-checksum', `${from}: ${shown([item])} has the checksum ${found}, not ${item.sum}`, {
      hint: 'Find out why it differs: the lock file or the registry has changed. If the download is right, lock it again.',
    });
  copy(file, join(to, item.path));
}

export async function fetchItems(site: Site, work: Work, downloads: Downloads): Promise<Made> {
  const { steps } = site.run;
  const { from, picks } = downloads;
  const [tree, seeds] = [join(work.folder, 'downloads'), join(work.folder, 'seeds')];
  const folder = join(tree, STOCK, downloads.folder);
  fs.mkdirSync(dirname(folder), { recursive: true });
  fs.mkdirSync(seeds);
  const { layers, missing } = seed(work, downloads, seeds);
  const listed = missing.filter(({ aside }) => !aside);
  const lacking = (): MplayerError => notInStore(`${shown(listed.length > 0 ? listed : missing)}, from ${from}`);
  if (missing.length > 0 && steps.session.offline && !picks) throw lacking();

  let output = seeds;
  if (missing.length > 0 || picks) {
    if (listed.length > 0) steps.emit({ type: 'activity', text: `fetching ${shown(listed)}` });
    const more = { binds: [{ host: seeds, guest: SEEDS }], files: { 'wanted.json': JSON.stringify(missing) } };
    output = await runOnline(site, work, downloads, `fetch what ${from} lists`, more).catch((error: unknown) => {
      throw steps.session.offline && hasCode(error, 'fetch-failed') && missing.length > 0 ? lacking() : error;
    });
  }
  if (picks) {
    fs.mkdirSync(folder);
    for (const { type, path } of scanTree(output))
      if (type === 'file') copy(join(output, toText(path)), join(folder, toText(path)));
  } else {
    for (const item of missing) take(output, item, downloads, seeds);
    fs.renameSync(seeds, folder);
  }
  return { tree, epoch: EPOCH, shareWith: layers };
}
