/** Looks at a build, installs what it sought, and looks again, until nothing is new. */
import { canonicalJson } from '../../../layers/work/recipe.ts';
import type { Feature } from '../../contracts/feature.ts';
import type { Description } from '../../contracts/format.ts';
import { isNeed, type Need } from '../../contracts/need.ts';
import { loadSigns } from '../../ecosystems/index.ts';
import { SourceView } from '../../project/source-view.ts';
import type { Finding } from '../../roots/lock-file.ts';
import { installedBy, type Root } from '../../roots/root.ts';
import { companionsOf, idleIn, purposeOf } from '../../rules/features/policy.ts';
import { ruleNamed } from '../../rules/index.ts';
import { sortedSet } from '../../text/words.ts';
import { asLearned, withOthers } from '../dependencies/findings.ts';
import { lacksIn } from '../dependencies/lacks.ts';
import { installable, lookUp, openIndex, requirementFor, tell } from '../dependencies/wants.ts';
import { entryFor, hiddenOf, runsTests, switchesOf, withFeatures, type Chosen, type Stage } from './apply.ts';
import { candidatesOf, judge, type Circumstances, type Judged } from './judge.ts';
import { look, type Look, type Subject } from './look.ts';

const MOST_LOOKS = 12;

type Finder = (need: Need) => Promise<string[]>;

