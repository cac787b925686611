import { shellWord } from '../../text/words.ts';
import { tripletName, type Triplet } from '../../triplet.ts';
import { namedProjects, tripletsFor, withProjects } from '../projects.ts';
import type { Context, Result } from '../syntax/command.ts';

const jobOf = (one: Triplet): Triplet & { triplet: string; id: string } => ({
  triplet: tripletName(one),
  id: tripletName(one, '-'),
  ...one,
});

/** Reading a spec or a PKGBUILD takes the target's own tools, and so the store. */
async function inWaves(context: Context, words: string[], triplets: Triplet[]): Promise<Result> {
  const { wavesOf } = await import('../../pipeline/set/index.ts');
  const each = await withProjects(context, words, { record: 'first', pulls: 'lazy' }, wavesOf);
  const waves = Array.from({ length: Math.max(...each.map(({ length }) => length)) }, (_, wave) =>
    triplets.flatMap((triplet, place) =>
      (each[place]![wave] ?? []).map(({ project, also }, number) => {
        const job = jobOf(triplet);
        const line = [project, tripletName(triplet, '/'), ...also.map((other) => `--also=${other}`)];
        return {
          ...job,
          id: `${job.id}-${wave + 1}-${number + 1}`,
          project,
          also,
          arguments: line.map(shellWord).join(' '),
        };
      }),
    ),
  );
  return {
    json: { targets: triplets.map(jobOf), waves },
    text: waves.flatMap((jobs, wave) => [`wave ${wave + 1}`, ...jobs.map((job) => `  ${job.arguments}`)]),
  };
}

/** The triplets that `build FOLDER` would take. For one project, the JSON is a job matrix as it stands. */
export async function run(context: Context): Promise<Result> {
  const [folder = '.', ...words] = context.args.words;
  const also = context.args.values('also');
  const chosen = await tripletsFor(namedProjects([folder, ...also]), words, context.config);
  const triplets = chosen.map(({ triplet }) => triplet);
  if (also.length > 0) return inWaves(context, [folder, ...words], triplets);
  return { json: { targets: triplets.map(jobOf) }, text: triplets.map((one) => tripletName(one, '/')) };
}
