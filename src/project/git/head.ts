/** The commit that a project's checkout stands at. */
import { toText } from '../../../layers/tree/entry.ts';
import { MplayerError } from '../../../store/error.ts';
import { HostFiles } from '../host-files.ts';
import type { Project } from '../project.ts';
import { findCheckout, trackedIn } from './checkout.ts';
import { positionOf } from './refs.ts';

export type Remember = <Value>(name: string, inputs: unknown, answer: () => Promise<Value>) => Promise<Value>;

export interface Head {
  commit: string;
  /** When it was committed, in seconds. */
  time: number;
  /** The names of all the repository's. */
  tags: string[];
}

async function read(project: Project, remember: Remember): Promise<Head | undefined> {
  const host = new HostFiles();
  const checkout = findCheckout(host, project.folder, true);
  const position = checkout && positionOf(checkout);
  // A download in a home folder that is under git is no part of that.
  if (!position || (checkout.prefix !== '' && trackedIn(host, checkout).length === 0)) return undefined;
  const { commit } = position;
  const time = await remember('commit time', commit, async () => {
    const object = (await import('./objects.ts')).withObjects(checkout.objects, (find) => find(commit));
    const seconds = /^committer .*> (\d{1,10}) /m.exec(object?.content.toString() ?? '')?.[1];
    if (!seconds) throw new MplayerError('bad-input', `git lacks the commit ${commit}`, { hint: 'Run `git fsck`.' });
    return Number(seconds);
  });
  return { commit, time, tags: position.tags.map(([name]) => toText(name).slice('refs/tags/'.length)) };
}

/** Nothing outside a checkout, or in one that cannot be read. Those who need git say so. */
export async function headOf(project: Project, remember: Remember): Promise<Head | undefined> {
  try {
    return project.isReleased ? undefined : await read(project, remember);
  } catch (error) {
    if (error instanceof MplayerError) return undefined;
    throw error;
  }
}
