/** Runs a job in a root, and gives a root the programs that a job needs. */
import type { Job } from '../../layers/sandbox/job.ts';
import type { Sandbox, Finished } from '../../layers/sandbox/run-job.ts';
import type { Work } from '../../layers/work/work.ts';
import type { Planned } from '../engine/planned.ts';
import type { Role } from '../engine/refs.ts';
import type { Steps } from '../engine/steps.ts';
import { requirementsOf } from './request.ts';
import { layersOf, type Root } from './root.ts';
import { addTier } from './tier.ts';

export interface Setting extends Omit<Sandbox, 'stack' | 'cpu'> {
  /** Layers on top of the root's. */
  above?: readonly Planned[];
}

export async function runIn(steps: Steps, work: Work, root: Root, job: Job, setting: Setting): Promise<Finished> {
  const { above = [], ...sandbox } = setting;
  const stack = await steps.bring([...layersOf(root), ...above]);
  const { runJob } = await import('../../layers/sandbox/run-job.ts');
  return runJob(work, job, { ...sandbox, stack, cpu: root.platform.cpu });
}

/** For what is added to a root and is not the project's, so that its lock file has no say. */
export const unlocked = (root: Root): Root => ({ ...root, lock: undefined, replaces: undefined });

/** The root with packages that mplayer's own job needs. `from` says who asks for them. */
export function withTools(steps: Steps, root: Root, role: Role, names: string[], from: string): Promise<Root> {
  return addTier(steps, unlocked(root), { role, request: { required: requirementsOf(names, from) } });
}
