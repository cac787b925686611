import { keyOf, recipeOf } from '../../layers/work/recipe.ts';
import type { Layer } from '../../store/store.ts';
import { lockedLayers } from './lock/follow.ts';
import { keptSplit } from './split/locked.ts';
import type { Change } from '../contracts/manager.ts';
import { sharedSplit } from './split/shared.ts';
import { describePackages, packageRows } from '../engine/explain.ts';
import type { Explainer } from '../engine/journal.ts';
import { storedIndex } from './package-index.ts';
import { packageStep, rowsOf } from './install-step.ts';
import { stepName, type Role, type Tier } from '../engine/refs.ts';
import { resolve } from './resolve.ts';
import { splitChange } from './split/stored.ts';
import { isPending, type Target } from '../engine/target.ts';

/** In a prediction, a step whose recipe cannot be known until something before it has run. */
export function unknownStep(target: Target, role: Role, stack: Layer[], why?: string): Promise<Layer> {
  const last = target.journal.done.findLast(({ layer }) => isPending(layer));
  const force =
    why ??
    (last && `${last.report.name}: ${last.report.reason}`.replace(/^\w+: (?=(tools|base|toolchain|deps): )/, ''));
  const recipe = recipeOf(
    stepName(role),
    [...stack, { digest: `sha256:pending-${keyOf(recipeOf(role, stack, {}))}` }],
    {},
  );
  return target.step(role, { recipe, make: () => Promise.reject(new Error('A prediction makes nothing')) }, { force });
}

/** One change for each layer. Only dependencies are split: every project has the same base and toolchain. */
async function split(target: Target, role: Role, stack: Layer[], whole: Change): Promise<Change[]> {
  if (stepName(role) !== 'deps') return [whole];
  return (
    keptSplit(target, role, stack, whole) ??
    sharedSplit(target, stack, whole, splitChange(target, stack, whole, target.journal.previousLayers(role)))
  );
}

/** Adds the layers that meet a request to a stack, and returns the new stack. An empty stack is bootstrapped. */
export async function addTier(target: Target, stack: Layer[], tier: Tier): Promise<Layer[]> {
  const { role, request } = tier;
  const { journal } = target;
  journal.tiers.push(tier);
  const locked = lockedLayers(target, tier);
  if (target.mode === 'predict' && !locked) {
    if ([...stack, ...(target.tools ? [target.tools] : [])].some(isPending))
      return [...stack, await unknownStep(target, role, stack)];
    if (!target.index && !storedIndex(target))
      return [...stack, await unknownStep(target, role, stack, 'no package index yet')];
  }
  const changes = locked ?? (await split(target, role, stack, await resolve(target, stack, request)));

  const named = [...request.required, ...(request.optional ?? [])].map(({ text }) => text);
  const layers = [...stack];
  for (const [place, change] of changes.entries()) {
    const explain: Explainer = (recipes) => {
      const all = describePackages(
        recipes.flatMap(packageRows),
        rowsOf(changes.flatMap(({ install }) => install)),
        named,
      );
      return recipes.length === 0 && place > 0 ? describePackages([], rowsOf(change.install), named) : all;
    };
    const pinned = locked?.[place]?.digest;
    const layer = await target.step(role, packageStep(target, stepName(role), layers, change), { explain, pinned });
    journal.changes.set(layer.key, change);
    if (pinned && pinned !== layer.digest && !isPending(layer)) {
      target.warn(
        `the ${stepName(role)} layer has the locked packages, but its digest is ${layer.digest}, not the locked ${pinned}. ` +
          'Either another version of mplayer or mmdebstrap made the lock, or an install script varies: `mplayer reproduce` tells.',
      );
    }
    layers.push(layer);
  }
  return layers;
}
