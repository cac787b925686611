/**
 * --aur: what no repository has is built from the AUR, and joins the request as local packages. A package base is built
 * on the toolchain and its own dependencies alone, so all projects share the layer.
 */
import { join } from 'node:path';
import { recipeOf } from '../../../../layers/work/recipe.ts';
import { runJob } from '../../../../layers/sandbox/run-job.ts';
import type { Job } from '../../../../layers/sandbox/job.ts';
import type { Made } from '../../../../layers/work/seal.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError } from '../../../../store/error.ts';
import { listFolder, lstat } from '../../../../store/files.ts';
import type { Layer } from '../../../../store/store.ts';
import type { LocalPackage } from '../../../contracts/manager.ts';
import { relationsOf } from '../pacman/relations.ts';
import { proxyEnv } from '../../../net/url.ts';
import { takeOutput, withEpoch } from '../../../build/steps/action.ts';
import { indexOf } from '../../../roots/package-index.ts';
import { runQuery } from '../../../roots/query.ts';
import { resolve } from '../../../roots/resolve.ts';
import { withSideTarget } from '../../../engine/side-target.ts';
import { isPending, type Target } from '../../../engine/target.ts';
import { addTier } from '../../../roots/tier.ts';
import { localPackages, storeLocalPackage } from '../../../build/local-packages.ts';
import type { Project } from '../../../project/project.ts';
import type { Inspector, PlanOptions, Request, Requirement } from '../../../contracts/format.ts';
import { DEFAULT_AUR, findInAur, type AurRecipe } from './aur-client.ts';
import { aurJob } from './aur-jobs.ts';
import { dependencyName, requirementsIn } from './dependencies.ts';
import { carchOf } from './makepkg.ts';
import { requestOf } from './plan-pkgbuild.ts';
import { parseSource } from './sources.ts';
import { parseSrcinfo, type Srcinfo, type Variables } from './srcinfo.ts';

interface Built extends Srcinfo {
  layer: Layer;
}

/** In a prediction: a package is yet to be built, so what it needs and provides is not known. */
class NotBuilt extends Error {}

const allOf = ({ required, optional = [] }: Request): Requirement[] => [...required, ...optional];
const offers = ({ pkgname = [], provides = [] }: Variables): string[] => [...pkgname, ...provides.map(dependencyName)];

class Aur {
  private readonly built = new Map<string, Built>();
  /** The package bases that are being built, outermost first. */
  private readonly chain: string[] = [];

  constructor(
    private readonly target: Target,
    private readonly side: Target,
    private readonly toolchain: Layer[],
    private readonly network: boolean,
  ) {}

  /** The packages from the AUR that these requirements need, with those that they need to run. */
  async supply(requirements: Requirement[]): Promise<LocalPackage[]> {
    const supplied = new Map<string, LocalPackage>();
    const visit = async (wanted: Requirement[]): Promise<void> => {
      const { missing } = await resolve(this.side, this.toolchain, { required: [], optional: wanted });
      for (const text of missing) {
        const recipe = await this.find(dependencyName(text));
        if (!recipe || supplied.has(recipe.name)) continue;
        const { layer, packages } = await this.build(recipe);
        const variables = packages.find((own) => offers(own)[0] === recipe.name) ?? {};
        supplied.set(recipe.name, this.packageIn(layer, recipe));
        await visit(requirementsIn(variables.depends ?? [], `the AUR's ${recipe.base}`));
      }
    };
    await visit(requirements);
    return [...supplied.values()];
  }

  /** The answer stands until the index is fetched again. */
  private async find(name: string): Promise<AurRecipe | null> {
    const { side } = this;
    const aur = side.session.config.mirrors.aur?.[0] ?? DEFAULT_AUR;
    const recipe = recipeOf('aur', [], { aur, name, index: (await indexOf(side)).key });
    return side.memo(recipe, `looking up ${name} in the AUR`, async (work) => {
      if (!side.session.offline) return (await findInAur(work, side.managerContext().transfer, aur, name)) ?? null;
      throw offline(`the AUR's recipe for ${name}`);
    });
  }

