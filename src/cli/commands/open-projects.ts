/** The folders and source packages that a command line names. */
import fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { MplayerError, usageError } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import { chooseTriplets, planProject, type Chosen } from '../../pipeline/planned-project.ts';
import type { ProjectOptions } from '../../stages/run.ts';
import type { Labelled } from '../../pipeline/set/index.ts';
import type { Config } from '../../config/config.ts';
import type { Ecosystem } from '../../contracts/ecosystem.ts';
import { ECOSYSTEMS, ecosystemOf } from '../../ecosystems/index.ts';
import type { Session } from '../../engine/session.ts';
import { Project } from '../../project/project.ts';
import { tripletName } from '../../triplet.ts';

export type Named = { label: string; identity: string } & ({ project: Project } | { ecosystem: Ecosystem });

function named(label: string): Named {
  const ecosystem = ECOSYSTEMS.find(({ sourcePackages }) => sourcePackages?.ending.test(label));
  if (!ecosystem || stat(label)?.isDirectory()) {
    const project = new Project(label);
    return { label, identity: project.folder, project };
  }
  if (!stat(label)?.isFile())
    throw new MplayerError('no-project', `${resolve(label)} does not exist`, { hint: 'Check the path.', usage: true });
  // Its other parts lie beside the name that was given, wherever a link leads.
  return { label, identity: join(fs.realpathSync(dirname(label)), basename(label)), ecosystem };
}

/** One that is named twice counts once. */
export function namedProjects(paths: string[]): Named[] {
  return paths
    .map(named)
    .filter((one, place, all) => all.findIndex(({ identity }) => identity === one.identity) === place);
}

/** A source package suits one family. Of the configured triplets the others are passed over, and a named one is an error. */
export async function tripletsFor(projects: Named[], words: string[], config: Config): Promise<Chosen[]> {
  const [first] = projects;
  let chosen = await chooseTriplets(words, config, 'project' in first! ? first.project : undefined);
  for (const one of projects) {
    if ('project' in one) continue;
    const unfit = chosen.filter(({ triplet }) => ecosystemOf(triplet.type) !== one.ecosystem);
    if (unfit.length > 0 && (words.length > 0 || unfit.length === chosen.length)) {
      const types = Object.keys(one.ecosystem.distributions).join(', ');
      throw usageError(
        `${one.label} cannot be built for ${tripletName(unfit[0]!.triplet)}`,
        `Name a triplet of ${types}.`,
      );
    }
    chosen = chosen.filter((each) => !unfit.includes(each));
  }
  return chosen;
}

async function open(session: Session, one: Named, chosen: Chosen[], options: ProjectOptions): Promise<Labelled> {
  const { label, identity } = one;
  if ('project' in one) return { label, planned: await planProject(session, one.project, chosen, options) };
  const { unpackSource } = await import('../../pipeline/source-in.ts');
  const source = await unpackSource(session, identity, await one.ecosystem.sourcePackages!.load(), chosen[0]!);
  return { label, planned: await planProject(session, source.project, chosen, { ...options, ...source.options }) };
}

/** Unpacks and plans them. With several, each one's events bear its name. */
export async function openProjects(
  session: Session,
  projects: Named[],
  chosen: Chosen[],
  options: ProjectOptions,
): Promise<Labelled[]> {
  const opened: Labelled[] = [];
  for (const one of projects) {
    const emit: Session['emit'] = (event) =>
      session.emit({ ...event, triplet: [one.label, event.triplet].filter(Boolean).join(', ') });
    opened.push(await open(projects.length > 1 ? { ...session, emit } : session, one, chosen, options));
  }
  return opened;
}
