import { usageError } from '../../../store/error.ts';
import { withWork } from '../../../layers/work/work.ts';
import type { Layer } from '../../../store/store.ts';
import type { Context, Result } from '../syntax/command.ts';
import { distributionOf, isKnownType } from '../../ecosystems/index.ts';
import { requirePrograms } from '../../host.ts';
import { baseOf, importedBase } from '../../roots/base.ts';
import { openTarget, withCurrentIndex } from '../../roots/open-target.ts';
import { saveBase } from '../../engine/save-refs.ts';
import type { Session } from '../../engine/session.ts';
import { EXPORTERS } from '../../sharing/export-stack.ts';
import { withSharing } from '../../sharing/with-sharing.ts';
import { suggest } from '../../text/suggest.ts';
import { parseTriplet, tripletName, type Triplet } from '../../triplet.ts';
import { forOneTriplet } from './project-command.ts';

async function baseStack(session: Session, triplet: Triplet): Promise<Layer[]> {
  const imported = isKnownType(triplet.type) ? undefined : importedBase(session.store, tripletName(triplet));
  if (imported) return [imported];
  const target = openTarget(session, triplet, await distributionOf(triplet, session.config), 'build');
  requirePrograms();
  const base = await withCurrentIndex(target, () => baseOf(target));
  saveBase(target);
  session.emit({ type: 'target-end', triplet: target.name });
  return [base];
}

/** The layers are leased, so they last as long as the command. */
async function chosenStack(context: Context): Promise<{ triplet: Triplet; stack: Layer[] }> {
  const { args } = context;
  const project = args.value('project');
  if (project === undefined) {
    const triplet = parseTriplet(args.words);
    return { triplet, stack: await withSharing(context, 'eager', (session) => baseStack(session, triplet)) };
  }
  let chosen: { triplet: Triplet; stack: Layer[] } | undefined;
  await forOneTriplet(context, project, args.words, async ({ steps, target }) => {
    await steps.describe();
    await steps.environment();
    chosen = { triplet: target.triplet, stack: steps.stack };
  });
  return chosen!;
}

export async function run(context: Context): Promise<Result> {
  const { args } = context;
  const [format, output] = [args.value('format'), args.value('output')];
  if (!format || !output)
    throw usageError(
      'export needs --format and --output',
      'For example: mplayer export debian trixie amd64 --format oci --output image',
    );
  if (!Object.hasOwn(EXPORTERS, format))
    throw usageError(`Unknown format "${format}"`, suggest(format, Object.keys(EXPORTERS)));
  const { path, tag, write } = EXPORTERS[format]!(output, args.flag('force'));
  const { triplet, stack } = await chosenStack(context);
  const session = await context.session();
  session.emit({ type: 'activity', text: `writing ${path}` });
  await withWork(session.store, session, (work) => write(session, work, triplet, stack));
  const layers = stack.map(({ name, digest }) => ({ name, digest }));
  return {
    json: { triplet: tripletName(triplet), format, output: path, tag, layers },
    text: [tag ? `${path}:${tag}` : path],
  };
}
