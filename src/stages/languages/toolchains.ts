/** Installs the toolchains that a build's languages need: the release's usual one where that will do. */
import { recipeOf } from '../../../layers/work/recipe.ts';
import { digestOf, type Key } from '../../../store/digest.ts';
import { MplayerError, hasCode } from '../../../store/error.ts';
import type { Compiler, Offer } from '../../contracts/compilers.ts';
import { cannotCross } from '../../contracts/cross.ts';
import type { Bound, Language, Reading } from '../../contracts/language.ts';
import type { Package } from '../../contracts/manager.ts';
import type { Need } from '../../contracts/need.ts';
import type { Request } from '../../contracts/request.ts';
import { PROGRAM } from '../../engine/session.ts';
import type { Steps } from '../../engine/steps.ts';
import { latestOf } from '../../project/manifests.ts';
import { packagesOf } from '../../roots/lock-file.ts';
import { withIndex } from '../../roots/package-index.ts';
import { layersOf, type Platform, type Root } from '../../roots/root.ts';
import { requirementsOf } from '../../roots/request.ts';
import { resolve } from '../../roots/resolve.ts';
import { addTier } from '../../roots/tier.ts';
import { isOlder } from '../../text/version.ts';
import type { Run } from '../run.ts';
import { idOf, isBinding, type Used } from './uses.ts';

export interface Toolchain {
  version: string;
  /** Where its commands are, if that is off the search path. */
  folder?: string;
}

/** The latest one among some packages. */
export function toolchainIn(packages: Package[], { versioned, folder }: Compiler): Toolchain | undefined {
  const found = packages
    .filter(({ name }) => versioned.test(name))
    .map(({ name, version }) => ({
      version: /^(?:\d+:)?([\d.]*\d)?/.exec(version)![1] ?? '0',
      folder: folder?.(name),
    }));
  return latestOf(found);
}

export const compilerOf = async (run: Run, { compiler }: Language): Promise<Compiler | undefined> =>
  compiler && (await run.format.compilers())[compiler];

const needsOfLanguage = ({ commands }: Language): Need[] => commands.map((name): Need => `command(${name})`);

/** What a failed attempt showed that the dependencies need. It holds while the manifests and options stay the same. */
function learned({ steps, project }: Run, { use }: Used, { files }: Reading): { key: Key; inputs(): string } {
  const key = steps.heldKey('least', { folder: project.folder, use: idOf(use), triplet: steps.name });
  return { key, inputs: () => digestOf(JSON.stringify([files, use.options])) };
}

export function leastOf(run: Run, used: Used): Bound | undefined {
  if (used.reading instanceof MplayerError) return undefined;
  const { key, inputs } = learned(run, used, used.reading);
  const known = run.steps.store.memo<Bound & { inputs: string }>(key);
  return latestOf([used.reading.least, known && known.inputs === inputs() ? known : undefined]);
}

/** Returns whether that is news. */
export function raiseLeast(run: Run, used: Used, bound: Bound): boolean {
  const before = leastOf(run, used);
  if (used.reading instanceof MplayerError || (before && !isOlder(before.version, bound.version))) return false;
  const { key, inputs } = learned(run, used, used.reading);
  run.steps.store.putMemo(key, { ...bound, inputs: inputs() });
  return true;
}

export function tooOld(
  { triplet, scope }: Platform,
  { title }: Language,
  compiler: Compiler,
  least: Bound,
  has: string,
): MplayerError {
  const { type, release } = triplet;
  const [enough] = compiler.releases.find(([, version]) => !isOlder(version, least.version)) ?? [];
  const remedy =
    enough && enough !== `${type} ${release}`
      ? `Build for ${enough}, which has it`
      : 'Build for a rolling release, such as debian sid or arch, after `mplayer update`';
  return new MplayerError(
    'toolchain-too-old',
    `${least.from} needs ${title} ${least.version}, and ${scope} has ${has}`,
    { hint: `${remedy}, or add a repository: line that has a later ${title}.` },
  );
}

const requestOf = ({ packages, backports }: Offer, { title }: Language): Request => ({
  required: requirementsOf(packages, `the ${title} toolchain`),
  backports,
});

interface Wish {
  least?: string;
  /** Versions that are better than the least, the best first. */
  better: string[];
}

