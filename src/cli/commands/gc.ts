import { collect, type Collection } from '../../../store/collect.ts';
import type { Context, Result } from '../syntax/command.ts';
import { isImport } from '../../engine/cache-limit.ts';
import type { ProjectRef } from '../../engine/refs.ts';
import { formatSize, parseDuration, parseSize } from '../../text/units.ts';
import { count } from '../../text/words.ts';

export function collectionResult({ removed, droppedRefs, freedBytes, keptBytes }: Collection, dryRun = false): Result {
  const removedLayers = removed.filter(({ name }) => name !== 'index').length;
  const dropped = [...droppedRefs].map(([name, ref]) => {
    const { scope, folder } = ref.data as ProjectRef;
    return folder ? `the last build of ${folder} for ${scope}` : `the ${name.split('/')[0]} of ${scope}`;
  });
  const [drop, remove, free] = dryRun ? ['Would drop', 'Would remove', 'free'] : ['Dropped', 'Removed', 'freed'];
  return {
    json: { removedLayers, freedBytes, keptBytes, dropped, dryRun },
    text: [
      ...dropped.map((what) => `${drop} ${what}`),
      `${remove} ${count(removedLayers, 'layer')} and ${free} ${formatSize(freedBytes)}, leaving ${formatSize(keptBytes)}`,
    ],
  };
}

export async function run({ args, session }: Context): Promise<Result> {
  const maxBytes = args.parsed('max-size', parseSize);
  const cutoff = Date.now() - (args.parsed('older-than', parseDuration) ?? Infinity);
  const dryRun = args.flag('dry-run');
  const { store } = await session();
  return collectionResult(
    await collect(store, {
      dryRun,
      maxBytes,
      spare: isImport,
      drop: (name, ref) => ref.usedAt < cutoff && !isImport(name),
    }),
    dryRun,
  );
}
