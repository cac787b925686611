/** The languages' part in the pipeline. A project that has none loads no other file of this folder. */
import type { MplayerError } from '../../../store/error.ts';
import type { BuildAction, Description } from '../../contracts/format.ts';
import type { Finding } from '../../roots/lock-file.ts';
import type { Root } from '../../roots/root.ts';
import type { Run } from '../run.ts';
import type { Provided } from './provide.ts';
import type { Stage, Used } from './uses.ts';

export type { Provided, Used };

/** Reads the languages' manifests, and installs their toolchains. The search then leaves those to this tier. */
export async function addCompilers(
  run: Run,
  below: Root,
  description: Description,
  known: readonly Finding[],
): Promise<{ root: Root; description: Description; uses: Used[] }> {
  const { build, search } = description;
  if (!build.language && (await run.scan()).calls.length === 0) return { root: below, description, uses: [] };
  const uses = await (await import('./uses.ts')).usesOf(run, build);
  const wanted = [...(search?.wants ?? []), ...known].map(({ need }) => need);
  const { root, met } = await (await import('./toolchains.ts')).addToolchains(run, below, uses, wanted);
  const providers = { ...search?.providers, ...Object.fromEntries(met.map((need) => [need, []])) };
  return { root, description: { ...description, search: search && { ...search, providers } }, uses };
}

/** Makes their layers. */
export async function provideLanguages(stage: Stage, uses: Used[]): Promise<Provided[]> {
  const mayHaveMore = stage.description.upstream?.length && (await stage.run.scan()).calls.length > 0;
  return uses.length > 0 || mayHaveMore ? (await import('./provide.ts')).provideAll(stage, uses) : [];
}

/** The build, set to find the layers. */
export async function aidedBuild(action: BuildAction, provided: Provided[]): Promise<BuildAction> {
  return provided.length > 0 ? (await import('./build.ts')).withLanguages(action, provided) : action;
}

/** `done` is what went on without them: `built`. */
export function warnOfUnprovided({ steps }: Run, provided: Provided[], done: string): void {
  for (const { used, fault, provision } of provided)
    if (fault && !provision)
      steps.warn(`${done} without the ${used.language.title} dependencies from the registry: ${fault.message}`);
}

/**
 * Throws a better error where a language has one. Returns whether to try again, with a later toolchain. `provided` is
 * absent when a language's own step has failed.
 */
export async function needsLaterToolchain(
  run: Run,
  { root, uses }: { root: Root; uses: Used[] },
  provided: Provided[] | undefined,
  error: MplayerError,
): Promise<boolean> {
  const all = provided ?? uses.map((used) => ({ used }));
  return all.length > 0 && (await import('./build.ts')).judgeAll(run, root, all, error);
}
