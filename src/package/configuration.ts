import { posix } from 'node:path';
import { toBytes } from '../../layers/tree/entry.ts';
import type { Blueprint } from './model.ts';
import { isWithin, type Node } from './tree.ts';

/** Whether an upgrade keeps the administrator's changes to it: a file in /etc, or one that the project lists so. */
export function isConfiguration({ type, path }: Node, { listed }: Pick<Blueprint, 'listed'>): boolean {
  const places = listed.flatMap(({ attributes, to }) => (attributes?.config ? posix.relative('/', toBytes(to!)) : []));
  // /lib is a link, so what is listed there lies below /usr.
  const isIn = (place: string): boolean =>
    isWithin(path, place) || (place.startsWith('lib/') && isWithin(path, `usr/${place}`));
  return type === 'file' && ['etc', ...places].some(isIn);
}
