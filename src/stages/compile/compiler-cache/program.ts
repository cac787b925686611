/** ccache itself. It comes from a Debian root of the host's architecture, so it is no dependency and is never emulated. */
import { join } from 'node:path';
import { MplayerError } from '../../../../store/error.ts';
import { HOST_ARCHITECTURE } from '../../../architecture.ts';
import { script } from '../../../contracts/script.ts';
import { made } from '../../../engine/planned.ts';
import type { Steps } from '../../../engine/steps.ts';
import { baseOf } from '../../../roots/base.ts';
import { requirementsOf } from '../../../roots/request.ts';
import { layersOf, withOnly, type Root } from '../../../roots/root.ts';
import { addTier } from '../../../roots/tier.ts';
import { formatTask } from '../../format-step.ts';
import gather from './gather.sh';

async function nativeRoot(steps: Steps, root: Root): Promise<Root> {
  if (root.tools) return root.tools;
  const { cpu, triplet } = root.platform;
  return cpu ? baseOf(steps, { ...triplet, architecture: HOST_ARCHITECTURE }) : withOnly(root, 'base');
}

/** Returns the folder that has it. */
export async function bringCcache(steps: Steps, given: Root): Promise<string> {
  const below = { ...(await nativeRoot(steps, given)), lock: undefined, replaces: undefined };
  const request = { required: requirementsOf(['ccache'], '--compiler-cache') };
  const root = await addTier(steps, below, { role: 'repo-tools', request });
  const failure = new MplayerError('install-failed', 'ccache does not run');
  const step = { name: 'ccache', what: 'ccache', job: { script: script(gather) }, output: 'ccache' };
  const layer = await steps.step(formatTask(steps, root, layersOf(root), { ...step, failure, offline: failure }));
  await steps.bring([layer]);
  return join(made(layer).path, step.output);
}
