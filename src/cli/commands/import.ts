import fs from 'node:fs';
import { join } from 'node:path';
import { findOrMake } from '../../../layers/work/find-or-make.ts';
import { normaliseTree } from '../../../layers/tree/normalise.ts';
import { measureTree } from '../../../layers/tar/pack.ts';
import { recipeOf } from '../../../layers/work/recipe.ts';
import { withWork, type Work } from '../../../layers/work/work.ts';
import { MplayerError } from '../../../store/error.ts';
import { lstat } from '../../../store/files.ts';
import type { Layer } from '../../../store/store.ts';
import type { Context, Result } from '../syntax/command.ts';
import { distributionOf, isKnownType } from '../../ecosystems/index.ts';
import { RUNTIME_PATHS } from '../../roots/install-task.ts';
import { importRef, type ImportRef } from '../../engine/refs.ts';
import type { Session } from '../../engine/session.ts';
import { fetchRoot, parseSource, type Source } from '../../sharing/import-root.ts';
import { architecturesOf } from '../../sharing/root-cpu.ts';
import { formatSize } from '../../text/units.ts';
import { parseTriplet, tripletName, type Triplet } from '../../triplet.ts';

/** The latest time that a tar header holds in 31 bits. */
const LAST_TIME = 2 ** 31 - 1;

async function importLayer(session: Session, work: Work, source: Source, triplet: Triplet): Promise<Layer> {
  const tree = await fetchRoot(session, work, source, triplet.architecture);
  const architectures = architecturesOf(tree);
  if (architectures.length > 0 && !architectures.includes(triplet.architecture))
    throw new MplayerError('wrong-architecture', `its programs are for ${architectures.join(' or ')}`, {
      hint: "Name the root's own architecture in the triplet.",
    });
  // systemd-nspawn refuses a root without it.
  if (!lstat(join(tree, 'usr'))) {
    fs.mkdirSync(join(tree, 'usr'));
    fs.utimesSync(join(tree, 'usr'), 0, 0);
  }
  await normaliseTree(tree, { epoch: LAST_TIME, exclude: RUNTIME_PATHS }, work.signal);
  // Its content is its only input, so the same root has the same key on every machine.
  const { digest, entries } = await measureTree(tree, work.signal);
  const epoch = entries.reduce((latest, { mtime }) => Math.max(latest, mtime), 1);
  const step = {
    recipe: recipeOf('base', [], { imported: digest }),
    make: async () => ({ tree, epoch, normalised: true }),
  };
  return (await findOrMake(session.store, step, { signal: work.signal, triplet: tripletName(triplet) })).layer;
}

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
      error.message = `Cannot import ${source.name}: ${error.message.replace('Cannot unpack the archive: ', '')}`;
    throw error;
  });
  store.putRef<ImportRef>(importRef(scope), { holds: [key], usedAt: Date.now(), data: { scope, key } });
  return {
    json: { triplet: scope, key, digest, bytes },
    text: [`imported ${source.name} as the base of ${scope}: ${digest}, ${formatSize(bytes)}`],
  };
}
