/** The record of one triplet's run: what explains a miss, and what becomes its refs. */
import { keyOf, type Recipe } from '../../layers/work/recipe.ts';
import { now } from '../../store/clock.ts';
import type { Digest, Key } from '../../store/digest.ts';
import type { Layer, Store } from '../../store/store.ts';
import type { StepReport } from '../events.ts';
import type { Triplet } from '../triplet.ts';
import { MPLAYER_CHANGED, describeInputs, describePackages, joinChanges, packageRows } from './explain.ts';
import { isMade, type Planned } from './planned.ts';
import {
  baseRef,
  placeOf,
  projectRef,
  stepName,
  TOOLS_SCOPE,
  importRef,
  indexRef,
  isOfLanguage,
  type BaseRef,
  type PastStep,
  type Role,
  type Tier,
  type IndexRef,
  type Failure,
  type ProjectRef,
} from './refs.ts';
import { PROGRAM } from './session.ts';
import type { Explainer } from './task.ts';

/** Why a step is a miss. */
export interface Reason {
  text: string;
  /** The earlier step that the text starts by naming. */
  origin?: string;
}

const ofStep = (origin: string, text: string): Reason => ({ text: `${origin}: ${text}`, origin });

/** A change to one of these is the reason for all that stands on it. */
const ROOT_STEPS = ['tools', 'base', 'toolchain', 'deps'];

export interface Done {
  role: Role;
  recipe: Recipe;
  layer: Planned;
  report: StepReport;
  explain?: Explainer;
  why?: Reason;
}

/** A tier, and where its packages came from. */
export interface MetTier extends Tier {
  locked: boolean;
  index?: Layer;
}

/** What one triplet's run has done so far, beside what its last run did. It becomes the run's ref, even after a failure. */
export class Journal {
  readonly done: Done[] = [];
  readonly tiers: MetTier[] = [];
  /** Those of `holds` that the base needs. */
  baseHolds: string[] = [];
  /** The step that was running when the run failed. */
  failed?: StepReport;
  /** The root that --noclean kept. */
  kept?: string;
  /** Of the last try of the build that failed. */
  failure?: Failure;
  workspace?: Digest;
  /** The ids of the compiler cache that its build used, and of what runs that. */
  compilerCache?: string[];
  private lastMark = now();

  constructor(
    private readonly store: Store,
    readonly previous: PastStep[],
    /** The keys and digests that the run's ref is to hold. */
    readonly holds = new Set<string>(),
  ) {}

  /** One whose misses are explained against the project's last run, or else the triplet's current base. */
  static open(store: Store, scope: string, folder?: string): Journal {
    const last = (folder && store.ref<BaseRef>(projectRef(scope, folder))) || store.ref<BaseRef>(baseRef(scope));
    return new Journal(store, last?.data.steps ?? []);
  }

  /** One for steps that this run's ref holds, but does not list. */
  aside(): Journal {
    return new Journal(this.store, [], this.holds);
  }

  /** Forgets the steps so far, for a second attempt. */
  restart(): void {
    this.done.length = this.tiers.length = 0;
    this.holds.clear();
    this.failed = undefined;
  }

  /** Forgets the project's dependencies and the failure on them, for another attempt with more. */
  forgetAttempt(): void {
    for (const list of [this.done, this.tiers] as { role: Role }[][])
      list.splice(0, Infinity, ...list.filter(({ role }) => role === 'rule-tools' || stepName(role) !== 'deps'));
    this.failed = undefined;
  }

  /** The time since the last step, which includes resolving and scanning for this one. */
  lap(): number {
    const started = this.lastMark;
    this.lastMark = now();
    return Math.round(this.lastMark - started);
  }

  /** In the pipeline's order, even when a format needed the source early. */
  steps(): Done[] {
    return this.done.toSorted((a, b) => placeOf(a.role) - placeOf(b.role));
  }

  pastSteps(): PastStep[] {
    return this.steps().map(({ role, layer }) => ({ role, key: layer.key, digest: layer.digest, by: PROGRAM }));
  }

  reports(): StepReport[] {
    return [...this.steps().map(({ report }) => report), ...(this.failed ? [this.failed] : [])];
  }

  allCached(): boolean {
    return this.done.every(({ report }) => report.cached);
  }

  previousLayers(role: Role): Layer[] {
    return this.previous.filter((step) => step.role === role).flatMap(({ key }) => this.store.find(key) ?? []);
  }

  reason(role: Role, recipe: Recipe, explain?: Explainer): Reason {
    const before = this.previousRecipes(role).at(-1);
    const own = joinChanges(this.ownChanges(role, recipe, explain));
    if (!before) return { text: own && stepName(role) === 'deps' ? own : 'not built before' };
    const newParents = this.done.filter(
      (step) =>
        step.role !== role && recipe.parents.includes(step.layer.digest) && !before.parents.includes(step.layer.digest),
    );
    const inherited = newParents.flatMap((step): Reason | [] => {
      const text = joinChanges(this.ownChanges(step.role, step.recipe, step.explain));
      if (!text) return [];
      return step.role === 'source' ? { text } : ofStep(stepName(step.role), text);
    });
    const causes = [...new Set(inherited.map(({ text }) => text)), ...(own ? [own] : [])];
    if (causes.length > 0) return { text: causes.join('; '), origin: inherited[0]?.origin };
    const parent = newParents.at(-1);
    if (parent) return { text: `${stepName(parent.role)} changed${parent.why ? `: ${parent.why.text}` : ''}` };
    if (String(before.parents) !== String(recipe.parents)) return { text: 'the layers below it changed' };
    const isUpgrade = this.upgraded(role) && keyOf(before) !== keyOf(recipe);
    return { text: isUpgrade ? MPLAYER_CHANGED : 'its layer is no longer in the store' };
  }

