/** The step that makes a layer of packages: a base from nothing, or more packages on a stack. */
import { recipeOf, type Recipe } from '../../layers/work/recipe.ts';
import type { Made } from '../../layers/work/seal.ts';
import type { Work } from '../../layers/work/work.ts';
import { MplayerError } from '../../store/error.ts';
import type { Layer, Store } from '../../store/store.ts';
import { PACKAGES, type Change, type Package } from '../contracts/manager.ts';
import { loadSigns } from '../ecosystems/index.ts';
import type { PackageRow } from '../engine/explain.ts';
import { made, type Planned } from '../engine/planned.ts';
import { stepName, type Role } from '../engine/refs.ts';
import type { Steps } from '../engine/steps.ts';
import type { Task } from '../engine/task.ts';
import { rootTriplet } from '../triplet.ts';
import { PRIVATE_PACKAGES } from './request.ts';
import { managerWork, needCredentials, toolsOf, type Root } from './root.ts';

/** What the sandbox or the kernel supplies at run time. */
export const RUNTIME_PATHS = ['(dev|proc|sys|run|tmp|var/tmp)/.+', 'etc/(resolv\\.conf|hosts)'];

const MOST_DONORS = 6;

/** `stack` is the root's layers, and those of this tier so far. */
export function installTask(steps: Steps, root: Root, role: Role, stack: Planned[], unsorted: Change): Task {
  const { manager, cpu } = root.platform;
  const change = inOrder(unsorted);
  const recipe = installRecipe(root, stepName(role), stack, change);

  async function install(work: Work, lowers: Layer[], folder: string, epoch: number): Promise<string> {
    if (lowers.length === 0) return manager.bootstrap(managerWork(steps, root, work), folder, epoch, change.install);
    if (change.install.length + change.remove.length === 0) return folder;
    const { runJob } = await import('../../layers/sandbox/run-job.ts');
    const { status, upper } = await runJob(work, manager.installJob(change), {
      stack: lowers,
      cpu,
      binds: [{ host: folder, guest: PACKAGES }],
      hostEnv: { SOURCE_DATE_EPOCH: String(epoch) },
    });
    if (status === 0) return upper;
    const error = new MplayerError('install-failed', `Installing the packages failed with status ${status}`, {
      hint: 'Install scripts run without a network. If the package has been fixed since, `mplayer update` finds it.',
    });
    throw (await import('../failure/diagnose.ts')).withCause(error, work.log.content(), await loadSigns());
  }

  async function make(work: Work): Promise<Made> {
    const { fetchAhead, stagePackages } = await import('./fetch-packages.ts');
    const lowers = stack.map(made);
    const staged = await stagePackages(steps, root, work, change.install);
    const epoch = Math.max(staged.epoch, ...lowers.map((layer) => layer.epoch));
    const ahead = lowers.length === 0 && root.expects && fetchAhead(steps, root, work);
    const tree = await install(work, lowers, staged.folder, epoch).finally(() => ahead);
    return {
      tree,
      epoch,
      lowers,
      exclude: recipe.exclude as string[],
      blobs: change.install.map(({ sha256 }) => sha256),
      shareWith: donorsOf(steps.store, change.install),
    };
  }
  const needsCredentials = (): boolean => needCredentials(root.platform, change.install);
  const kind = change.install.some(({ sha256 }) => PRIVATE_PACKAGES.has(sha256)) ? 'private' : undefined;
  // The tools root checks the signatures of downloads. That changes no result, and so is not in the recipe.
  return { role, kind, recipe, reads: [...stack, ...toolsOf(root)], make, needsCredentials };
}

export function installRecipe(root: Root, name: string, stack: Planned[], unsorted: Change): Recipe {
  const { manager, triplet } = root.platform;
  const change = inOrder(unsorted);
  const how =
    stack.length === 0
      ? { bootstrap: manager.bootstrapInputs, tools: toolsOf(root)[0]?.digest }
      : { job: manager.installJob(change), remove: change.remove };
  return recipeOf(name, stack, {
    triplet: rootTriplet(triplet),
    packages: rowsOf(change.install),
    exclude: [...RUNTIME_PATHS, ...manager.volatile],
    ...how,
  });
}

/** The solver's order is not in the key, so it must not reach the package manager. */
export function inOrder({ install, remove }: Change): Change {
  return {
    install: install.toSorted((a, b) => (a.name + a.architecture < b.name + b.architecture ? -1 : 1)),
    remove: remove.toSorted(),
  };
}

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
function donorsOf(store: Store, packages: Package[]): Layer[] {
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
