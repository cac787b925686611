import type { Context, Result } from '../syntax/command.ts';
import { chooseTriplets } from '../../build/each-triplet.ts';
import { Project } from '../../project/project.ts';
import { tripletName } from '../../triplet.ts';

/** The triplets that `build FOLDER` would take. The JSON is a job matrix as it stands. */
export async function run({ args, config }: Context): Promise<Result> {
  const [folder = '.', ...words] = args.words;
  const triplets = (await chooseTriplets(words, config, new Project(folder))).map(({ triplet }) => triplet);
  return {
    json: { targets: triplets.map((one) => ({ triplet: tripletName(one), id: tripletName(one, '-'), ...one })) },
    text: triplets.map((one) => tripletName(one, '/')),
  };
}
