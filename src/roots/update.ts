/** Moves a triplet to the mirror's present state, and works out what that makes stale. */
import type { Recipe } from '../../layers/work/recipe.ts';
import { hasCode } from '../../store/error.ts';
import type { Layer } from '../../store/store.ts';
import { comparePackages, packageRows, type PackageChange } from '../engine/explain.ts';
import { Journal, saveBase } from '../engine/journal.ts';
import { isDownload, projectRef, stepName, type PastStep, type ProjectRef, type Role } from '../engine/refs.ts';
import type { Steps } from '../engine/steps.ts';
import { Predicting } from '../engine/ways.ts';
import { addBase, addTools } from './base.ts';
import { adoptIndex, fetchIndex } from './package-index.ts';
import { emptyRoot, layersOf, type Platform } from './root.ts';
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
function changesIn({ store, journal }: Steps, role: Role): Update['changes'] {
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
  { session, store, name: scope, warn }: Steps,
  platform: Platform,
  { folder, tiers, steps }: ProjectRef,
): Promise<Update> {
  const review = new Predicting({ ...session, emit: () => {} }, scope, Journal.open(store, scope, folder));
  const upper = tiers.filter(({ role }) => role !== 'tools' && role !== 'base');
  try {
    let root = await addBase(review, emptyRoot(platform));
    for (const tier of upper) root = await addTier(review, root, tier);
  } catch (error) {
    if (!hasCode(error, 'unmet-dependency')) throw error;
    warn(`${folder} will no longer build: ${(error as Error).message}`);
  }
  const current = review.journal.done.map(({ layer }) => layer.digest);
  const stacked = steps.filter(({ role }) => !['tools', 'source'].includes(role) && !isDownload(role));
  const first = stacked.findIndex(
    ({ role, digest }) => (role === 'base' || upper.some((tier) => tier.role === role)) && !current.includes(digest),
  );
  const stale = first < 0 ? [] : stacked.slice(first);
  store.transaction(() => {
    const name = projectRef(scope, folder);
    const ref = store.ref<ProjectRef>(name);
    // A build may have run since the review began.
    if (!ref || JSON.stringify(ref.data.steps) !== JSON.stringify(steps)) return;
    store.putRef(name, { ...ref, data: { ...ref.data, stale: stale.map(({ key }) => key) } });
  });
  return {
    changes: upper.flatMap(({ role }) => changesIn(review, role)),
    stale: stale.map((step) => staleLayer(step, folder)),
  };
}

/** Nothing is recorded until the new base is made. `shared.toolsIndex` lets one run fetch the tools' index once. */
export async function updateTriplet(steps: Steps, platform: Platform, shared: { toolsIndex?: Layer }): Promise<Update> {
  const { store, journal } = steps;
  const empty = await addTools(steps, emptyRoot(platform), async (tools) => ({
    ...tools,
    index: (shared.toolsIndex ??= await fetchIndex(steps, tools)),
  }));
  const index = await fetchIndex(steps, empty);
  const [base] = layersOf(await addBase(steps, { ...empty, index }));
  store.transaction(() => {
    if (empty.tools?.index) adoptIndex(store, empty.tools.platform, empty.tools.index);
    adoptIndex(store, platform, index);
    saveBase(steps, platform.triplet);
  });

  const oldBase = journal.previous.filter(({ role, digest }) => role === 'base' && digest !== base!.digest);
  const updates: Update[] = [{ changes: changesIn(steps, 'base'), stale: oldBase.map((step) => staleLayer(step)) }];
  for (const { data } of store.refs<ProjectRef>(`project/${platform.scope}/`).values()) {
    if (data.locked) continue;
    steps.emit({ type: 'progress', text: `checking ${data.folder}` });
    updates.push(await reviewProject(steps, platform, data));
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
