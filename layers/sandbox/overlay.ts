import fs from 'node:fs';
import { join, relative } from 'node:path';
import { MplayerError } from '../../store/error.ts';
import { ROOTLESS } from '../../store/ids.ts';
import type { Mount } from './mount.ts';
import type { Stack } from '../tree/stack.ts';

/** The kernel's limit. */
const MAX_LOWERS = 500;

/**
 * Each keeps the upper folder a complete layer that needs nothing from the mount it came from, whatever the kernel's
 * defaults. `volatile` skips flushes: a layer is flushed once, when it is sealed.
 */
const OPTIONS = `index=off,metacopy=off,redirect_dir=nofollow,xino=off,volatile${ROOTLESS ? ',userxattr' : ''}`;

/** Where the merged tree appears, from the namespace's folder. */
export const MERGED = 'merged';

/** Creates the upper folder of an overlay that is to be mounted in `folder`, and returns its path. */
export function makeUpper(folder: string): string {
  const upper = join(folder, 'upper');
  fs.mkdirSync(upper, { recursive: true, mode: 0o755 });
  return upper;
}

/**
 * Prepares `folder` for an overlay of `stack`. The layers get short relative names, so the store's path may be long
 * or hold colons and commas. It writes to the folder by way of `twin`, where that is another mount of it.
 */
export function prepareOverlay(folder: string, stack: Stack, twin = folder): Mount {
  // OverlayFS refuses one folder twice. Its highest place gives the same view.
  const lowers = [...new Set(stack.map((layer) => layer.path).reverse())];
  if (lowers.length > MAX_LOWERS) {
    throw new MplayerError(
      'too-many-layers',
      `A stack of ${lowers.length} layers is more than the ${MAX_LOWERS} that OverlayFS takes`,
      { hint: 'Flatten the image before importing it.' },
    );
  }
  makeUpper(folder);
  for (const name of ['work', MERGED]) fs.mkdirSync(join(folder, name));
  lowers.forEach((path, number) => fs.symlinkSync(path, join(folder, String(number))));
  const way = relative(folder, twin) || '.';
  const options = `lowerdir=${[...lowers.keys()].join(':')},upperdir=${way}/upper,workdir=${way}/work,${OPTIONS}`;
  return { source: 'overlay', target: MERGED, type: 'overlay', options };
}
