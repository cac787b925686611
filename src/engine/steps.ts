import { findOrMake, type Outcome, type Step } from '../../layers/work/find-or-make.ts';
import { keyOf, recipeOf } from '../../layers/work/recipe.ts';
import { withWork, type WorkHooks, type Work } from '../../layers/work/work.ts';
import type { Waiting } from '../../store/claim.ts';
import type { Digest, Key } from '../../store/digest.ts';
import type { Layer, Store } from '../../store/store.ts';
import type { Event, StepReport } from '../events.ts';
import type { Done, Journal, Reason } from './journal.ts';
import { isMade, made, unmade, type NotMade, type Planned } from './planned.ts';
import { stepName, type Role } from './refs.ts';
import type { Asker, Session } from './session.ts';
import type { Question, Task } from './task.ts';

/** A task's layer, and how it was come by. */
export type Obtained = { layer: Planned } & Pick<StepReport, 'cached' | 'from' | 'identical' | 'differences' | 'trees'>;

/** A way of running steps: one of the classes in `ways.ts`. */
export type Way = new (session: Session, name: string, journal: Journal) => Steps;

/** The layers that `isLocal` and `isWithheld` hold for. Steps that run aside read them too, with another journal. */
const [LOCAL, WITHHELD] = [new WeakSet<Planned>(), new WeakSet<Planned>()];

/**
 * Runs one triplet's steps, and records them in its journal. A subclass decides how a task becomes a layer, so the
 * pipeline is the same for building, predicting and reproducing.
 */
export abstract class Steps implements Asker {
  readonly store: Store;

  constructor(
    readonly session: Session,
    /** The triplet's. */
    readonly name: string,
    readonly journal: Journal,
  ) {
    this.store = session.store;
  }

  readonly emit = (event: Event): void => this.session.emit({ ...event, triplet: this.name });
  readonly warn = (text: string): void => this.emit({ type: 'warning', text });
  readonly notice = (text: string): void => this.emit({ type: 'notice', text });
  readonly activity = (text: string): void => this.emit({ type: 'activity', text });

  hooks(what: string): WorkHooks & Waiting {
    return {
      signal: this.session.signal,
      bounds: this.session.bounds,
      onOutput: (text) => this.emit({ type: 'output', text }),
      onWait: (pid) => this.emit({ type: 'activity', text: `waiting for process ${pid}, which is working on ${what}` }),
    };
  }

  hold(id: string): void {
    this.journal.holds.add(id);
  }

  /** The key of a memo that stands on no layer, and lasts as long as the run's ref. */
  heldKey(name: string, inputs: object): Key {
    const key = keyOf(recipeOf(name, [], inputs));
    this.hold(key);
    return key;
  }

  /** Gives `use` a scratch folder and a log, for work outside a step. */
  withWork<T>(what: string, use: (work: Work) => Promise<T>): Promise<T> {
    return withWork(this.store, this.hooks(what), use);
  }

  /** Gets a task's layer, and reports whether it was cached, and why not. */
  async step(task: Task): Promise<Planned> {
    const { journal } = this;
    const { role, recipe, reads, explain } = task;
    const [name, key] = [stepName(role), keyOf(recipe)];
    let why: Reason | undefined;
    const onMiss = (forced?: string): void => {
      why = forced ? { text: forced } : journal.reason(role, recipe, explain);
      this.emit({ type: 'step-start', name, reason: why.text });
    };
    const { layer, cached, ...more } = await this.obtain(task, onMiss).catch((error: unknown) => {
      journal.failed = { name, key, digest: null, cached: false, ms: journal.lap(), reason: why?.text };
      throw error;
    });
    const known = reads.every((parent) => isMade(parent) || !recipe.parents.includes(parent.digest));
    const digest = isMade(layer) ? layer.digest : null;
    const report = {
      name,
      key: known ? layer.key : null,
      digest,
      cached,
      ms: journal.lap(),
      reason: why?.text,
      ...more,
    };
    if (this.isLocal(task, layer)) LOCAL.add(layer);
    if (this.isWithheld(task, layer)) WITHHELD.add(layer);
    this.record({ role, recipe, layer, report, explain, why });
    if (isMade(layer)) layer.warnings.forEach(this.warn);
    if (task.pinned && digest && task.pinned !== digest) {
      this.warn(
        `the ${name} layer has the locked packages, but its digest is ${digest}, not the locked ${task.pinned}. ` +
          'Either another version of mplayer or of the bootstrap tool made the lock, or an install script varies: `mplayer reproduce` tells.',
      );
    }
    return layer;
  }

  /** Stands in for a step whose recipe cannot be known, because what it has to read is not made. */
  unknown(role: Role, below: readonly Planned[], cause: NotMade): Planned {
    const [name, recipe] = [stepName(role), recipeOf(stepName(role), below, {})];
    const why = cause.why ? { text: cause.why } : this.journal.inheritedReason();
    const layer = unmade(keyOf(recipe));
    const report = { name, key: null, digest: null, cached: false, ms: this.journal.lap(), reason: why.text };
    this.record({ role, recipe, layer, report, why });
    return layer;
  }

