/** The optional features' part in the pipeline: the choice, from the lock file, the store, or else from looks at the build. */
import { keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import type { Key } from '../../../store/digest.ts';
import type { Feature } from '../../contracts/feature.ts';
import { PROGRAM } from '../../engine/session.ts';
import type { Finding } from '../../roots/lock-file.ts';
import { layersOf } from '../../roots/root.ts';
import { ruleNamed } from '../../rules/index.ts';
import { outlineFor, settingOf } from '../dependencies/findings.ts';
import { entryFor, type Chosen, type Stage } from './apply.ts';

export interface Features extends Chosen {
  /** Where the store has those that broke this very source's build. */
  broken?: Key;
}

export const NO_FEATURES: Features = { features: [], found: [], looks: 0, isWhole: false };

/** mplayer.toml has the last word. Where that changes a package, the lock file is out of date. */
function locked(features: Feature[], without: string[]): Feature[] {
  return features.flatMap((feature): Feature | [] => {
    const { by, off, leaks: _, ...plain } = feature;
    if (by && without.includes(by)) return feature;
    const entry = entryFor(feature, without);
    if (entry) return { ...plain, off: 'without', by: entry };
    return off !== 'without' ? feature : plain.packages || plain.for ? plain : [];
  });
}

const dropping = (features: Feature[], needs: string[]): Feature[] =>
  features.map((one) => (needs.includes(one.need) ? { ...one, off: 'broke' } : one));

async function looked(stage: Stage, known: readonly Finding[]): Promise<Chosen> {
  const { run, root, description } = stage;
  const [setting, outline] = [settingOf(run, root, description), await outlineFor(run)];
  let looks = 0;
  const chosenWith = (learned: readonly Finding[]): Promise<Chosen> =>
    run.steps.memo({
      recipe: recipeOf('features', layersOf(root), { setting, outline, learned, program: PROGRAM }),
      reads: layersOf(root),
      shared: true,
      async answer() {
        const chosen = await (
          await import('./choose.ts')
        ).choose(stage, [...known.filter((one) => !one.learned), ...learned]);
        looks += chosen.looks;
        return chosen;
      },
    });
  const first = await chosenWith([]);
  // What a failed attempt has taught may let the configuration get further.
  const learned = known.filter((one) => one.learned && !first.found.some(({ need }) => need === one.need));
  return { ...(first.isWhole || learned.length === 0 ? first : await chosenWith(learned)), looks };
}

/** `dropped` are off, or else those that are known to break the build. */
export async function featuresFor(stage: Stage, known: readonly Finding[], dropped: string[]): Promise<Features> {
  const { run, root, description } = stage;
  if (!description.search) return NO_FEATURES;
  const { chooses, wants, without = [] } = description.search;
  const target = run.empty.lock?.target;
  const seen = target
    ? { ...NO_FEATURES, features: locked(target.features ?? [], without), isWhole: !!target.features }
    : chooses && ruleNamed(chooses.rule).looker
      ? await looked(stage, known)
      : NO_FEATURES;
  const unseen = wants.filter(({ need, certain }) => !certain && !seen.features.some((one) => one.need === need));
  const refused = unseen.flatMap(({ need }): Feature | [] => {
    const by = entryFor({ need }, without);
    return by ? { need, off: 'without', by } : [];
  });
  const chosen = { ...seen, features: [...seen.features, ...refused] };
  if (chosen.features.every(({ off }) => off) || run.empty.lock?.strict) return chosen;
  // Any edit may mend a feature.
  const inputs = {
    setting: settingOf(run, root, description),
    source: (await run.scan()).digest,
    features: chosen.features,
  };
  const broken = keyOf(recipeOf('broken features', layersOf(root), inputs));
  run.steps.hold(broken);
  const gone = dropped.length > 0 ? dropped : await run.steps.recall<string[]>(broken, true);
  return { ...chosen, broken, features: dropping(chosen.features, gone ?? []) };
}
