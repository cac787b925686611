import type { Recipe } from '../../layers/work/recipe.ts';
import type { Layer, Store } from '../../store/store.ts';
import type { Change } from '../contracts/manager.ts';
import type { StepReport } from '../events.ts';
import { describeInputs, describePackages, joinChanges, packageRows } from './explain.ts';
import { ROLES, stepName, type PastStep, type Role, type Tier } from './refs.ts';

/** Says how a step's own inputs differ from last time, given the recipes and layers that its role had then. */
export type Explainer = (recipes: Recipe[], layers: Layer[]) => string[];

export interface Done {
  role: Role;
  recipe: Recipe;
  layer: Layer;
  report: StepReport;
  explain?: Explainer;
}

/** What one triplet's run has done so far, beside what its last run did. */
export class Journal {
  readonly done: Done[] = [];
  readonly tiers: Tier[] = [];
  /** The packages of each layer of packages, by key. */
  readonly changes = new Map<string, Change>();
  /** Keys and digests, other than the steps', that the run's ref is to hold. */
  readonly holds = new Set<string>();
  /** Those of them that the base needs. */
  baseHolds: string[] = [];
  /** The step that was running when the run failed. */
  failed?: StepReport;
  private lastMark = performance.now();

  constructor(
    private readonly store: Store,
    readonly previous: PastStep[],
  ) {}

  /** Forgets the steps so far, for a second attempt. */
  restart(): void {
    this.done.length = this.tiers.length = 0;
    this.failed = undefined;
  }

  /** The time since the last step, which includes resolving and scanning for this one. */
  lap(): number {
    const started = this.lastMark;
    this.lastMark = performance.now();
    return Math.round(this.lastMark - started);
  }

  /** In the pipeline's order, even when a format needed the source early. */
  steps(): Done[] {
    return this.done.toSorted((a, b) => ROLES.indexOf(a.role) - ROLES.indexOf(b.role));
  }

  pastSteps(): PastStep[] {
    return this.steps().map(({ role, layer }) => ({ role, key: layer.key, digest: layer.digest }));
  }

  previousLayers(role: Role): Layer[] {
    return this.previous.filter((step) => step.role === role).flatMap(({ key }) => this.store.find(key) ?? []);
  }

  /** Why a step is a miss. */
  reason(role: Role, recipe: Recipe, explain?: Explainer): string {
    const before = this.previousRecipes(role).at(-1);
    const own = this.ownChanges(role, recipe, explain);
    if (!before) return own.length > 0 && stepName(role) === 'deps' ? joinChanges(own) : 'not built before';
    const newParents = this.done.filter(
      (step) =>
        step.role !== role && recipe.parents.includes(step.layer.digest) && !before.parents.includes(step.layer.digest),
    );
    const inherited = newParents.map((step) => {
      const changes = joinChanges(this.ownChanges(step.role, step.recipe, step.explain));
      if (step.role === 'source' && changes) return changes;
      return changes ? `${stepName(step.role)}: ${changes}` : undefined;
    });
    const causes = [...new Set(inherited.filter(Boolean)), ...(own.length > 0 ? [joinChanges(own)] : [])];
    if (causes.length > 0) return causes.join('; ');
    const parent = newParents.at(-1);
    if (parent) return `${stepName(parent.role)} changed${parent.report.reason ? `: ${parent.report.reason}` : ''}`;
    return String(before.parents) === String(recipe.parents)
      ? 'its layer is no longer in the store'
      : 'the layers below it changed';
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
    return [...contents, ...(before ? describeInputs(before, recipe) : [])];
  }
}
