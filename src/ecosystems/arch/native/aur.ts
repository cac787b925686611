/**
 * --aur: what no repository has is built from the AUR, and joins the request as local packages. A package base is built
 * on the toolchain and its own dependencies alone, so all projects share the layer.
 */
import type { Job } from '../../../../layers/sandbox/job.ts';
import { digestOf } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import type { PlanOptions } from '../../../contracts/format.ts';
import type { FormatStep, Inspector } from '../../../contracts/inspector.ts';
import type { LocalPackage, ManagerWork } from '../../../contracts/manager.ts';
import type { Request, Requirement } from '../../../contracts/request.ts';
import { script } from '../../../contracts/script.ts';
import { withoutCredentials } from '../../../net/url.ts';
import type { Triplet } from '../../../triplet.ts';
import { fetchBytes } from '../../manager-jobs.ts';
import { notInStore } from '../../repositories.ts';
import { relationsOf } from '../pacman/solve.ts';
import { ARCH_ENV, MAKEPKG, carchOf } from '../syntax/makepkg.ts';
import {
  PACKAGE_NAME,
  dependencyName,
  parseSrcinfo,
  requestOf,
  requirementsIn,
  type Srcinfo,
  type Variables,
} from '../syntax/srcinfo.ts';
import aurScript from './aur.sh';
import upstreamScript from './upstream.sh';
import { checkSignatures, clientsFor, hasSignatures, remoteSources } from './upstream.ts';

const DEFAULT_AUR = 'https://aur.archlinux.org';
const MAX_BYTES = 8 << 20;

interface AurRecipe {
  /** The package that was found, and its package base. */
  name: string;
  base: string;
  /** The package base's files: a gzipped tar, in base64. */
  snapshot: string;
}

interface Result {
  Name: string;
  PackageBase: string;
  NumVotes?: number;
}

/** The package of that name, or else the one with most votes that provides it. Nothing when there is neither. */
async function findInAur(work: ManagerWork, aur: string, name: string): Promise<AurRecipe | undefined> {
  const strange = (cause: string): MplayerError =>
    new MplayerError('aur-failed', `The AUR at ${withoutCredentials(aur)} ${cause}`, {
      hint: 'Try again later, and check any `mirror: aur` line of the configuration.',
    });

  const get = (path: string): Promise<Buffer | undefined> => fetchBytes(work, `${aur}/${path}`, MAX_BYTES);

  async function ask(question: string): Promise<Result[]> {
    const bytes = await get(`rpc/v5/${question}`);
    if (!bytes) return [];
    let answer: { results?: (Result | null)[]; error?: string } | null;
    try {
      answer = JSON.parse(bytes.toString()) as typeof answer;
    } catch {
      throw strange(`did not answer in JSON when asked for ${name}`);
    }
    if (answer?.error || !Array.isArray(answer?.results)) throw strange(`refused to look up ${name}: ${answer?.error}`);
    const isName = (word: unknown): boolean => typeof word === 'string' && PACKAGE_NAME.test(word);
    return answer.results.filter((result): result is Result => isName(result?.Name) && isName(result?.PackageBase));
  }

  const word = encodeURIComponent(name);
  const [exact] = await ask(`info/${word}`);
  const byVotes = (a: Result, b: Result): number => (b.NumVotes ?? 0) - (a.NumVotes ?? 0) || (a.Name < b.Name ? -1 : 1);
  const found = exact ?? (await ask(`search/${word}?by=provides`)).sort(byVotes)[0];
  if (!found) return undefined;
  const snapshot = await get(`cgit/aur.git/snapshot/${encodeURIComponent(found.PackageBase)}.tar.gz`);
  if (!snapshot) throw strange(`has no files for ${found.PackageBase}`);
  return { name: found.Name, base: found.PackageBase, snapshot: snapshot.toString('base64') };
}

/** `unpack` is only the start of a job. */
function aurJob(what: 'unpack' | 'read' | 'fetch' | 'build', { snapshot }: AurRecipe, carch: string): Job {
  // makepkg's checks of the file are slow, and are for its author.
  const env = { ...ARCH_ENV, CARCH: carch, MAKEPKG_LINT_PKGBUILD: '0' };
  const start = script(aurScript, 'aur_unpack');
  const text = what === 'unpack' ? start : script(MAKEPKG, upstreamScript, start, 'aur_link', `aur_${what}`);
  return { script: text, env, files: { snapshot: { base64: snapshot } } };
}

interface Built extends Srcinfo {
  /** Stands on the packages. */
  result: Inspector;
}

const allOf = ({ required, optional = [] }: Request): Requirement[] => [...required, ...optional];
const offers = ({ pkgname = [], provides = [] }: Variables): string[] => [...pkgname, ...provides.map(dependencyName)];

/** The request, with the packages of the AUR that it needs. */
export async function withAur(
  inspector: Inspector,
  triplet: Triplet,
  request: Request,
  options: PlanOptions,
): Promise<Request> {
  const wanted = [
    ...(options.runtimeDepends ? allOf(request) : request.required),
    ...requirementsIn(options.with, '--with'),
  ];
  const aur = new Aur(inspector.onToolchain(), carchOf(triplet), options.network);
  return { ...request, local: await aur.supply(await beyondLocal(inspector, wanted)) };
}

