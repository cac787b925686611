/** Tells a store, even a half-made or damaged one, from someone else's folder of the same name. It only reads. */
import fs from 'node:fs';
import { join } from 'node:path';
import { MplayerError } from './error.ts';
import { listFolder, lstat, stat } from './files.ts';
import type { Layout } from './layout.ts';

/** The number in the file `format`. */
export function formatOf(layout: Layout): number | undefined {
  const found = stat(layout.format);
  const text = found?.isFile() && found.size < 20 ? fs.readFileSync(layout.format, 'utf8') : '';
  return /^\d+\s*$/.test(text) ? Number(text) : undefined;
}

/** The paths in the root, but for the store's folders, and those in these folders. */
function survey(layout: Layout): { own: string[]; strangers: string[] } {
  const [own, strangers]: [string[], string[]] = [[], []];
  for (const name of listFolder(layout.root).filter((name) => name !== 'lost+found')) {
    const path = join(layout.root, name);
    if ([layout.format, layout.ids].includes(path) && lstat(path)?.isFile()) own.push(path);
    else if (!layout.folders().includes(path) || !lstat(path)?.isDirectory()) strangers.push(path);
    else for (const inner of listFolder(path)) (layout.owns(path, inner) ? own : strangers).push(join(path, inner));
  }
  return { own, strangers };
}

function notAStore(root: string, why: string): MplayerError {
  return new MplayerError('not-a-store', `${root} is not a store of mplayer: ${why}`, {
    hint: 'Nothing was changed. Choose another place with --cache-path or cache_path:, or move it away.',
  });
}

/**
 * A store has three signs: a format number, an index, and its set of folders. Two will do. One will do among files
 * that all have a store's names, and none where there are no files yet.
 */
export function refuseForeignFolder(layout: Layout, format: number | undefined): void {
  const hasIndex = (): boolean => stat(join(layout.index, 'data.mdb')) !== undefined;
  if (format !== undefined && hasIndex()) return;
  if (lstat(layout.root) && !stat(layout.root)?.isDirectory()) throw notAStore(layout.root, 'it is not a folder');
  // The files come first: a process that is making the store makes its folders before any file.
  const { own, strangers } = survey(layout);
  const hasFolders = [layout.trees, layout.blobs, layout.leases, layout.claims].every((path) => stat(path));
  const signs = [format !== undefined, hasIndex(), hasFolders].filter(Boolean).length;
  const [first] = signs >= 2 ? [] : signs === 1 ? strangers : [...strangers, ...own];
  if (first) throw notAStore(layout.root, `it holds ${first.slice(layout.root.length + 1)}`);
}
