/** What a format is lent while it describes a project. */
import { toText } from '../../layers/tree/entry.ts';
import { recipeOf } from '../../layers/work/recipe.ts';
import type { Errand, Inspector } from '../contracts/inspector.ts';
import { made, type Planned } from '../engine/planned.ts';
import { storeLocalPackage } from '../roots/local-package.ts';
import { withIndex } from '../roots/package-index.ts';
import { runQuery } from '../roots/query.ts';
import { resolve } from '../roots/resolve.ts';
import { layersOf, managerContext, toolsOf, withOnly, type Root } from '../roots/root.ts';
import { addTier } from '../roots/tier.ts';
import { outputsOf } from '../check/packages.ts';
import { localPackages } from './local-packages.ts';
import type { Run } from './run.ts';
import { withEpoch } from './action.ts';
import { SOURCE_FOLDER, type Source } from './source/source.ts';
import { examinerOn, withGiven } from '../roots/host-files.ts';

/** `above` has the results of the format's own steps. */
export function inspectorOn(run: Run, source: Source, given: Root, above: Planned[] = []): Inspector {
  const { steps, project } = run;
  const root = { ...given, lock: undefined, replaces: undefined };
  const stack = [...layersOf(root), ...above];
  const ask = <Value>({ name, inputs, activity, answer }: Errand<Value>, reads: Planned[], more = {}): Promise<Value> =>
    steps.memo({
      recipe: recipeOf(name, reads, { ...inputs, ...more }),
      reads,
      activity,
      answer: (work) => answer(work, managerContext(steps, root)),
    });
  return {
    ...examinerOn(steps, root, run.options.timeoutMs),
    offline: steps.session.offline,
    sourceFiles: async () =>
      (await run.scan()).entries.filter(({ type }) => type !== 'directory').map(({ path }) => toText(path)),
    async query(what, job, options) {
      stack.forEach(made);
      // The source comes after the check, so that a prediction copies it only when the query can run.
      const files = options?.source ? [await source.readable()] : [];
      const history = options?.source && options.git ? await source.history(root, options.older) : undefined;
      return runQuery(steps, root.platform, {
        what,
        job: withEpoch(history?.around(job, SOURCE_FOLDER) ?? job, source.epoch),
        stack: [...layersOf(history?.root ?? root), ...above, ...files],
        timeoutMs: run.options.timeoutMs,
        private: options?.source && (await run.scan()).secrets.length > 0,
        above: history?.layer,
        ...(options?.files && withGiven(steps, withEpoch(job, source.epoch), options.files)),
      });
    },
    asksGit: async () => (await run.scan()).asked.length > 0,
    // The pipeline reads multipackager.conf again, and gives its warnings then.
    localPackages: () => localPackages(steps.store, project, root.platform.triplet, () => {}),
    missing: async (optional) => (await resolve(steps.aside(), root, { required: [], optional })).missing,
    lookUp: async (errand) => ask(errand, [], { index: (await withIndex(steps, root)).index.key }),
    askTools: (errand) => ask(errand, toolsOf(root)),
    published: async (...wanted) => (await import('./source/upstream/index.ts')).published(steps, root, ...wanted),
    pathsOf: async (sources) => (await import('./source/upstream/index.ts')).pathsOf(run, root, sources),
    onToolchain: () => inspectorOn(run, source, withOnly(root, 'base', 'toolchain')),
    withPackages: async (request) =>
      inspectorOn(run, source, await addTier(steps.aside(), root, { role: 'deps', request }), above),
    async withUpstream(sources) {
      const brought = await source.upstream(root, sources);
      return inspectorOn(run, source, root, brought ? [...above, brought.layer] : above);
    },
    async withSources(sources) {
      const { bringAside } = await import('./source/upstream/index.ts');
      return inspectorOn(run, source, root, [...above, await bringAside(run, root, sources)]);
    },
    async withStep(step) {
      const { formatTask } = await import('./format-step.ts');
      return inspectorOn(run, source, root, [...above, await steps.step(formatTask(steps, root, stack, step))]);
    },
    outputs: async () =>
      Object.fromEntries((await outputsOf(steps, stack.at(-1)!)).map(({ name, file }) => [name, file])),
    async takePackage(name, isWanted) {
      const output = (await outputsOf(steps, stack.at(-1)!)).find((candidate) => isWanted(candidate.name));
      return output && storeLocalPackage(steps.store, name, output.file);
    },
  };
}
