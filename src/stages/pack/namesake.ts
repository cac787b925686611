/** The distribution may have a package of the project's name, at an epoch that no version of the project will pass. */
import { recipeOf } from '../../../layers/work/recipe.ts';
import { made } from '../../engine/planned.ts';
import type { Steps } from '../../engine/steps.ts';
import type { Blueprint } from '../../package/model.ts';
import { installedBy, layersOf, managerWork, toolsOf, type Root } from '../../roots/root.ts';

const epochOf = (version: string): number => Number(/^\d+(?=:)/.exec(version) ?? 0);

/** A root that has only followed a lock file has no index to ask. */
export async function warnOfNamesake(
  steps: Steps,
  root: Root,
  { origin, about }: Pick<Blueprint, 'origin' | 'about'>,
): Promise<void> {
  const [{ index, platform }, { name, version }] = [root, about];
  if (!index || origin !== 'inferred') return;
  const [{ manager }, stack] = [platform, layersOf(root).slice(0, 1)];
  const versions = await steps.memo<string[]>({
    recipe: recipeOf('namesake', stack, { index: index.digest, name }),
    reads: [...stack, ...toolsOf(root)],
    shared: true,
    async answer(work) {
      if (manager.versionsOf) return manager.versionsOf(index, name);
      const query = { index, stack: stack.map(made), requirements: [name], conflicts: [], local: [] };
      const solution = await manager.solve(managerWork(steps, root, work), query);
      return 'unmet' in solution ? [] : solution.install.flatMap((one) => (one.name === name ? one.version : []));
    },
  });
  const installed = installedBy(root).flatMap((one) => (one.name === name ? one.version : []));
  const higher = [...versions, ...installed].find((one) => epochOf(one) > (version.epoch ?? 0));
  if (higher)
    steps.warn(
      `${steps.name} has its own ${name} at ${higher}, which sorts above any version without that epoch, so an upgrade ` +
        `would put it in this package's place. Write epoch = ${epochOf(higher)} in mplayer.toml, or give another name`,
    );
}