  /** For a step that has to wait for the last one that is not made. */
  inheritedReason(): Reason {
    const { report, why } = this.done.findLast(({ layer }) => !isMade(layer)) ?? {};
    if (!why) return { text: 'not built before' };
    return why.origin && ROOT_STEPS.includes(why.origin) ? why : ofStep(report!.name, why.text);
  }

  private upgraded(role: Role): boolean {
    return this.previous.some((step) => step.role === role && step.by !== PROGRAM);
  }

  private previousRecipes(role: Role): Recipe[] {
    return this.previous
      .filter((step) => step.role === role)
      .flatMap(({ key }) => this.store.recipe<Recipe>(key) ?? []);
  }

  private ownChanges(role: Role, recipe: Recipe, explain?: Explainer): string[] {
    const recipes = this.previousRecipes(role);
    const before = recipes.at(-1);
    const contents =
      explain?.(recipes, this.previousLayers(role)) ?? describePackages(packageRows(before), packageRows(recipe));
    return [...contents, ...(before ? describeInputs(before, recipe, this.upgraded(role)) : [])];
  }
}

/** A run, by its triplet's name. */
type Journalled = { store: Store; journal: Journal; name: string };

const followedLock = ({ tiers }: Journal): boolean => tiers.some(({ role, locked }) => locked && role !== 'tools');

function touch(store: Store, name: string, usedAt: number): void {
  const ref = store.ref(name);
  if (ref) store.putRef(name, { ...ref, usedAt });
}

/** Records the base that a run reached as the triplet's current one. */
export function saveBase({ store, journal, name: scope }: Journalled, triplet: Triplet, usedAt = Date.now()): void {
  const index = journal.tiers.find(({ role }) => role === 'base')?.index;
  const steps = journal.pastSteps().filter(({ role }) => role === 'tools' || role === 'base');
  store.transaction(() => {
    const indexKey = store.ref<IndexRef>(indexRef(scope))?.data.key;
    // A locked base is the project's alone, and an update may have moved on while this run was at work.
    const current = !followedLock(journal) && (!index || index.key === indexKey);
    const complete = steps.some(({ role }) => role === 'base');
    if (steps.length > 0 && ((current && complete) || !store.ref(baseRef(scope)))) {
      store.putRef<BaseRef>(baseRef(scope), {
        holds: [...steps.map(({ key }) => key), ...journal.baseHolds],
        usedAt,
        data: { scope, triplet, steps },
      });
    }
    const names = [
      baseRef(scope),
      indexRef(scope),
      importRef(scope),
      ...(steps.some(({ role }) => role === 'tools') ? [indexRef(TOOLS_SCOPE)] : []),
    ];
    for (const name of names) touch(store, name, usedAt);
  });
}

/**
 * Records a project's run. Steps that it did not reach keep their last layers, so a failed build loses nothing.
 * The base counts as used a moment later, so that a size limit drops a project before the base that it stands on.
 */
export function saveProject(run: Journalled, triplet: Triplet, folder: string): void {
  const { store, journal, name: scope } = run;
  const name = projectRef(scope, folder);
  const usedAt = Date.now();
  store.transaction(() => {
    const before = store.ref<ProjectRef>(name)?.data;
    const reached = journal.pastSteps();
    const complete = journal.tiers.some(({ role }) => role === 'deps');
    const left = (before?.steps ?? []).filter(
      ({ role }) =>
        !reached.some((step) => step.role === role) &&
        !(complete && ['tools', 'rule-tools', 'compilers'].includes(role)) &&
        !((role === 'upstream' || isOfLanguage(role)) && reached.some((step) => step.role === 'build')),
    );
    const steps = [...reached, ...left];
    const rebuilt =
      journal.done.some(({ role, report }) => role === 'build' && !report.cached) || journal.failed?.name === 'build';
    const data: ProjectRef = {
      scope,
      triplet,
      folder,
      steps,
      tiers: complete ? journal.tiers.map(({ role, request }) => ({ role, request })) : (before?.tiers ?? []),
      stale: before?.stale?.filter((key: Key) => left.some((step) => step.key === key)),
      kept: journal.kept ?? (rebuilt ? undefined : before?.kept),
      failure: reached.some(({ role }) => role === 'build') ? undefined : (journal.failure ?? before?.failure),
      workspace: journal.workspace ?? before?.workspace,
      compilerCache: journal.compilerCache ?? (rebuilt ? undefined : before?.compilerCache),
      locked: followedLock(journal) || undefined,
    };
    const holds = [
      ...steps.map(({ key }) => key),
      ...journal.holds,
      ...[data.workspace ?? [], data.compilerCache ?? []].flat(),
    ];
    store.putRef(name, { holds, usedAt, data });
    saveBase(run, triplet, usedAt + 1);
  });
}