/** `loosely` is for what the build has failed for. */
function finderFor({ run: { steps }, root, description: { search } }: Stage, loosely = false): Finder {
  const known = new Map<Need, string[]>();
  return async function packagesFor(need) {
    if (!known.has(need)) {
      // With its folder, a header's name is telling enough.
      const isLoose = loosely || /^header\(.*\//.test(need);
      const named = search!.providers[need] ?? [(await lookUp(steps, root, need, isLoose))?.package ?? []].flat();
      const companions = named.length > 0 ? await Promise.all(companionsOf(need).map(packagesFor)) : [];
      known.set(need, [...named.map((text) => text.split(' ')[0]!), ...companions.flat()]);
    }
    return known.get(need)!;
  };
}

/** The project's own settings, but for those that the user has given. */
function settingsOf({ view, looker }: Subject, description: Description): Feature[] {
  const { without = [], chooses } = description.search!;
  const given = (description.build.job.args ?? []).map((text) => text.replace(/^(-D|--(en|dis)able-)|[:=].*/g, ''));
  const all = new Map(looker.settings(view, chooses!.top).map((one) => [one.need, one]));
  return [...all.values()].flatMap((one): Feature | [] => {
    const [name, by] = [one.need.slice('option('.length, -1), entryFor(one, without)];
    if (given.includes(name)) return [];
    if (purposeOf(name) === 'tests' && runsTests(description)) return one.for ? { need: one.need, for: one.for } : [];
    if (one.off && !one.against) return [];
    return by ? { ...one, off: 'without', by } : one;
  });
}

/** Turns off those that cannot be installed beside the rest. */
async function withoutConflicts(
  { run, root: below, description }: Stage,
  had: Root,
  features: Judged[],
): Promise<Judged[]> {
  const { required, local } = had.tiers.at(-1)!.request;
  const textsOf = ({ need, packages = [], off }: Feature): string[] =>
    off ? [] : packages.map((name) => requirementFor(description.search!, { need: need as Need, package: name }));
  const fresh = sortedSet(features.flatMap(textsOf)).filter((text) => !required.some((one) => one.text === text));
  const fitting = await installable(run.steps, below, required, fresh, local);
  const fits = (text: string): boolean => !fresh.includes(text) || fitting.includes(text);
  return features.map((one) => (textsOf(one).every(fits) ? one : { ...one, off: 'conflict', required: undefined }));
}

const namesIn = (root: Root): Set<string> => new Set(installedBy(root).map(({ name }) => name));

const countOff = (features: Feature[]): number => features.filter(({ off }) => off).length;

/** What the build is told of some features. */
const toldOf = (features: Feature[]): string => canonicalJson([switchesOf(features), hiddenOf(features)]);

class Chooser {
  private looks = 0;
  private isWhole = false;
  private readonly packagesFor: Finder;

  constructor(
    private readonly stage: Stage,
    private readonly subject: Subject,
    private features: Judged[],
    private known: readonly Finding[],
  ) {
    this.packagesFor = finderFor(stage);
  }

  async choose(): Promise<Chosen> {
    let isNew = true;
    while (isNew && this.looks < MOST_LOOKS) isNew = await this.round();
    const isRequired = ({ required, off }: Judged): boolean => !!required && !off;
    await this.require(this.features.filter(isRequired));
    return {
      features: this.features.filter((one) => !isRequired(one)),
      found: this.known,
      looks: this.looks,
      isWhole: this.isWhole && !isNew,
    };
  }

  /** Returns whether another look could show more. */
  private async round(): Promise<boolean> {
    const before = this.features;
    const { root, seen } = await this.lookWith(before);
    const installed = namesIn(root);
    this.isWhole = seen.ended && !seen.pretended;
    this.features = judge(
      await candidatesOf(seen.sought, this.packagesFor),
      before,
      await this.circumstances(installed),
    );

    const isLacking = ({ off, packages = [] }: Feature): boolean =>
      !off && packages.some((name) => !installed.has(name));
    if (this.features.some(isLacking)) this.features = await withoutConflicts(this.stage, root, this.features);
    if (this.features.some(isLacking) || toldOf(this.features) !== toldOf(before)) return true;
    // What is off is no longer pretended.
    if (seen.pretended) return countOff(this.features) > countOff(before);
    return !seen.ended && ((await this.supplyLack(seen, installed)) || this.dropSetting(seen));
  }

  /** What the build gets in any case. */
  private get given(): Need[] {
    return [...this.stage.description.search!.wants, ...this.known.filter(({ learned }) => learned)].map(
      ({ need }) => need,
    );
  }

  private async lookWith(features: Feature[]): Promise<{ root: Root; seen: Look }> {
    const { run, description, install } = this.stage;
    const featured = withFeatures(description, features);
    const { root, found } = await install(featured, this.known);
    this.known = withOthers(found, this.known);
    // A project that asks pkg-config nothing is spared the index of files.
    const asks = this.looks++ > 0 || this.given.includes('command(pkg-config)');
    const modules = asks ? (await openIndex(run.steps, this.stage.root)).modules() : [];
    const refused = new Set(features.filter(({ off }) => off).map(({ need }) => need));
    const offered = modules.filter((name) => !refused.has(`pkgconfig(${name})`));
    return { root, seen: await look(this.subject, root, featured, offered) };
  }

  private async circumstances(installed: Set<string>): Promise<Circumstances> {
    const [{ root, description }, { given }] = [this.stage, this];
    const { providers, without: entries = [] } = description.search!;
    const without = new Map<string, string | undefined>();
    for (const entry of entries) without.set(entry, isNeed(entry) ? (await this.packagesFor(entry))[0] : undefined);
    const firm = given.flatMap((need) => providers[need] ?? this.known.find((one) => one.need === need)?.package ?? []);
    return {
      name: description.package?.project.about.name ?? '',
      tests: runsTests(description),
      idle: idleIn(this.subject.view),
      given,
      basic: new Set([...namesIn(root), ...firm]),
      installed,
      without,
      isSure: this.isWhole,
    };
  }

  /** What the build cannot do without is no feature, but a finding like any other. */
  private async require(features: Feature[]): Promise<void> {
    const { run } = this.stage;
    const found = features.map(({ need, packages }) => ({ need: need as Need, package: packages![0] }));
    for (const one of new Map(found.map((some) => [some.package, some])).values())
      tell(run.steps, one, 'which the build needs');
    const companions = sortedSet(found.flatMap(({ need }) => companionsOf(need))).map((need) => ({
      need: need as Need,
    }));
    this.known = withOthers(await asLearned(run, withOthers(found, companions)), this.known);
  }

  /** Supplies what a look has failed for, where its records do not show that it is required. */
  private async supplyLack({ log }: Look, installed: Set<string>): Promise<boolean> {
    const [packagesFor, lacked] = [finderFor(this.stage, true), [] as Feature[]];
    for (const need of lacksIn(log, await loadSigns()).named.filter((one) => !this.given.includes(one))) {
      const packages = await packagesFor(need);
      const isKeptOff = this.features.some((one) => one.need === need && (one.by || one.off === 'conflict'));
      if (!isKeptOff && packages.some((name) => !installed.has(name))) lacked.push({ need, packages });
    }
    await this.require(lacked);
    return lacked.length > 0;
  }

  /** A setting that mplayer has turned on may be what stops the configuration, before all that it has yet to seek. */
  private async dropSetting(stopped: Look): Promise<boolean> {
    for (const setting of this.features.filter((one) => !one.off && one.for)) {
      const without = this.features.map((one): Feature => (one === setting ? { ...one, off: 'broke' } : one));
      const { seen } = await this.lookWith(without);
      if (!seen.ended && seen.sought.length <= stopped.sought.length) continue;
      this.features = without;
      return true;
    }
    return false;
  }
}

export async function choose(stage: Stage, known: readonly Finding[]): Promise<Chosen> {
  const { run, source, description } = stage;
  const { rule, top } = description.search!.chooses!;
  const looker = await ruleNamed(rule).looker!();
  const subject = { run, source, looker, view: new SourceView(run.project, (await run.scan()).entries) };
  const features = settingsOf(subject, description);
  if (!looker.seeks(subject.view, top)) return { features, found: [], looks: 0, isWhole: true };
  return run.steps.fetch('what the build looks for is not known yet', () =>
    new Chooser(stage, subject, features, known).choose(),
  );
}
