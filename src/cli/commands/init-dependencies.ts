/** Names the packages for what a project's build files need, so that a starter file can declare them. */
import { expectedError } from '../../../store/error.ts';
import { describe } from '../../pipeline/pipeline.ts';
import { supplyFor } from '../../stages/dependencies/wants.ts';
import { loadConfig } from '../../config/parse.ts';
import type { Want } from '../../contracts/need.ts';
import { VOCABULARY, ecosystemOf, hostTriplet } from '../../ecosystems/index.ts';
import { NotMade } from '../../engine/planned.ts';
import type { Project } from '../../project/project.ts';
import { someOf, sortedSet } from '../../text/words.ts';
import { tripletName } from '../../triplet.ts';
import { forOneTriplet } from '../projects.ts';
import type { Context } from '../syntax/command.ts';

/** It asks the first configured triplet of that ecosystem, or else the host's. Any other might have no mirror. */
async function lookUp(context: Context, project: Project, ecosystem: string): Promise<string[] | undefined> {
  const { args, config } = context;
  const configured = loadConfig(args.value('config'), VOCABULARY, () => {});
  Object.assign(config, configured, args.value('cache-path') ? { cachePath: config.cachePath } : {});
  const triplet = [...config.distros, hostTriplet()].find(({ type }) => ecosystemOf(type).name === ecosystem);
  if (!triplet) return undefined;
  let names: string[] = [];
  await forOneTriplet(context, project.folder, [tripletName(triplet)], async (run) => {
    const { root, description } = await describe(run);
    if (description instanceof NotMade || !description.search) return;
    names = (await supplyFor(run.steps, root, description.search, [], [])).required.map(({ text }) => text);
  });
  return sortedSet(names);
}

export async function dependenciesFor(
  context: Context,
  project: Project,
  ecosystem: string,
  wants: Want[],
): Promise<string[]> {
  if (wants.length === 0) return [];
  let why = 'none of its triplets is configured';
  try {
    const names = await lookUp(context, project, ecosystem);
    if (names) return names;
  } catch (error) {
    if (context.signal.aborted || !expectedError(error)) throw error;
    why = (error as Error).message;
  }
  const needs = someOf(wants.map(({ need }) => need));
  context.emit({
    type: 'warning',
    text: `the ${ecosystem} file names no package for ${needs}: ${why}. A failed build names them`,
  });
  return [];
}
