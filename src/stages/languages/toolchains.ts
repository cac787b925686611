/** Installs the toolchains that a build's languages need: the release's usual one where that will do. */
import { recipeOf } from '../../../layers/work/recipe.ts';
import { digestOf, type Key } from '../../../store/digest.ts';
import { MplayerError, hasCode } from '../../../store/error.ts';
import type { Compiler, Offer } from '../../contracts/compilers.ts';
import { cannotCross } from '../../contracts/cross.ts';
import type { Bound, Language } from '../../contracts/language.ts';
import type { Package } from '../../contracts/manager.ts';
import type { Need } from '../../contracts/need.ts';
import type { Request } from '../../contracts/request.ts';
import { PROGRAM } from '../../engine/session.ts';
import type { Steps } from '../../engine/steps.ts';
import { latestOf } from '../../project/manifests.ts';
import { packagesOf } from '../../roots/lock-file.ts';
import { withIndex } from '../../roots/package-index.ts';
import { requirementsOf, requestIn } from '../../roots/request.ts';
import { resolve } from '../../roots/resolve.ts';
import { layersOf, type Platform, type Root } from '../../roots/root.ts';
import { addTier } from '../../roots/tier.ts';
import { isOlder } from '../../text/version.ts';
import type { Run } from '../run.ts';
import { idOf, isBinding, type Used } from './uses.ts';

export interface Toolchain {
  version: string;
  /** Where its commands are, if that is off the search path. */
  folder?: string;
  /** What their names end in. */
  suffix?: string;
}

/** The latest one among some packages. */
export function toolchainIn(packages: Package[], compiler?: Compiler): Toolchain | undefined {
  const versionIn = (text: string): string => /^(?:\d+:)?([\d.]*\d)?/.exec(text)![1] ?? '0';
  const own = packages.filter(({ name }) => compiler?.versioned.test(name));
  return latestOf(
    own.map(({ name, version }) => ({
      version: versionIn(version),
      folder: compiler!.folder?.(name),
      suffix: compiler!.suffix?.(name),
    })),
  );
}

const needsOfLanguage = ({ commands }: Language): Need[] => commands.map((name): Need => `command(${name})`);

/** What a failed attempt showed that the dependencies need. It holds while the manifests and options stay the same. */
function learned({ steps, project }: Run, { use, reading }: Used): { key: Key; inputs(): string } {
  const key = steps.heldKey('least', { folder: project.folder, use: idOf(use), triplet: steps.name });
  return { key, inputs: () => digestOf(JSON.stringify([reading!.files, use.options])) };
}

export function leastOf(run: Run, used: Used): Bound | undefined {
  if (!used.reading) return undefined;
  const { key, inputs } = learned(run, used);
  const known = run.steps.store.memo<Bound & { inputs: string }>(key);
  return latestOf([
    used.reading.least,
    used.reading.leastToBuild,
    known && known.inputs === inputs() ? known : undefined,
  ]);
}

/** For a project that could be read. Returns whether that is news. */
export function raiseLeast(run: Run, used: Used, bound: Bound): boolean {
  const before = leastOf(run, used);
  if (before && !isOlder(before.version, bound.version)) return false;
  const { key, inputs } = learned(run, used);
  run.steps.store.putMemo(key, { ...bound, inputs: inputs() });
  return true;
}

export function tooOld({ triplet, scope }: Platform, used: Used, least: Bound, has: string): MplayerError {
  const { title } = used.language;
  const { type, release } = triplet;
  const [enough] = used.compiler!.releases.find(([, version]) => !isOlder(version, least.version)) ?? [];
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
async function bestOffer(steps: Steps, root: Root, used: Used, wish: Wish): Promise<{ offer?: Offer; has?: string }> {
  const { least, better } = wish;
  const [language, compiler] = [used.language, used.compiler!];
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

/** `uses` are those of one language. */
async function choose(run: Run, root: Root, uses: Used[]): Promise<Offer> {
  const { steps } = run;
  const { language, compiler } = uses[0]!;
  const least = latestOf(uses.map((used) => leastOf(run, used)));
  const wishes = uses.flatMap(({ reading }) => reading?.wished ?? []);
  const wish = { least: least?.version, better: wishes.filter((version) => !least || isOlder(least.version, version)) };
  if (!least && wishes.length === 0) return compiler!;

  const [stack, indexed] = [layersOf(root), await withIndex(steps, root)];
  const { offer, has } = await steps.memo({
    recipe: recipeOf('toolchain', stack, { index: indexed.index.key, language: language.name, wish, program: PROGRAM }),
    reads: stack,
    activity: `choosing the ${language.title} toolchain`,
    answer: () => bestOffer(steps, indexed, uses[0]!, wish),
  });
  const { fetchesFrom } = language;
  const isServed = offer || !least || (fetchesFrom && !isOlder(least.version, fetchesFrom));
  if (isServed || !uses.some(isBinding)) return offer ?? compiler!;
  throw tooOld(root.platform, uses[0]!, least, has!);
}

/** The lock file's request, where its toolchains will still do. Choosing would take an index. */
function lockedRequest(run: Run, { lock }: Root, uses: Used[]): Request | undefined {
  const tier = lock?.target.tiers.find(({ role }) => role === 'compilers');
  if (!tier) return undefined;
  for (const used of uses) {
    const least = leastOf(run, used);
    const has = toolchainIn(packagesOf(lock!.target.tiers), used.compiler)?.version;
    const isShort = has && least && isOlder(has, least.version) && !used.language.fetchesFrom && isBinding(used);
    if (isShort || (!has && !lock!.target.importedBase)) return undefined;
  }
  return requestIn(tier.request, 'the toolchain');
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
  const { builtOn } = root.platform.triplet;
  for (const { language, use, compiler } of builtOn ? all : [])
    if (use.own && !compiler?.across) throw cannotCross(`mplayer has no cross compiler for ${language.title}`);
  // A lock file that has the client among the other dependencies stays good.
  const isPinned = root.lock && !root.lock.target.tiers.some(({ role }) => role === 'compilers');
  const found = root.lock?.target.found?.map(({ need }) => need) ?? [];
  const isWanted = (need: Need): boolean =>
    wanted.includes(need) && !(isPinned && (root.lock!.strict || found.includes(need)));
  const uses = all.filter(
    ({ language, use }) => language.compiler && (use.own || use.isPart || needsOfLanguage(language).some(isWanted)),
  );
  const languages = [...new Set(uses.map(({ language }) => language))];
  if (uses.length === 0) return { root, met: [] };

  let request = lockedRequest(run, root, uses);
  if (!request) {
    const chosen: Request[] = [];
    for (const language of languages) {
      const own = uses.filter((used) => used.language === language);
      const offer = await choose(run, root, own);
      const forTarget = (builtOn && own[0]!.compiler!.across?.(offer.packages)) || [];
      chosen.push(requestOf({ ...offer, packages: [...offer.packages, ...forTarget] }, language));
    }
    const backports = chosen.some((one) => one.backports) || undefined;
    request = { required: chosen.flatMap(({ required }) => required), backports };
  }
  return {
    root: await addTier(run.steps, root, { role: 'compilers', request }),
    met: languages.flatMap(needsOfLanguage),
  };
}
