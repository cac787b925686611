import { expectedError, type MplayerError, usageError } from '../../../store/error.ts';
import type { Context, Result } from '../syntax/command.ts';
import { distributionOf, hostTriplet, neededPrograms } from '../../ecosystems/index.ts';
import { requirePrograms } from '../../host.ts';
import { describeChange } from '../../engine/explain.ts';
import { Journal } from '../../engine/journal.ts';
import { Building } from '../../engine/ways.ts';
import { platformOf } from '../../roots/root.ts';
import { updateTriplet, type Update } from '../../roots/update.ts';
import type { StepReport } from '../../events.ts';
import { count } from '../../text/words.ts';
import { crossed, scopeOf, type Triplet } from '../../triplet.ts';
import { selectTriplets, storedTriplets, withCrossRoots } from './selection.ts';

interface Updated extends Update {
  triplet: string;
  status: 'updated' | 'unchanged' | 'failed';
  steps: StepReport[];
  error?: MplayerError;
}

function describe({ triplet, status, changes, stale }: Updated): string[] {
  return [
    `${triplet}: ${status === 'updated' ? `${count(changes.length, 'package')} changed, ${count(stale.length, 'layer')} stale` : status}`,
    ...changes.map((change) => `  ${change.step}: ${describeChange(change)}`),
    ...stale.map(
      ({ name, digest, project }) => `  stale: ${name} ${digest.slice(7, 19)}${project ? ` of ${project}` : ''}`,
    ),
  ];
}

export async function run(context: Context): Promise<Result> {
  const { args, config } = context;
  const session = await context.session();
  const stored = storedTriplets(session.store);
  const selected = selectTriplets(args.words, config, () => (stored.length > 0 ? stored : [hostTriplet()]));
  const hasBase = (one: Triplet): boolean => stored.some((other) => scopeOf(other) === scopeOf(one));
  // A triplet that has only been cross-built needs no base of its own.
  const triplets = withCrossRoots(session.store, selected).filter((one) => hasBase(one) || !hasBase(crossed(one)));
  if (triplets.length === 0)
    throw usageError(
      `No configured triplet matches "${args.words.join(' ')}"`,
      'Name a whole one: mplayer update debian trixie amd64',
    );
  const distributions = await Promise.all(triplets.map((triplet) => distributionOf(triplet, config)));
  requirePrograms(neededPrograms());

  const shared = {};
  const targets: Updated[] = [];
  for (const [place, triplet] of triplets.entries()) {
    const name = scopeOf(triplet);
    try {
      const platform = platformOf(triplet, distributions[place]!.manager(triplet, config));
      const journal = Journal.open(session.store, name);
      const update = await updateTriplet(new Building(session, name, journal), platform, shared);
      const steps = journal.reports();
      const same = update.changes.length + update.stale.length === 0 && journal.previous.length > 0;
      targets.push({ triplet: name, status: same ? 'unchanged' : 'updated', steps, ...update });
    } catch (thrown) {
      const error = expectedError(thrown);
      if (!error || session.signal.aborted) throw thrown;
      targets.push({ triplet: name, status: 'failed', steps: [], changes: [], stale: [], error });
    }
    session.emit({ type: 'target-end', triplet: name });
  }
  return {
    json: { targets },
    text: targets.flatMap(describe),
    failures: targets.flatMap(({ triplet, error }) => (error ? [{ triplet, error }] : [])),
  };
}
