import { verifyStore, type Problem } from '../../../layers/work/verify.ts';
import { findOrphans, sweep } from '../../../store/collect.ts';
import { MplayerError, hasCode } from '../../../store/error.ts';
import { needIds } from '../../../store/ids.ts';
import { probeIndex } from '../../../store/probe.ts';
import { dropDamaged, resetIndex } from '../../../store/repair.ts';
import { layoutAt } from '../../../store/store.ts';
import { count } from '../../text/words.ts';
import { shortDigest, printable } from '../report/style.ts';
import type { Context, Result } from '../syntax/command.ts';

const MOST_FILES = 20;

function describe({ kind, name, triplet, digest, problem, files = [] }: Problem): string[] {
  const what = kind === 'layer' ? `${name} layer ${shortDigest(digest)} of ${triplet}` : `blob ${shortDigest(digest)}`;
  const listed = files
    .slice(0, MOST_FILES)
    .map(({ path, how }) => `  ${printable(path)}: ${how.join(', ').replace('removed', 'missing')}`);
  return [
    `${what} ${problem}`,
    ...listed,
    ...(files.length > MOST_FILES ? [`  and ${files.length - MOST_FILES} more`] : []),
  ];
}

async function verify(context: Context, notes: string[]): Promise<Result> {
  const repair = context.args.flag('repair');
  const { store, signal, emit } = await context.session();
  const { problems, damaged, layers, blobs } = await verifyStore(store, signal, (done, total) =>
    emit({ type: 'progress', text: `hashing tree ${done + 1} of ${total}` }),
  );
  const orphans = findOrphans(store);
  if (repair) {
    dropDamaged(store, damaged);
    await sweep(store);
  }
  const found = `${count(problems.length, 'problem')} and ${count(orphans.length, 'orphan')}`;
  const outcome =
    problems.length + orphans.length === 0
      ? 'all is well'
      : repair
        ? `dropped ${found}`
        : `found ${found}${problems.length === 0 ? ', which `mplayer gc` frees' : ''}`;
  // A crash leaves orphans by design, and they harm nothing.
  const error =
    problems.length > 0 && !repair
      ? new MplayerError('store-damaged', `The store ${store.layout.root} is damaged`, {
          hint: 'Run `mplayer verify --repair`.',
        })
      : undefined;
  return {
    json: {
      ok: !error,
      problems,
      orphans,
      repaired: repair && problems.length + orphans.length + notes.length > 0,
      error,
    },
    text: [
      ...notes,
      ...problems.flatMap(describe),
      ...orphans.map((path) => `orphan: ${path}`),
      `Checked ${count(layers, 'tree')} and ${count(blobs, 'blob')}: ${outcome}`,
    ],
    failures: error ? [{ error }] : [],
  };
}

export async function run(context: Context): Promise<Result> {
  needIds();
  const layout = layoutAt(context.config.cachePath);
  try {
    await probeIndex(layout);
  } catch (error) {
    if (!hasCode(error, 'index-damaged') || !context.args.flag('repair')) throw error;
    await resetIndex(layout);
    return verify(context, [`${(error as Error).message}. Started a new one.`]);
  }
  return verify(context, []);
}