/** What is left to find once the project's local packages are there, with what those need themselves. */
async function beyondLocal(inspector: Inspector, wanted: Requirement[]): Promise<Requirement[]> {
  const local = await inspector.localPackages();
  if (local.length === 0) return wanted;
  const { provides, depends } = await inspector.askTools({
    name: 'relations',
    inputs: { local },
    activity: 'reading the local packages',
    answer: (work) => relationsOf(work, local),
  });
  const offered = provides.map(dependencyName);
  const all = [...wanted, ...requirementsIn(depends, 'a local package')];
  return all.filter(({ text }) => !offered.includes(dependencyName(text)));
}

class Aur {
  private readonly built = new Map<string, Built>();
  /** The package bases that are being built, outermost first. */
  private readonly chain: string[] = [];

  constructor(
    private readonly toolchain: Inspector,
    private readonly carch: string,
    private readonly network: boolean,
  ) {}

  /** The packages from the AUR that these requirements need, with those that they need to run. */
  async supply(requirements: Requirement[]): Promise<LocalPackage[]> {
    const supplied = new Map<string, LocalPackage>();
    const visit = async (wanted: Requirement[]): Promise<void> => {
      for (const text of await this.toolchain.missing(wanted)) {
        const recipe = await this.find(dependencyName(text));
        if (!recipe || supplied.has(recipe.name)) continue;
        const { result, packages } = await this.build(recipe);
        const variables = packages.find((own) => offers(own)[0] === recipe.name) ?? {};
        supplied.set(recipe.name, await packageIn(result, recipe));
        await visit(requirementsIn(variables.depends ?? [], `the AUR's ${recipe.base}`));
      }
    };
    await visit(requirements);
    return [...supplied.values()];
  }

  private find(name: string): Promise<AurRecipe | null> {
    const { toolchain } = this;
    const aur = toolchain.config.mirrors.aur?.[0] ?? DEFAULT_AUR;
    return toolchain.lookUp({
      name: 'aur',
      inputs: { aur, name },
      activity: `looking up ${name} in the AUR`,
      async answer(work) {
        if (toolchain.offline) throw offline(`the AUR's recipe for ${name}`);
        return (await findInAur(work, aur, name)) ?? null;
      },
    });
  }

  private async build(recipe: AurRecipe): Promise<Built> {
    const { toolchain, carch, chain } = this;
    const known = this.built.get(recipe.base);
    if (known) return known;
    if (chain.includes(recipe.base)) {
      throw new MplayerError('aur-failed', `AUR packages need each other: ${[...chain, recipe.base].join(' → ')}`, {
        hint: 'Build one of them yourself, and name its file in multipackager.conf.',
      });
    }
    chain.push(recipe.base);
    const path = `the AUR's ${recipe.base}`;
    const srcinfo = parseSrcinfo(await toolchain.query(path, aurJob('read', recipe, carch)), carch);
    // As for makepkg, a split package's own dependencies are not needed to build it.
    const packages = srcinfo.packages.map((own) => ({ ...own, depends: [] }));
    // Another snapshot may name other commits.
    const text = digestOf(recipe.snapshot).slice(-40);
    const remote = remoteSources(() => false, { path, text }, srcinfo.base);
    const required = [...allOf(requestOf({ ...srcinfo, packages, path }, false)), ...clientsFor(remote)];
    let root = await toolchain.withPackages({ required, local: await this.supply(required) });
    // What may change at its address is pinned, so that a key names it. makepkg fetches the rest, by the recipe's own agents.
    const moving = remote.filter(
      ({ address, sums, context }) => context ?? (/^(https?|ftp):/.test(address) && Object.keys(sums).length === 0),
    );
    if (moving.length > 0) root = await root.withSources(moving);
    if (moving.length < remote.length)
      root = await root.withStep(step(recipe, { ...aurJob('fetch', recipe, carch), network: true }, 'sources'));
    if (hasSignatures(srcinfo.base)) await checkSignatures(root, path, srcinfo.base, aurJob('unpack', recipe, carch));
    const job = { ...aurJob('build', recipe, carch), network: this.network || undefined };
    const built = { ...srcinfo, result: await root.withStep(step(recipe, job, 'output')) };
    chain.pop();
    this.built.set(recipe.base, built);
    return built;
  }
}

function step({ base }: AurRecipe, job: Job, output: 'sources' | 'output'): FormatStep {
  return {
    name: 'aur',
    what: output === 'sources' ? `sources of ${base}` : base,
    job,
    output,
    failure: new MplayerError('aur-failed', `The AUR's ${base} did not build`, {
      hint: 'Read the log. A recipe that downloads while it builds needs --network.',
    }),
    offline: offline(`the sources of the AUR's ${base}`),
  };
}

async function packageIn(result: Inspector, { name, base }: AurRecipe): Promise<LocalPackage> {
  const found = await result.takePackage(name, (file) => file.replace(/(-[^-]+){3}$/, '') === name);
  if (found) return found;
  throw new MplayerError('aur-failed', `The AUR's ${base} made no package ${name}`, { hint: 'Tell its maintainer.' });
}

const offline = (what: string): MplayerError => notInStore(what, 'Run `mplayer lock --aur` once with the network.');
