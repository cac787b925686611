/** The steps that make a layer of packages: a base from nothing, or more packages on a stack. */
import type { Step } from '../../layers/work/find-or-make.ts';
import { recipeOf, type Recipe } from '../../layers/work/recipe.ts';
import { runJob } from '../../layers/sandbox/run-job.ts';
import type { Made } from '../../layers/work/seal.ts';
import type { Work } from '../../layers/work/work.ts';
import { MplayerError } from '../../store/error.ts';
import type { Layer } from '../../store/store.ts';
import { PACKAGES, type Change, type Package } from '../contracts/manager.ts';
import { packageRows, type PackageRow } from '../engine/explain.ts';
import type { Target } from '../engine/target.ts';

/** What the sandbox or the kernel supplies at run time. */
export const RUNTIME_PATHS = ['(dev|proc|sys|run|tmp|var/tmp)/.+', 'etc/(resolv\\.conf|hosts)'];

const MOST_DONORS = 6;

export function rowsOf(packages: Package[]): PackageRow[] {
  const rows = packages.map(({ name, version, architecture, sha256 }): PackageRow => [
    name,
    version,
    architecture,
    sha256,
  ]);
  return rows.sort((a, b) => (a.join(' ') < b.join(' ') ? -1 : 1));
}

/** The few layers that hold most of these packages already, and so most of their files. */
function donorsOf({ store }: Target, packages: Package[]): Layer[] {
  const wanted = new Map<string, number>(packages.map(({ sha256, size }) => [sha256, size]));
  const results = store.results().filter(({ blobs }) => blobs.some((blob) => wanted.has(blob)));
  const donors: Layer[] = [];
  while (donors.length < MOST_DONORS) {
    const scored = results.map((result) => ({
      result,
      bytes: result.blobs.reduce((sum, blob) => sum + (wanted.get(blob) ?? 0), 0),
    }));
    const best = scored.sort((a, b) => b.bytes - a.bytes)[0];
    const layer = best?.bytes ? store.find(best.result.key) : undefined;
    if (!layer) break;
    donors.push(layer);
    for (const blob of layer.blobs) wanted.delete(blob);
  }
  return donors;
}

async function install(
  target: Target,
  work: Work,
  stack: Layer[],
  change: Change,
  folder: string,
  epoch: number,
): Promise<string> {
  const { status, upper } = await runJob(work, target.manager.installJob(change), {
    stack,
    cpu: target.cpu,
    binds: [{ host: folder, guest: PACKAGES }],
    hostEnv: { SOURCE_DATE_EPOCH: String(epoch) },
  });
  if (status === 0) return upper;
  throw new MplayerError('install-failed', `Installing the packages failed with status ${status}`, {
    hint: 'Install scripts run without a network. If the package has been fixed since, `mplayer update` finds it.',
  });
}

export function packageRecipe(
  { manager, tools, triplet }: Target,
  name: string,
  stack: Layer[],
  change: Change,
): Recipe {
  const remove = change.remove.toSorted();
  const how =
    stack.length === 0
      ? { bootstrap: manager.bootstrapInputs, tools: tools?.digest }
      : { job: manager.installJob({ ...change, remove }), remove };
  return recipeOf(name, stack, {
    triplet,
    packages: rowsOf(change.install),
    exclude: [...RUNTIME_PATHS, ...manager.volatile],
    ...how,
  });
}

export function packageStep(target: Target, name: string, stack: Layer[], unsorted: Change): Step {
  // The solver's order is not in the key, so it must not reach the package manager.
  const change = {
    install: unsorted.install.toSorted((a, b) => (a.name + a.architecture < b.name + b.architecture ? -1 : 1)),
    remove: unsorted.remove.toSorted(),
  };
  const recipe = packageRecipe(target, name, stack, change);
  async function make(work: Work): Promise<Made> {
    const { stagePackages } = await import('./fetch-packages.ts');
    const staged = await stagePackages(target, work, change.install);
    const epoch = Math.max(staged.epoch, ...stack.map((layer) => layer.epoch));
    let tree = staged.folder;
    if (stack.length === 0)
      tree = await target.manager.bootstrap(work, target.managerContext(), staged.folder, change.install, epoch);
    else if (packageRows(recipe).length + change.remove.length > 0)
      tree = await install(target, work, stack, change, staged.folder, epoch);
    const blobs = change.install.map(({ sha256 }) => sha256);
    return {
      tree,
      epoch,
      lowers: stack,
      exclude: recipe.exclude as string[],
      blobs,
      shareWith: donorsOf(target, change.install),
    };
  }
  return { recipe, make };
}
