import { posix } from 'node:path';
import { toBytes } from '../../layers/tree/entry.ts';
import type { Blueprint } from './model.ts';
import { isWithin, type Node } from './tree.ts';

/** Whether an upgrade keeps the administrator's changes to it: a file in /etc, or one that the project lists so. */
export function isConfiguration({ type, path }: Node, { listed }: Pick<Blueprint, 'listed'>): boolean {
  const places = listed.flatMap(({ attributes, to }) => (attributes?.config ? posix.relative('/', toBytes(to!)) : []));
  return type === 'file' && ['etc', ...places].some((place) => isWithin(path, place));
}
