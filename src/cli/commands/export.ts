import { withWork } from '../../../layers/work/work.ts';
import { usageError } from '../../../store/error.ts';
import type { Layer } from '../../../store/store.ts';
import { prepare } from '../../pipeline/pipeline.ts';
import { bareBase } from '../../roots/base.ts';
import { layersOf } from '../../roots/root.ts';
import { EXPORTERS } from '../../sharing/export-stack.ts';
import { suggest } from '../../text/suggest.ts';
import { parseTriplet, rootTriplet, tripletName, type Triplet } from '../../triplet.ts';
import { forOneTriplet, withSharing } from '../projects.ts';
import type { Context, Result } from '../syntax/command.ts';

/** The layers are leased, so they last as long as the command. */
async function chosenStack(context: Context): Promise<{ triplet: Triplet; stack: Layer[] }> {
  const { args } = context;
  const project = args.value('project');
  if (project === undefined) {
    const triplet = parseTriplet(args.words);
    const { base } = await withSharing(context, 'eager', (session) => bareBase(session, triplet));
    return { triplet, stack: [base] };
  }
  return forOneTriplet(context, project, args.words, async (one) => {
    const { root } = await prepare(one);
    return { triplet: rootTriplet(root.platform.triplet), stack: await one.steps.bring(layersOf(root)) };
  });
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
