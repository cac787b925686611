import { posix } from 'node:path';
import { toBytes } from '../../layers/tree/entry.ts';
import type { Blueprint } from './model.ts';
import { isWithin, type Node } from './tree.ts';

/** A program writes to such a file, and the package has only its start. Nothing tells state from data that no one changes. */
export const isState = ({ type, path, mode }: Node): boolean =>
  type === 'file' && !(mode & 0o111) && /^var\/(lib|log|spool|games|opt)\//.test(path);

/** Whether an upgrade keeps changes to it: a file in /etc, one that the project lists so, or state. */
export function isConfiguration(
  node: Node,
  { listed, origin, skipped }: Pick<Blueprint, 'listed' | 'origin' | 'skipped'>,
): boolean {
  if (isState(node) && origin !== 'file' && !skipped.includes('state')) return true;
  const places = listed.flatMap(({ attributes, to }) => (attributes?.config ? posix.relative('/', toBytes(to!)) : []));
  return node.type === 'file' && ['etc', ...places].some((place) => isWithin(node.path, place));
}
