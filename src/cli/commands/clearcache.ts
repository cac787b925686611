import { join } from 'node:path';
import { usageError } from '../../../store/error.ts';
import { collect } from '../../../store/collect.ts';
import { ROOTLESS } from '../../../store/ids.ts';
import { removeTree } from '../../../store/remove.ts';
import type { Context, Result } from '../syntax/command.ts';
import { checkType, hostTriplet } from '../../ecosystems/index.ts';
import { TOOLS_SCOPE, type BaseRef } from '../../engine/refs.ts';
import { scopeOf, tripletName } from '../../triplet.ts';
import { collectionResult } from './gc.ts';
import { selectTriplets, withCrossRoots } from './selection.ts';

export async function run({ args, config, session }: Context): Promise<Result> {
  if (args.flag('all') && args.words.length > 0)
    throw usageError('clearcache takes a triplet or --all, not both', 'Leave one out.');
  const triplets = args.flag('all') ? [] : selectTriplets(args.words, config, () => [hostTriplet()]);
  const { store } = await session();
  const refs = [...store.refs<Partial<BaseRef>>().values()].map(({ data }) => data);
  for (const triplet of triplets)
    if (!refs.some(({ scope }) => scope === tripletName(triplet))) checkType(triplet.type);

  // Those that --noclean kept in a user's cache folder, which rm cannot delete.
  if (args.flag('all') && ROOTLESS && config.workingPath === join(config.cachePath, 'roots'))
    await removeTree(config.workingPath);

  const scopes = new Set<string | undefined>(withCrossRoots(store, triplets).map(scopeOf));
  const toolsStay = refs.some(({ scope, steps }) => !scopes.has(scope) && steps?.some(({ role }) => role === 'tools'));
  if (!toolsStay) scopes.add(TOOLS_SCOPE);
  return collectionResult(
    await collect(store, { drop: (_, ref) => args.flag('all') || scopes.has((ref.data as BaseRef).scope) }),
  );
}
