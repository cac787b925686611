/** What a choice of features does to a build. */
import type { Feature } from '../../contracts/feature.ts';
import type { Description } from '../../contracts/format.ts';
import { isNeed, type Need } from '../../contracts/need.ts';
import { TESTS_START } from '../../contracts/script.ts';
import type { Finding } from '../../roots/lock-file.ts';
import type { Root } from '../../roots/root.ts';
import { sortedSet } from '../../text/words.ts';
import { requirementFor } from '../dependencies/wants.ts';
import type { Run } from '../run.ts';
import type { Source } from '../source/source.ts';

/** What the choice is made with. */
export interface Stage {
  run: Run;
  /** With the toolchain and the rule's tools. */
  root: Root;
  source: Source;
  description: Description;
  /** Makes the root that a build would have, without a word in the report. */
  install(description: Description, known: readonly Finding[]): Promise<{ root: Root; found: readonly Finding[] }>;
}

export interface Chosen {
  features: Feature[];
  /** What the looks have shown to be required. */
  found: readonly Finding[];
  looks: number;
  /** The last look saw the whole configuration. */
  isWhole: boolean;
}

export const runsTests = ({ build }: Description): boolean => build.job.script.includes(TESTS_START);

/** The entry of `[build] without` that names a feature: by its need, by the name in that, or by its package. */
export function entryFor({ need, packages = [] }: Feature, without: string[]): string | undefined {
  const names = [need, need.slice(need.indexOf('(') + 1, -1), ...packages.slice(0, 1)].map((name) =>
    name.toLowerCase(),
  );
  return without.find((entry) => names.includes(entry.toLowerCase()));
}

/** The build must not find these, even where another package brings them. */
export const isHidden = ({ off }: Feature): boolean => off === 'without' || off === 'broke';

export const hiddenOf = (features: Feature[]): Need[] =>
  sortedSet(features.filter(isHidden).map(({ need }) => need)).filter(isNeed);

export function switchesOf(features: Feature[]): string[] {
  return sortedSet(
    features.flatMap((one) => (!one.off ? one.for : isHidden(one) || !isNeed(one.need) ? one.against : []) ?? []),
  );
}

export function withFeatures(description: Description, features: Feature[]): Description {
  if (features.length === 0) return description;
  const { dependencies, build } = description;
  const search = description.search!;
  const [hidden, switches] = [hiddenOf(features), switchesOf(features).join(' ')];
  const required = features.flatMap(({ need, packages = [], off }) =>
    (off ? [] : packages).map((name, place) => ({
      // Any further one holds data, for every processor.
      text: place > 0 ? name : requirementFor(search, { need: need as Need, package: name }),
      from: `the optional feature ${need}`,
    })),
  );
  const env = {
    ...(switches && { MPLAYER_SWITCHES: switches }),
    ...(hidden.length > 0 && { MPLAYER_WITHOUT: hidden.join(' ') }),
  };
  return {
    ...description,
    dependencies: { ...dependencies, required: [...dependencies.required, ...required] },
    search: { ...search, wants: search.wants.filter(({ need, certain }) => certain || !hidden.includes(need)) },
    build: { ...build, job: { ...build.job, env: { ...build.job.env, ...env } } },
  };
}
