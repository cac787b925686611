import type { Cpu } from '../../layers/sandbox/cpu.ts';
import { findOrMake, type Outcome, type Step } from '../../layers/work/find-or-make.ts';
import { compareEntries, readManifest } from '../../layers/tree/manifest.ts';
import { keyOf, type Recipe } from '../../layers/work/recipe.ts';
import { withWork, type Work, type WorkHooks } from '../../layers/work/work.ts';
import type { Waiting } from '../../store/claim.ts';
import type { Digest, Key } from '../../store/digest.ts';
import type { Layer, Store } from '../../store/store.ts';
import { foreignCpu } from '../architecture.ts';
import type { LockedTarget } from '../roots/lock/lock-file.ts';
import type { ManagerContext, PackageManager } from '../contracts/manager.ts';
import type { Event, StepReport } from '../events.ts';
import type { Session } from './session.ts';
import { tripletName, type Triplet } from '../triplet.ts';
import type { Explainer, Journal } from './journal.ts';
import { stepName, type Role } from './refs.ts';

/** `redo` ignores the cache. `reproduce` makes each step a second time and compares. `predict` makes nothing. */
export type Mode = 'build' | 'redo' | 'reproduce' | 'predict';

export interface StepOptions {
  explain?: Explainer;
  /** Makes the step even when it is cached, for this reason. */
  force?: string;
  /** It was imported, so it cannot be made again. */
  given?: boolean;
  /** The digest that the lock file names. A remote cache's layer is refused with any other. */
  pinned?: Digest;
}

/** The answers that are functions of their recipes alone, and so hold on any machine. */
const SHARED_MEMOS = ['resolve', 'query'];

/** In a prediction, the stand-in for a layer that is yet to be made. */
export function pendingLayer(key: Key, name: string): Layer {
  const digest: Digest = `sha256:pending-${key}`;
  return {
    key,
    digest,
    name,
    triplet: '',
    parents: [],
    epoch: 0,
    warnings: [],
    blobs: [],
    createdAt: 0,
    bytes: 0,
    manifest: digest,
    path: '',
  };
}

export function isPending(layer: Layer): boolean {
  return layer.path === '';
}

/** One triplet in one run: the way to its steps, and the record of them. */
export class Target {
  readonly store: Store;
  readonly name: string;
  /** Set when the triplet's programs are not the host's kind. */
  readonly cpu: Cpu | undefined;
  /** The name of its index and base refs. */
  scope: string;
  /** Set once they are needed. */
  index?: Layer;
  tools?: Layer;
  toolsTarget?: Target;
  /** What is left to follow of the lock file. */
  lock?: { target: LockedTarget; strict: boolean };
  followedLock = false;

  constructor(
    readonly session: Session,
    readonly triplet: Triplet,
    readonly manager: PackageManager,
    readonly journal: Journal,
    readonly mode: Mode,
  ) {
    this.store = session.store;
    this.cpu = foreignCpu(triplet.architecture);
    this.name = this.scope = tripletName(triplet);
  }

  /** A target for the tools root, whose steps are reported as this one's. */
  helper(scope: string, triplet: Triplet, manager: PackageManager): Target {
    return Object.assign(new Target(this.session, triplet, manager, this.journal, this.mode), {
      name: this.name,
      scope,
      lock: this.lock,
    });
  }

  emit(event: Event): void {
    this.session.emit({ ...event, triplet: this.name });
  }

  readonly warn = (text: string): void => this.emit({ type: 'warning', text });

  hooks(what: string): WorkHooks & Waiting {
    return {
      signal: this.session.signal,
      onOutput: (text) => this.emit({ type: 'output', text }),
      onWait: (pid) => this.emit({ type: 'activity', text: `waiting for process ${pid}, which is working on ${what}` }),
    };
  }

  managerContext(): ManagerContext {
    const { signal, config } = this.session;
    return {
      tools: this.tools,
      cpu: this.cpu,
      transfer: { signal, timeoutMs: config.downloadTimeoutMs },
      warn: this.warn,
    };
  }

