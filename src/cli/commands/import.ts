import { BadTar } from '../../../layers/tar/header.ts';
import { withWork } from '../../../layers/work/work.ts';
import { MplayerError } from '../../../store/error.ts';
import { distributionOf, isKnownType } from '../../ecosystems/index.ts';
import { importRef, type ImportRef } from '../../engine/refs.ts';
import { parseSource, importLayer } from '../../sharing/import-root.ts';
import { formatSize } from '../../text/units.ts';
import { parseTriplet, tripletName } from '../../triplet.ts';
import type { Context, Result } from '../syntax/command.ts';

export async function run(context: Context): Promise<Result> {
  const { words } = context.args;
  const triplet = parseTriplet(words.slice(0, -1));
  if (isKnownType(triplet.type)) await distributionOf(triplet, context.config);
  const source = parseSource(words.at(-1)!);
  const session = await context.session();
  const { store } = session;
  const scope = tripletName(triplet);
  session.emit({ type: 'activity', text: `importing ${source.name}` });
  const { key, digest, bytes } = await withWork(store, session, (work) =>
    importLayer(session, work, source, triplet),
  ).catch((error: unknown) => {
    if (error instanceof MplayerError && !session.signal.aborted)
      error.message = `Cannot import ${source.name}: ${error instanceof BadTar ? error.why : error.message}`;
    throw error;
  });
  store.putRef<ImportRef>(importRef(scope), { holds: [key], usedAt: Date.now(), data: { scope, key } });
  return {
    json: { triplet: scope, key, digest, bytes },
    text: [`imported ${source.name} as the base of ${scope}: ${digest}, ${formatSize(bytes)}`],
  };
}
