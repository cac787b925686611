/** Reads a stack of layers as OverlayFS would show it, without mounting it. */
import fs from 'node:fs';
import { lstat } from '../../store/files.ts';
import { readXattrs } from '../../store/syscalls.ts';
import { OPAQUE_XATTR, childOf, pathIn, toBytes, type Bytes } from './entry.ts';
import { isWhiteout } from './scan.ts';

/** Trees from the lowest to the highest. */
export type Stack = readonly { path: string }[];

export interface Found {
  file: Buffer;
  stats: fs.Stats;
}

/** Looks a path up. It follows no symlink, because an absolute one would lead to the host. */
export function findInStack(stack: Stack, path: Bytes): Found | undefined {
  let roots = stack.map((layer) => layer.path).reverse();
  let found: Found | undefined;
  let walked = '';
  for (const name of path.split('/')) {
    walked = childOf(walked, name);
    found = undefined;
    const merged: string[] = [];
    for (const root of roots) {
      const file = pathIn(root, walked);
      const stats = lstat(file);
      if (!stats) continue;
      if (!isWhiteout(stats)) found ??= { file, stats };
      if (!stats.isDirectory()) break;
      merged.push(root);
      if (readXattrs(file)[OPAQUE_XATTR] === 'y') break;
    }
    roots = merged;
  }
  return found;
}

/** The content of a regular file, by its path from the root. */
export function readFromStack(stack: Stack, path: string): Buffer | undefined {
  const found = findInStack(stack, toBytes(path));
  return found?.stats.isFile() ? fs.readFileSync(found.file) : undefined;
}
