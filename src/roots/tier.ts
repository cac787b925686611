/** A tier is one request for packages: the base, the toolchain, a rule's tools, or a project's dependencies. */
import type { Change } from '../contracts/manager.ts';
import { describePackages, packageRows } from '../engine/explain.ts';
import { NotMade, type Planned } from '../engine/planned.ts';
import { stepName, type Tier } from '../engine/refs.ts';
import type { Steps } from '../engine/steps.ts';
import type { Explainer } from '../engine/task.ts';
import { checkRequestIsMet, followLock } from './follow-lock.ts';
import { installTask, rowsOf } from './install-task.ts';
import type { LockedLayer, LockedTier } from './lock-file.ts';
import { resolve } from './resolve.ts';
import { layersOf, type Root } from './root.ts';
import { split } from './split.ts';

/** One layer's packages. Those from a lock file come with the digest that they gave then. */
type Part = Change & Partial<Pick<LockedLayer, 'digest'>>;

/** Returns the root with the layers that meet a request. An empty root is bootstrapped. */
export async function addTier(steps: Steps, below: Root, tier: Tier): Promise<Root> {
  const { root, locked } = followLock(steps, below, tier);
  if (locked) return addLockedTier(steps, root, tier, locked);
  try {
    const resolved = await resolve(steps, root, tier.request);
    return await install(steps, resolved.root, tier, await split(steps, root, tier.role, resolved.change), false);
  } catch (error) {
    if (!(error instanceof NotMade)) throw error;
    return addUnknownTier(steps, root, tier, error);
  }
}

export async function addLockedTier(
  steps: Steps,
  below: Root,
  tier: Tier,
  { layers, packages }: LockedTier,
): Promise<Root> {
  const root = await install(steps, below, tier, layers, true);
  const differs = root.tiers.at(-1)!.parts.some(({ layer }, place) => layer.digest !== layers[place]!.digest);
  if (differs && packages === undefined && stepName(tier.role) === 'deps') await checkRequestIsMet(steps, root, tier);
  return root;
}

/** For a tier whose packages cannot be known yet. */
export function addUnknownTier(steps: Steps, root: Root, tier: Tier, cause: NotMade): Root {
  const part = { layer: steps.unknown(tier.role, layersOf(root), cause), change: { install: [], remove: [] } };
  return { ...root, tiers: [...root.tiers, { ...tier, parts: [part] }] };
}

async function install(steps: Steps, root: Root, tier: Tier, changes: Part[], locked: boolean): Promise<Root> {
  const { role, request } = tier;
  steps.journal.tiers.push({ ...tier, locked, index: root.index });
  const named = [...request.required, ...(request.optional ?? [])].map(({ text }) => text);
  const all = changes.flatMap(({ install }) => install);
  const parts: { layer: Planned; change: Change }[] = [];
  for (const change of changes) {
    const first = parts.length === 0;
    const explain: Explainer = (recipes) =>
      describePackages(recipes.flatMap(packageRows), rowsOf(first || recipes.length > 0 ? all : change.install), named);
    const stack = [...layersOf(root), ...parts.map(({ layer }) => layer)];
    const task = { ...installTask(steps, root, role, stack, change), explain, pinned: change.digest };
    parts.push({ layer: await steps.step(task), change });
  }
  return { ...root, tiers: [...root.tiers, { ...tier, parts }] };
}
