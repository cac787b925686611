/** Moves a triplet to the mirror's present state, and works out what that makes stale. */
import type { Recipe } from '../../layers/work/recipe.ts';
import { hasCode } from '../../store/error.ts';
import type { Layer } from '../../store/store.ts';
import type { Distribution } from '../contracts/distribution.ts';
import type { Session } from '../engine/session.ts';
import type { Triplet } from '../triplet.ts';
import { baseOf, ensureTools } from './base.ts';
import { comparePackages, packageRows, type PackageChange } from '../engine/explain.ts';
import { openTarget } from './open-target.ts';
import { adoptIndex, fetchIndex } from './package-index.ts';
import { projectRef, stepName, type PastStep, type ProjectRef, type Role } from '../engine/refs.ts';
import { saveBase } from '../engine/save-refs.ts';
import type { Target } from '../engine/target.ts';
import { addTier } from './tier.ts';

export interface StaleLayer {
  name: string;
  key: string;
  digest: string;
  project?: string;
}

export interface Update {
  changes: (PackageChange & { step: string })[];
  stale: StaleLayer[];
}

const staleLayer = ({ role, key, digest }: PastStep, project?: string): StaleLayer => ({
  name: stepName(role),
  key,
  digest,
  project,
});

/** How the packages of a role differ from last time, where both are known. */
function changesIn({ store, journal }: Target, role: Role): Update['changes'] {
  const before = journal.previous.filter((step) => step.role === role).map(({ key }) => store.recipe<Recipe>(key));
  const after = journal.done.filter((step) => step.role === role).map(({ recipe }) => recipe);
  if (before.length === 0 || after.length === 0 || ![...before, ...after].every((recipe) => recipe?.packages))
    return [];
  return comparePackages(before.flatMap(packageRows), after.flatMap(packageRows)).map((change) => ({
    ...change,
    step: stepName(role),
  }));
}

/** Asks a project's recorded requests again, installing nothing, and marks the steps that a build would now redo. */
async function reviewProject(
  session: Session,
  triplet: Triplet,
  distribution: Distribution,
  { folder, tiers, steps }: ProjectRef,
): Promise<Update> {
  const { store } = session;
  const target = openTarget({ ...session, emit: () => {} }, triplet, distribution, 'predict', folder);
  const upper = tiers.filter(({ role }) => role !== 'tools' && role !== 'base');
  try {
    let stack = [await baseOf(target)];
    for (const tier of upper) stack = await addTier(target, stack, tier);
  } catch (error) {
    if (!hasCode(error, 'unmet-dependency')) throw error;
    session.emit({
      type: 'warning',
      triplet: target.name,
      text: `${folder} will no longer build: ${(error as Error).message}`,
    });
  }
  const current = target.journal.done.map(({ layer }) => layer.digest);
  const stacked = steps.filter(({ role }) => role !== 'tools' && role !== 'source');
  const first = stacked.findIndex(
    ({ role, digest }) => (role === 'base' || upper.some((tier) => tier.role === role)) && !current.includes(digest),
  );
  const stale = first < 0 ? [] : stacked.slice(first);
  store.transaction(() => {
    const name = projectRef(target.scope, folder);
    const ref = store.ref<ProjectRef>(name);
    // A build may have run since the review began.
    if (!ref || JSON.stringify(ref.data.steps) !== JSON.stringify(steps)) return;
    store.putRef(name, { ...ref, data: { ...ref.data, stale: stale.map(({ key }) => key) } });
  });
  return {
    changes: upper.flatMap(({ role }) => changesIn(target, role)),
    stale: stale.map((step) => staleLayer(step, folder)),
  };
}

/** Nothing is recorded until the new base is made. `shared.toolsIndex` lets one run fetch the tools' index once. */
export async function updateTriplet(
  target: Target,
  distribution: Distribution,
  shared: { toolsIndex?: Layer },
): Promise<Update> {
  const { session, store, triplet } = target;
  await ensureTools(target, async (tools) => void (tools.index = shared.toolsIndex ??= await fetchIndex(tools)));
  const index = (target.index = await fetchIndex(target));
  const base = await baseOf(target);
  store.transaction(() => {
    if (target.toolsTarget?.index) adoptIndex(target.toolsTarget, target.toolsTarget.index);
    adoptIndex(target, index);
    saveBase(target);
  });

  const oldBase = target.journal.previous.filter(({ role, digest }) => role === 'base' && digest !== base.digest);
  const updates: Update[] = [{ changes: changesIn(target, 'base'), stale: oldBase.map((step) => staleLayer(step)) }];
  for (const { data } of store.refs<ProjectRef>(`project/${target.scope}/`).values()) {
    if (data.locked) continue;
    target.emit({ type: 'progress', text: `checking ${data.folder}` });
    updates.push(await reviewProject(session, triplet, distribution, data));
  }
  const unique = <Item>(items: Item[], id: (item: Item) => string): Item[] => [
    ...new Map(items.map((item) => [id(item), item])).values(),
  ];
  return {
    changes: unique(
      updates.flatMap(({ changes }) => changes),
      ({ name, from, to }) => `${name} ${from} ${to}`,
    ),
    stale: unique(
      updates.flatMap(({ stale }) => stale),
      ({ key }) => key,
    ),
  };
}