  private async build(recipe: AurRecipe): Promise<Built> {
    const { side, toolchain, chain } = this;
    const known = this.built.get(recipe.base);
    if (known) return known;
    if (chain.includes(recipe.base)) {
      throw new MplayerError('aur-failed', `AUR packages need each other: ${[...chain, recipe.base].join(' → ')}`, {
        hint: 'Build one of them yourself, and name its file in multipackager.conf.',
      });
    }
    chain.push(recipe.base);
    const [carch, path] = [carchOf(side.triplet), `the AUR's ${recipe.base}`];
    const srcinfo = parseSrcinfo(await runQuery(side, toolchain, path, aurJob('read', recipe, carch)), carch);
    // As for makepkg, a split package's own dependencies are not needed to build it.
    const packages = srcinfo.packages.map((own) => ({ ...own, depends: [] }));
    const required = allOf(requestOf({ ...srcinfo, packages, path }, false));
    const request = { required, local: await this.supply(required) };
    const stack = await addTier(side, toolchain, { role: 'deps', request });
    const remote = srcinfo.base.source?.some((entry) => parseSource(entry).remote);
    const sources = remote
      ? [await this.step(recipe, stack, { ...aurJob('fetch', recipe, carch), network: true })]
      : [];
    const job = { ...aurJob('build', recipe, carch), network: this.network || undefined };
    const layer = await this.step(recipe, [...stack, ...sources], job, 'output');
    if (isPending(layer)) throw new NotBuilt();
    await this.target.bring([layer]);
    chain.pop();
    this.built.set(recipe.base, { ...srcinfo, layer });
    return { ...srcinfo, layer };
  }

  private step({ base }: AurRecipe, stack: Layer[], bare: Job, output = 'sources'): Promise<Layer> {
    const { target } = this;
    const { epoch } = this.toolchain[0]!;
    const job = withEpoch(bare, epoch);
    async function make(work: Work): Promise<Made> {
      if (job.network && target.session.offline) throw offline(`the sources of the AUR's ${base}`);
      await target.bring(stack);
      const script = `mkdir -p /${output}\n${job.script}`;
      const hostEnv = job.network ? proxyEnv() : {};
      const { status, upper } = await runJob(work, { ...job, script }, { stack, cpu: target.cpu, hostEnv });
      const tree = status === 0 ? takeOutput(work, upper, output) : undefined;
      if (tree) return { tree, epoch };
      throw new MplayerError('aur-failed', `The AUR's ${base} did not build`, {
        hint: 'Read the log. A recipe that downloads while it builds needs --network.',
      });
    }
    const recipe = recipeOf('aur', stack, { architecture: target.triplet.architecture, job });
    return target.step(
      'aur',
      { recipe, make },
      { explain: () => [`${output === 'sources' ? 'sources of ' : ''}${base}`] },
    );
  }

  private packageIn(layer: Layer, { name, base }: AurRecipe): LocalPackage {
    const folder = join(layer.path, 'output');
    const file = listFolder(folder).find((candidate) => candidate.replace(/(-[^-]+){3}$/, '') === name);
    if (file && lstat(join(folder, file))?.isFile())
      return storeLocalPackage(this.side.store, name, join(folder, file));
    throw new MplayerError('aur-failed', `The AUR's ${base} made no package ${name}`, { hint: 'Tell its maintainer.' });
  }
}

function offline(what: string): MplayerError {
  return new MplayerError('offline', `Missing from the store, and --offline forbids fetching it: ${what}`, {
    hint: 'Run `mplayer lock --aur` once with the network.',
  });
}

/** What is left to find once the project's local packages are there, with what those need themselves. */
async function beyondLocal(target: Target, project: Project, wanted: Requirement[]): Promise<Requirement[]> {
  // The pipeline reads multipackager.conf again, and gives its warnings then.
  const local = localPackages(target.store, project, target.triplet, () => {});
  if (local.length === 0) return wanted;
  const { provides, depends } = await target.memo(
    recipeOf('relations', [target.tools!], { local }),
    'reading the local packages',
    (work) => relationsOf(work, target.managerContext(), local),
  );
  const offered = provides.map(dependencyName);
  const all = [...wanted, ...requirementsIn(depends, 'a local package')];
  return all.filter(({ text }) => !offered.includes(dependencyName(text)));
}

/** The request, with the packages of the AUR that it needs. */
export async function withAur(
  inspector: Inspector,
  project: Project,
  request: Request,
  options: PlanOptions,
): Promise<Request> {
  const { target, stack } = inspector;
  if (stack.some(isPending)) return request;
  const toolchain = target.journal.done.filter(({ role }) => role === 'base' || role === 'toolchain');
  const layers = toolchain.map(({ layer }) => layer);
  const wanted = [
    ...(options.runtimeDepends ? allOf(request) : request.required),
    ...requirementsIn(options.with, '--with'),
  ];
  try {
    const missing = await beyondLocal(target, project, wanted);
    const local = await withSideTarget(target, (side) =>
      new Aur(target, side, layers, options.network).supply(missing),
    );
    return { ...request, local };
  } catch (error) {
    // A question to a layer that is yet to be made tells the pipeline that the later steps cannot be predicted.
    const pending = target.journal.done.map(({ layer }) => layer).filter(isPending);
    if (error instanceof NotBuilt) await inspector.query('the AUR', { script: '' }, { on: pending });
    throw error;
  }
}
