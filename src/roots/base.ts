import { recipeOf, type Recipe } from '../../layers/work/recipe.ts';
import { MplayerError } from '../../store/error.ts';
import type { Layer, Store } from '../../store/store.ts';
import { importRef, type ImportRef } from '../engine/refs.ts';
import type { Target } from '../engine/target.ts';
import { addTier } from './tier.ts';

/** Makes sure of the tools root, for a package manager that works from it. */
export async function ensureTools(target: Target, prepare?: (tools: Target) => Promise<void>): Promise<void> {
  if (!target.manager.usesTools || target.tools) return;
  const { toolsRoot, toolsTarget } = await import('./tools-root.ts');
  const tools = (target.toolsTarget = toolsTarget(target));
  await prepare?.(tools);
  target.tools = await toolsRoot(tools);
}

function importLost(name: string): MplayerError {
  return new MplayerError('import-lost', `The imported base of ${name} is no longer in the store`, {
    hint: 'Import it again, or go back to a bootstrapped base with `mplayer clearcache`.',
  });
}

/** For a triplet that has no `Target`, because mplayer does not know its distribution. */
export function importedBase(store: Store, scope: string): Layer | undefined {
  const ref = store.ref<ImportRef>(importRef(scope));
  const layer = ref && store.find(ref.data.key);
  if (ref && !layer) throw importLost(scope);
  return layer;
}

/** The triplet's base: the imported one, or one made from its current index. */
export async function baseOf(target: Target): Promise<Layer> {
  await ensureTools(target);
  const imported = target.store.ref<ImportRef>(importRef(target.scope));
  if (imported) {
    const recipe =
      target.store.recipe<Recipe>(imported.data.key) ?? recipeOf('base', [], { imported: imported.data.key });
    return target.step('base', { recipe, make: () => Promise.reject(importLost(target.name)) }, { given: true });
  }
  const required = target.manager.baseRequest.map((text) => ({ text, from: `the base of ${target.name}` }));
  const [base] = await addTier(target, [], { role: 'base', request: { required } });
  target.journal.baseHolds = [...target.journal.holds];
  return base!;
}