  /** Finds or makes a step's layer, and reports which, and why. */
  async step(role: Role, step: Step, { explain, force, given, pinned }: StepOptions = {}): Promise<Layer> {
    const name = stepName(role);
    const forced = force ?? (this.mode === 'redo' && !given ? '--no-cache' : undefined);
    let reason: string | undefined;
    const onMiss = (): void => {
      reason = forced ?? this.journal.reason(role, step.recipe, explain);
      this.emit({ type: 'step-start', name, reason });
    };
    const options = { ...this.hooks(`this ${name} layer`), triplet: this.name };
    const shared = role !== 'source' && !given && !this.isIncremental(step.recipe);
    let outcome: Outcome & { from?: string };
    try {
      outcome =
        (await this.fromRemote(step.recipe, { shared, forced, pinned })) ??
        (this.mode === 'predict'
          ? this.predict(step.recipe, onMiss)
          : await findOrMake(this.store, step, { ...options, onMiss, mode: forced ? 'redo' : 'reuse' }));
    } catch (error) {
      this.journal.failed = {
        name,
        key: keyOf(step.recipe),
        digest: null,
        cached: false,
        ms: this.journal.lap(),
        reason,
      };
      throw error;
    }
    const { layer, cached, from } = outcome;
    for (const pusher of (shared && this.session.sharing?.pushers) || [])
      pusher.addLayer(this, layer, { made: !cached, replace: this.mode === 'redo' });
    const known = !step.recipe.parents.some((digest) => digest.includes('pending'));
    const comparison = this.mode === 'reproduce' && !given ? await this.reproduce(name, step, layer) : {};
    const report = {
      name,
      key: known ? layer.key : null,
      digest: isPending(layer) ? null : layer.digest,
      cached,
      ms: this.journal.lap(),
      reason,
      from,
      ...comparison,
    };
    this.journal.done.push({ role, recipe: step.recipe, layer, report, explain });
    this.emit({ type: 'step-end', step: report });
    layer.warnings.forEach(this.warn);
    return layer;
  }

  /** A cached answer that is not a tree. It lasts as long as the run's ref. */
  async memo<Value>(recipe: Recipe, activity: string, compute: (work: Work) => Promise<Value>): Promise<Value> {
    const key = keyOf(recipe);
    this.journal.holds.add(key);
    const sharing = SHARED_MEMOS.includes(recipe.step) ? this.session.sharing : undefined;
    const known = this.mode === 'redo' ? undefined : this.store.memo<Value>(key);
    let value = known;
    if (value === undefined && this.mode === 'build') value = await sharing?.puller.findMemo<Value>(key);
    if (value === undefined) {
      await this.bringInputs(recipe);
      this.emit({ type: 'activity', text: activity });
      value = await withWork(this.store, this.hooks(activity), compute);
    }
    if (known === undefined) this.store.putMemo(key, value);
    for (const pusher of sharing?.pushers ?? []) pusher.addMemo(key, value);
    return value as Value;
  }

  /**
   * Makes sure that layers are on disk: a remote cache's are downloaded only when needed. `step` and `memo` do it for
   * the layers that their recipes name.
   */
  async bring(layers: Layer[]): Promise<void> {
    await this.session.sharing?.puller.bring(this, layers);
  }

  private async bringInputs(recipe: Recipe): Promise<void> {
    if (!this.session.sharing) return;
    const text = JSON.stringify(recipe);
    const named = this.journal.done.map(({ layer }) => layer).filter(({ digest }) => text.includes(digest));
    // The tools root checks the signatures of downloads, which changes no result, and so is not in the recipe.
    const downloads = 'packages' in recipe || recipe.step === 'test-install';
    await this.bring([...named, ...(downloads && this.tools ? [this.tools] : [])]);
  }

  /** Returns a remote cache's layer for a recipe that the store lacks, or else gets ready to make it. */
  private async fromRemote(
    recipe: Recipe,
    { shared, forced, pinned }: { shared: boolean; forced?: string; pinned?: Digest },
  ): Promise<(Outcome & { from: string }) | undefined> {
    const { sharing } = this.session;
    if (!sharing || (!forced && this.store.find(keyOf(recipe)))) return undefined;
    const found = shared && !forced ? await sharing.puller.findLayer(this, recipe, pinned) : undefined;
    if (!found) await this.bringInputs(recipe);
    return found && { ...found, cached: true };
  }

  /** An incremental build's result, and all that is made from it, depends on this machine's history. */
  private isIncremental(recipe: Recipe): boolean {
    const built = this.journal.done.some((step) => step.recipe.incremental === true);
    return recipe.incremental === true || (built && ['package', 'test-install'].includes(recipe.step));
  }

  private predict(recipe: Recipe, onMiss: () => void): Outcome {
    const key = keyOf(recipe);
    const layer = this.store.find(key);
    if (!layer) onMiss();
    return { layer: layer ?? pendingLayer(key, recipe.step), cached: layer !== undefined };
  }

  private async reproduce(name: string, step: Step, first: Layer): Promise<Partial<StepReport>> {
    this.emit({ type: 'step-start', name, reason: 'again, to compare' });
    const { layer: second } = await findOrMake(this.store, step, {
      ...this.hooks(name),
      triplet: this.name,
      mode: 'trial',
    });
    if (second.digest === first.digest) return { cached: false, identical: true, differences: [] };
    const [before, after] = [first, second].map((layer) => readManifest(this.store, layer) ?? []);
    return {
      cached: false,
      identical: false,
      differences: compareEntries(before!, after!),
      trees: [first.path, second.path],
    };
  }
}
