/** The pipeline of one project and one triplet: base → toolchain → deps → source → build → package. */
import { findOrMake } from '../../layers/work/find-or-make.ts';
import { MplayerError } from '../../store/error.ts';
import type { Layer } from '../../store/store.ts';
import type { Description, Inspector, Plan, Requirement } from '../contracts/format.ts';
import type { LocalPackage } from '../contracts/manager.ts';
import { localPackages } from './local-packages.ts';
import type { Project } from '../project/project.ts';
import type { SourceScan } from '../project/scan-source.ts';
import { someOf } from '../text/words.ts';
import { withEpoch } from './steps/action.ts';
import { baseOf } from '../roots/base.ts';
import { buildLayer, type BuildSettings } from './steps/build-step.ts';
import { runQuery } from '../roots/query.ts';
import { sourceLayer, sourceStep } from './steps/source-step.ts';
import { isPending, type Target } from '../engine/target.ts';
import { addTier, unknownStep } from '../roots/tier.ts';
import { packageLayer } from './steps/package-step.ts';

export interface ProjectInputs extends BuildSettings {
  project: Project;
  plan: Plan;
  scan(): Promise<SourceScan>;
  /** From --with. */
  extra: Requirement[];
  runtimeDepends: boolean;
  network: boolean;
}

/** In a prediction: the format cannot read the project until its tools are installed. */
class Unreadable extends Error {}

function epochFromEnvironment(): number | undefined {
  const text = process.env.SOURCE_DATE_EPOCH;
  if (!text) return undefined;
  if (/^\d{1,10}$/.test(text)) return Number(text);
  throw new MplayerError('bad-value', `SOURCE_DATE_EPOCH is "${text}", which is not a time`, {
    hint: 'Set it to seconds since 1970, or unset it.',
    usage: true,
  });
}

/** Call `describe`, then `environment`, then `packages`; or stop after any. */
export class ProjectSteps {
  base!: Layer;
  /** The layers that the build runs on. */
  stack: Layer[] = [];
  /** The package files that the project brings. */
  brought: LocalPackage[] = [];
  private description?: Description;
  private epoch = 0;
  private source?: Promise<Layer>;

  constructor(
    private readonly target: Target,
    private readonly inputs: ProjectInputs,
  ) {}

  /** Installs the tools, and reads the project with them. Returns the names of its outputs, where they are known. */
  async describe(): Promise<string[] | undefined> {
    const { target } = this;
    const { plan } = this.inputs;
    const given = epochFromEnvironment();
    this.base = await baseOf(target);
    // In a prediction, a base that is yet to be made has no epoch. The last one is the best guess.
    this.epoch =
      given ??
      plan.epoch ??
      (isPending(this.base) ? (target.journal.previousLayers('source')[0]?.epoch ?? 0) : this.base.epoch);
    const toolchain = plan.toolchain.map((text) => ({ text, from: 'the toolchain' }));
    this.stack = await addTier(target, [this.base], { role: 'toolchain', request: { required: toolchain } });
    if (plan.ruleTools.length > 0)
      this.stack = await addTier(target, this.stack, { role: 'rule-tools', request: { required: plan.ruleTools } });
    try {
      this.description = await plan.describe(this.inspector());
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
    }
    return this.description?.fileNames;
  }

  async environment(): Promise<void> {
    const { target, description } = this;
    const { project, extra, runtimeDepends } = this.inputs;
    if (!description) return void this.stack.push(await unknownStep(target, 'deps', this.stack));
    const { required, optional, conflicts, local = [] } = description.dependencies;
    const brought = (this.brought = [...local, ...localPackages(target.store, project, target.triplet, target.warn)]);
    for (const { sha256 } of brought) target.journal.holds.add(sha256);
    const request = {
      required: [...required, ...extra],
      optional: runtimeDepends ? optional : [],
      conflicts,
      local: brought,
    };
    this.stack = await addTier(target, this.stack, { role: 'deps', request });
  }

  async packages(): Promise<Layer> {
    const { target, description, stack, epoch, inputs } = this;
    const source = await this.sourceLayer();
    if (!description) return unknownStep(target, 'package', [await unknownStep(target, 'build', stack)]);
    const job = { ...withEpoch(description.build.job, epoch), network: inputs.network || undefined };
    const build = await buildLayer(target, stack, source, { ...description.build, job }, inputs);
    const wrap = description.package && { ...description.package, job: withEpoch(description.package.job, epoch) };
    const packages = await packageLayer(target, stack, build, wrap, inputs.timeoutMs);
    await target.bring([packages]);
    return packages;
  }

  sourceLayer(): Promise<Layer> {
    return (this.source ??= this.inputs.scan().then(({ entries, special, memo }) => {
      this.target.journal.holds.add(memo);
      if (special.length > 0)
        this.target.warn(`sockets, fifos and devices are not part of the source: ${someOf(special)}`);
      return sourceLayer(this.target, this.inputs.project, entries, this.epoch);
    }));
  }

  /** A prediction stores no step, so it reads a changed source from a copy that no key leads to. */
  private async readableSource(): Promise<Layer> {
    const { target, inputs } = this;
    const source = await this.sourceLayer();
    if (!isPending(source)) return source;
    const step = sourceStep(target, inputs.project, (await inputs.scan()).entries, this.epoch);
    return (
      await findOrMake(target.store, step, { ...target.hooks('the source'), triplet: target.name, mode: 'trial' })
    ).layer;
  }

  private inspector(): Inspector {
    const { target, stack } = this;
    return {
      target,
      stack,
      warn: target.warn,
      query: async (what, job, options) => {
        const root = options?.on ?? stack;
        if (root.some(isPending)) throw new Unreadable();
        const layers = options?.source ? [...root, await this.readableSource()] : root;
        return runQuery(target, layers, what, withEpoch(job, this.epoch), this.inputs.timeoutMs);
      },
    };
  }
}
