/** What a format is lent while it describes a project. */
import { toText } from '../../layers/tree/entry.ts';
import { recipeOf } from '../../layers/work/recipe.ts';
import { outputsOf } from '../check/packages.ts';
import type { Errand, Inspector } from '../contracts/inspector.ts';
import { made, type Planned } from '../engine/planned.ts';
import { examinerOn, withGiven } from '../roots/host-files.ts';
import { unlocked } from '../roots/job.ts';
import { withIndex } from '../roots/package-index.ts';
import { runQuery } from '../roots/query.ts';
import { storeLocalPackage } from '../roots/request.ts';
import { resolve } from '../roots/resolve.ts';
import { layersOf, managerWork, toolsOf, withOnly, type Root } from '../roots/root.ts';
import { addTier } from '../roots/tier.ts';
import { withEpoch } from './action.ts';
import { formatTask } from './format-step.ts';
import { localPackages } from './local-packages.ts';
import type { Run } from './run.ts';
import { fetcherOf, type Source } from './source/source.ts';

const upstream = (): Promise<typeof import('./source/upstream/index.ts')> => import('./source/upstream/index.ts');

/** `above` has the results of the format's own steps. */
export function inspectorOn(run: Run, source: Source, given: Root, above: Planned[] = []): Inspector {
  const { steps, project } = run;
  const { timeoutMs } = run.options;
  const root = unlocked(given);
  const stack = [...layersOf(root), ...above];
  const withLayer = (layer: Planned): Inspector => inspectorOn(run, source, root, [...above, layer]);
  const ask = <Value>({ name, inputs, activity, answer }: Errand<Value>, reads: Planned[], more = {}): Promise<Value> =>
    steps.memo({
      recipe: recipeOf(name, reads, { ...inputs, ...more }),
      reads,
      activity,
      answer: (work) => answer(managerWork(steps, root, work)),
    });
  return {
    ...examinerOn(steps, root, timeoutMs),
    offline: steps.session.offline,
    sourceFiles: async () =>
      (await run.scan()).entries.filter(({ type }) => type !== 'directory').map(({ path }) => toText(path)),
    async query(what, job, options) {
      stack.forEach(made);
      // The source comes after the check, so that a prediction copies it only when the query can run.
      const shown = options?.source
        ? await source.shownTo(job, root, above, options)
        : { job: withEpoch(job, source.epoch), stack };
      const given = options?.files && withGiven(steps, withEpoch(job, source.epoch), options.files);
      return runQuery(steps, root.platform, { what, timeoutMs, ...shown, ...given });
    },
    asksGit: async () => (await run.scan()).asked.length > 0,
    // The pipeline reads multipackager.conf again, and gives its warnings then.
    localPackages: () => localPackages(steps.store, project, root.platform.triplet, () => {}),
    missing: async (optional) => (await resolve(steps.aside(), root, { required: [], optional })).missing,
    lookUp: async (errand) => ask(errand, [], { index: (await withIndex(steps, root)).index.key }),
    askTools: (errand) => ask(errand, toolsOf(root)),
    published: async (...wanted) => (await upstream()).published(steps, root, ...wanted),
    pathsOf: async (sources) => (await upstream()).pathsOf(fetcherOf(run, root), sources),
    onToolchain: () => inspectorOn(run, source, withOnly(root, 'base', 'toolchain')),
    withPackages: async (request) =>
      inspectorOn(run, source, await addTier(steps.aside(), root, { role: 'deps', request }), above),
    async withUpstream(sources) {
      const brought = await source.upstream(root, sources);
      return inspectorOn(run, source, root, brought ? [...above, brought.layer] : above);
    },
    withSources: async (sources) => withLayer(await (await upstream()).bringAside(fetcherOf(run, root), sources)),
    withStep: async (step) => withLayer(await steps.step(formatTask(steps, root, above, step))),
    outputs: async () =>
      Object.fromEntries((await outputsOf(steps, stack.at(-1)!)).map(({ name, file }) => [name, file])),
    async takePackage(name, isWanted) {
      const output = (await outputsOf(steps, stack.at(-1)!)).find((candidate) => isWanted(candidate.name));
      return output && storeLocalPackage(steps.store, name, output.file);
    },
  };
}
