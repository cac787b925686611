/** `mplayer check PACKAGE…` */
import { resolve } from 'node:path';
import pLimit from 'p-limit';
import { usageError } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import { checkFiles, type Terms } from '../../check/checking.ts';
import type { Ecosystem } from '../../contracts/ecosystem.ts';
import { ecosystemOf } from '../../ecosystems/index.ts';
import type { Session } from '../../engine/session.ts';
import type { Steps } from '../../engine/steps.ts';
import { allEnded, failed } from '../../pipeline/open-run.ts';
import { chooseTriplets } from '../../pipeline/planned-project.ts';
import type { Root } from '../../roots/root.ts';
import { tripletName, type Triplet } from '../../triplet.ts';
import { onBase } from '../package-files.ts';
import { withSharing } from '../projects.ts';
import type { Context } from '../syntax/command.ts';
import { passes, untried, type Build, type Findings, type Target } from './builds.ts';

/** Each package file, with its family. */
export type Given = Map<string, Ecosystem>;

const filesFor = (given: Given, { type }: Triplet): string[] =>
  [...given.keys()].filter((file) => given.get(file) === ecosystemOf(type));

/** The named ones, or else those of the configured ones that some package is for. */
async function tripletsFor({ args, config }: Context, given: Given): Promise<Triplet[]> {
  // dist/* brings signatures and source packages too.
  const words = args.words.filter((word) => !stat(word)?.isFile());
  const all = (await chooseTriplets(words, config)).map(({ triplet }) => triplet);
  const fitting = all.filter((triplet) => filesFor(given, triplet).length > 0);
  if (fitting.length > 0) return words.length > 0 ? all : fitting;
  const [file, { distributions }] = [...given][0]!;
  throw usageError(
    `${file} cannot be installed on ${tripletName(all[0]!)}`,
    `Name a triplet of ${Object.keys(distributions).join(', ')}.`,
  );
}

/** Several files of one package are as many builds, in the order in which they were named. A single one is in each. */
async function buildsAmong(steps: Steps, root: Root, files: string[]): Promise<string[][]> {
  if (files.length === 1) return [files];
  const { Reading } = await import('../../check/subject.ts');
  const family = ecosystemOf(root.platform.triplet.type);
  const reading = new Reading(steps, root, await family.trying(), await family.handover());
  const byName = new Map<string, string[]>();
  for (const file of files) {
    const { name } = await reading.factsOf(file);
    byName.set(name, [...(byName.get(name) ?? []), file]);
  }
  const lists = [...byName.values()];
  const length = Math.max(...lists.map((list) => list.length));
  return Array.from({ length }, (_, place) =>
    lists.flatMap((list) => (list.length === 1 ? list : (list[place] ?? []))),
  );
}

/** The build that got furthest speaks for a triplet. */
const bestOf = (tried: Target[]): Target =>
  tried.find(({ checks }) => passes(checks)) ?? tried.find(({ checks }) => checks[0]!.status !== 'failed') ?? tried[0]!;

export async function checkPackages(context: Context, given: Given, terms: Terms): Promise<Findings> {
  const triplets = await tripletsFor(context, given);
  const builds = new Map<string, Build>();

  async function checkOn(session: Session, triplet: Triplet): Promise<Target> {
    const files = filesFor(given, triplet);
    const blank = { triplet: tripletName(triplet), status: '', packages: [], steps: [], checks: [] };
    if (files.length === 0)
      return { ...blank, status: 'skipped', checks: untried('none of the packages is of its kind', 'skipped') };
    const options = { identity: resolve(files[0]!), afresh: context.args.flag('no-cache') };
    return onBase(session, triplet, options, async (steps, root) => {
      const tried: Target[] = [];
      for (const some of await buildsAmong(steps, root, files)) {
        const checks = await checkFiles(steps, root, some, terms);
        const name = some.join(' ');
        if (!builds.has(name)) builds.set(name, { name, serves: [] });
        if (passes(checks)) builds.get(name)!.serves.push(blank.triplet);
        tried.push({ ...blank, packages: some.map((file) => resolve(file)), steps: steps.journal.reports(), checks });
      }
      return bestOf(tried);
    }).catch((error: unknown) => ({ ...blank, ...failed(error) }));
  }

  const limit = pLimit(Number(context.args.value('jobs')) || 1);
  const targets = await withSharing(context, 'eager', (session) =>
    allEnded(
      session,
      triplets.map((triplet) => limit(() => checkOn(session, triplet))),
    ),
  );
  return { targets, builds: [...builds.values()] };
}