/** The first offer that meets a wish, or else the version of the usual toolchain. */
async function bestOffer(
  steps: Steps,
  root: Root,
  language: Language,
  compiler: Compiler,
  { least, better }: Wish,
): Promise<{ offer?: Offer; has?: string }> {
  const versionBy = async (offer: Offer): Promise<string | undefined> =>
    toolchainIn((await resolve(steps.aside(), root, requestOf(offer, language))).change.install, compiler)?.version;

  // Without a version, the base has the toolchain already.
  const has = await versionBy(compiler);
  for (const version of [...better, ...(least ? [least] : [])]) {
    if (!has || !isOlder(has, version)) return { offer: { packages: compiler.packages } };
    // A wish is not worth another repository.
    for (const offer of compiler.later?.(version).filter((one) => !one.backports || version === least) ?? []) {
      const offered = await versionBy(offer).catch((error: unknown) => {
        if (!hasCode(error, 'unmet-dependency')) throw error;
      });
      if (offered && !isOlder(offered, version)) return { offer };
    }
  }
  return { has };
}

async function choose(run: Run, root: Root, language: Language, uses: Used[]): Promise<Request> {
  const { steps } = run;
  const compiler = (await compilerOf(run, language))!;
  const least = latestOf(uses.map((used) => leastOf(run, used)));
  const wishes = uses.flatMap(({ reading }) => (reading instanceof MplayerError ? [] : (reading.wished ?? [])));
  const wish = { least: least?.version, better: wishes.filter((version) => !least || isOlder(least.version, version)) };
  if (!least && wishes.length === 0) return requestOf(compiler, language);

  const [stack, indexed] = [layersOf(root), await withIndex(steps, root)];
  const { offer, has } = await steps.memo({
    recipe: recipeOf('toolchain', stack, { index: indexed.index.key, language: language.name, wish, program: PROGRAM }),
    reads: stack,
    activity: `choosing the ${language.title} toolchain`,
    answer: () => bestOffer(steps, indexed, language, compiler, wish),
  });
  const { fetchesFrom } = language;
  const isServed = offer || !least || (fetchesFrom && !isOlder(least.version, fetchesFrom));
  if (isServed || !uses.some(isBinding)) return requestOf(offer ?? compiler, language);
  throw tooOld(run.platform, language, compiler, least, has!);
}

/** What a cross build adds to a toolchain. */
async function forTarget(run: Run, language: Language, { required }: Request): Promise<Request> {
  const across = run.platform.triplet.builtOn && (await compilerOf(run, language))!.across;
  return requestOf({ packages: across ? across(required.map(({ text }) => text)) : [] }, language);
}

/** The lock file's request, where its toolchains will still do. Choosing would take an index. */
async function lockedRequest(run: Run, { lock }: Root, uses: Used[]): Promise<Request | undefined> {
  const tier = lock?.target.tiers.find(({ role }) => role === 'compilers');
  if (!tier) return undefined;
  for (const used of uses) {
    const [compiler, least] = [(await compilerOf(run, used.language))!, leastOf(run, used)];
    const has = toolchainIn(packagesOf(lock!.target.tiers), compiler)?.version;
    const isShort = has && least && isOlder(has, least.version) && !used.language.fetchesFrom && isBinding(used);
    if (isShort || (!has && !lock!.target.importedBase)) return undefined;
  }
  const lines = tier.request.filter((line) => line !== 'from backports');
  return {
    required: requirementsOf(lines, 'the toolchain'),
    backports: lines.length < tier.request.length || undefined,
  };
}

/**
 * A build that calls a client gets its toolchain only when it is known to lack one of the `wanted` commands. Returns
 * the root, and the needs that are met.
 */
export async function addToolchains(
  run: Run,
  root: Root,
  all: Used[],
  wanted: Need[],
): Promise<{ root: Root; met: Need[] }> {
  for (const { language, use } of root.platform.triplet.builtOn ? all : [])
    if (use.own && !(await compilerOf(run, language))?.across)
      throw cannotCross(`mplayer has no cross compiler for ${language.title}`);
  // A lock file that has the client among the other dependencies stays good.
  const isPinned = root.lock && !root.lock.target.tiers.some(({ role }) => role === 'compilers');
  const found = root.lock?.target.found?.map(({ need }) => need) ?? [];
  const isWanted = (need: Need): boolean =>
    wanted.includes(need) && !(isPinned && (root.lock!.strict || found.includes(need)));
  const uses = all.filter(
    ({ language, use }) => language.compiler && (use.own || needsOfLanguage(language).some(isWanted)),
  );
  const languages = [...new Set(uses.map(({ language }) => language))];
  if (uses.length === 0) return { root, met: [] };

  let request = await lockedRequest(run, root, uses);
  if (!request) {
    const chosen: Request[] = [];
    for (const language of languages) {
      const own = uses.filter((used) => used.language === language);
      const toolchain = await choose(run, root, language, own);
      chosen.push(toolchain, await forTarget(run, language, toolchain));
    }
    const backports = chosen.some((one) => one.backports) || undefined;
    request = { required: chosen.flatMap(({ required }) => required), backports };
  }
  return {
    root: await addTier(run.steps, root, { role: 'compilers', request }),
    met: languages.flatMap(needsOfLanguage),
  };
}