  /** A cached answer. */
  async memo<Value>(question: Question<Value>): Promise<Value> {
    const { recipe, reads, activity, shared = false, answer, needsCredentials } = question;
    const layers = reads.map(made);
    const key = keyOf(recipe);
    this.hold(key);
    let value = await this.recall<Value>(key, shared);
    if (value === undefined) {
      await this.bring(layers);
      if (activity) this.activity(activity);
      value = await this.withWork(activity ?? recipe.step, answer);
      this.store.putMemo(key, value);
    }
    const isKept = (): boolean =>
      reads.some((layer) => this.staysHere(layer)) || (this.withholds() && !!needsCredentials?.(value as Value));
    if (shared && !isKept()) this.session.remote?.sendMemo(key, value);
    return value as Value;
  }

  /** The answer under a key, from the store or, when it is `shared`, from a remote cache. */
  async recall<Value>(key: Key, shared: boolean): Promise<Value | undefined> {
    const known = this.store.memo<Value>(key);
    if (known !== undefined || !shared) return known;
    const found = await this.session.remote?.findMemo<Value>(key);
    if (found !== undefined) this.store.putMemo(key, found);
    return found;
  }

  /** Whether a step's layer is one that remote caches do not get. */
  staysHere(layer: Planned): boolean {
    return LOCAL.has(layer) || WITHHELD.has(layer);
  }

  /** Whether a step would be a hit. */
  async has(task: Task): Promise<boolean> {
    return !this.forced(task) && (await this.lookUp(task)) !== undefined;
  }

  /** The stored layer that a step with this key would reuse. */
  find(key: Key): Layer | undefined {
    return this.store.find(key);
  }

  /** Puts layers on disk, for work outside a step. */
  async bring(layers: readonly Planned[]): Promise<Layer[]> {
    const ready = layers.map(made);
    await this.session.remote?.bring(this, ready);
    return ready;
  }

  /** Makes a layer that no key leads to. It lasts until the next gc. */
  async trial(task: Task): Promise<Layer> {
    await this.bring(task.reads);
    return (await this.findOrMake(task, 'trial')).layer;
  }

  /** The same way of running, for layers that are neither the project's nor in its lock file. They go unreported. */
  aside(Aside: Way = this.constructor as Way, journal = this.journal.aside()): Steps {
    const emit = (event: Event): void => {
      if (event.type !== 'warning' && !event.type.startsWith('step')) this.session.emit(event);
    };
    return new Aside({ ...this.session, emit }, this.name, journal);
  }

  /** Runs `download`, for something that the store lacks. A way that fetches nothing gives `lacking` as its reason. */
  abstract fetch<T>(lacking: string, download: () => Promise<T>): Promise<T>;

  /** Those of a lock file's layers that this way would make. */
  abstract toMake<Locked extends { digest: Digest }>(layers: Locked[]): Locked[];

  /** Calls `onMiss` before any work, with a reason of its own when it has one. */
  protected abstract obtain(task: Task, onMiss: (forced?: string) => void): Promise<Obtained>;

  protected findOrMake(step: Step, mode: 'reuse' | 'redo' | 'trial', onMiss?: () => void): Promise<Outcome> {
    const hooks = this.hooks(`this ${step.recipe.step} layer`);
    return findOrMake(this.store, step, { ...hooks, triplet: this.name, mode, onMiss });
  }

  /** Whether remote caches may have the task's layer. */
  protected isShared(task: Task, layer?: Planned): boolean {
    return task.kind === undefined && !this.isLocal(task, layer);
  }

  /** Whether remote caches may give the task's layer, but not get it. */
  protected isWithheld({ reads, needsCredentials }: Task, layer: Planned): boolean {
    if (reads.some((parent) => WITHHELD.has(parent))) return true;
    return this.withholds() && isMade(layer) && !!needsCredentials?.(layer);
  }

  /** The task's layer from the store or a remote cache. */
  protected async lookUp(task: Task): Promise<Obtained | undefined> {
    const stored = this.find(keyOf(task.recipe));
    if (stored) return { layer: stored, cached: true };
    const found = this.isShared(task) && (await this.session.remote?.findLayer(this, task.recipe, task.pinned));
    return found ? { ...found, cached: true } : undefined;
  }

  /** Why a cached layer will not do, if so. */
  protected forced({ force, recipe, pinned }: Task): string | undefined {
    const stored = pinned && this.store.find(keyOf(recipe));
    const untrusted = stored && stored.pulled && stored.digest !== pinned;
    return force ?? (untrusted ? 'the layer that a remote cache once gave is not the locked one' : undefined);
  }

  private isLocal({ kind, reads }: Task, layer?: Planned): boolean {
    if (kind === 'incremental' || kind === 'private' || (layer && isMade(layer) && layer.processor)) return true;
    return reads.some((parent) => LOCAL.has(parent));
  }

  private withholds(): boolean {
    return !!this.session.remote?.pushes && !this.session.config.pushPrivateDownloads;
  }

  private record(done: Done): void {
    this.journal.done.push(done);
    this.hold(done.layer.key);
    this.emit({ type: 'step-end', step: done.report });
  }
}
