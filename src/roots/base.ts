/** The bottom of a root: the tools root where one is needed, and the base. */
import { recipeOf, type Recipe } from '../../layers/work/recipe.ts';
import { MplayerError } from '../../store/error.ts';
import type { Layer } from '../../store/store.ts';
import { distributionOf, isKnownType, neededPrograms, toolsRoot } from '../ecosystems/index.ts';
import { Journal, saveBase } from '../engine/journal.ts';
import { made } from '../engine/planned.ts';
import { TOOLS_SCOPE, importRef, type ImportRef } from '../engine/refs.ts';
import type { Session } from '../engine/session.ts';
import type { Steps } from '../engine/steps.ts';
import { Building } from '../engine/ways.ts';
import { requirePrograms } from '../host.ts';
import { tripletName, type Triplet } from '../triplet.ts';
import { withRestarts } from './package-index.ts';
import { requirementsOf } from './request.ts';
import { emptyRoot, layersOf, platformOf, type Platform, type Root } from './root.ts';
import { addTier } from './tier.ts';

/** Gives an empty root its base: the imported one, or one made from the lock file or the current index. */
export async function addBase(steps: Steps, empty: Root): Promise<Root> {
  const root = await addTools(steps, empty);
  const { store, name, journal } = steps;
  const imported = store.ref<ImportRef>(importRef(root.platform.scope))?.data.key;
  if (imported) {
    const recipe = store.recipe<Recipe>(imported) ?? recipeOf('base', [], { imported });
    const make = (): Promise<never> => Promise.reject(importLost(name));
    return { ...root, imported: await steps.step({ role: 'base', kind: 'imported', recipe, reads: [], make }) };
  }
  const required = requirementsOf(root.platform.manager.baseRequest, `the base of ${name}`);
  const based = await addTier(steps, root, { role: 'base', request: { required } });
  journal.baseHolds = [...journal.holds];
  return based;
}

/** Adds the tools root, for a package manager that works from it. `prepare` gets that root while it is empty. */
export async function addTools(steps: Steps, root: Root, prepare?: (tools: Root) => Promise<Root>): Promise<Root> {
  if (!root.platform.manager.usesTools || root.tools) return root;
  const { triplet, manager, packages } = await toolsRoot(steps.session.config);
  const empty = { ...emptyRoot(platformOf(triplet, manager, TOOLS_SCOPE)), lock: root.lock };
  const request = { required: requirementsOf(packages, 'the tools root') };
  return { ...root, tools: await addTier(steps, (await prepare?.(empty)) ?? empty, { role: 'tools', request }) };
}

/** Another triplet's base. */
export async function baseOf(steps: Steps, triplet: Triplet): Promise<Root> {
  const { config } = steps.session;
  const manager = (await distributionOf(triplet, config)).manager(triplet, config);
  return addBase(steps, emptyRoot(platformOf(triplet, manager)));
}

function importLost(name: string): MplayerError {
  return new MplayerError('import-lost', `The imported base of ${name} is no longer in the store`, {
    hint: 'Import it again, or go back to a bootstrapped base with `mplayer clearcache`.',
  });
}

/** For a command that has no project. An imported base of a distribution that mplayer does not know has no platform. */
export async function bareBase(session: Session, triplet: Triplet): Promise<{ base: Layer; platform?: Platform }> {
  const { store, config } = session;
  const name = tripletName(triplet);
  const imported = isKnownType(triplet.type) ? undefined : store.ref<ImportRef>(importRef(name));
  if (imported) {
    const base = store.find(imported.data.key);
    if (!base) throw importLost(name);
    return { base };
  }
  const platform = platformOf(triplet, (await distributionOf(triplet, config)).manager(triplet, config));
  requirePrograms(neededPrograms());
  const steps = new Building(session, name, Journal.open(store, name));
  const root = await withRestarts(steps, () => addBase(steps, emptyRoot(platform)));
  saveBase(steps, triplet);
  steps.emit({ type: 'target-end' });
  return { base: made(layersOf(root)[0]!), platform };
}
