/** Looks at a build, installs what it sought, and looks again, until nothing is new. */
import { canonicalJson } from '../../../layers/work/recipe.ts';
import type { Feature } from '../../contracts/feature.ts';
import type { Description } from '../../contracts/format.ts';
import { isNeed, partsOf, type Need } from '../../contracts/need.ts';
import { loadSigns } from '../../ecosystems/index.ts';
import { SourceView } from '../../project/source-view.ts';
import type { Finding } from '../../roots/lock-file.ts';
import { installedBy, type Root } from '../../roots/root.ts';
import { companionsOf, purposeOf } from '../../rules/features/policy.ts';
import { ruleNamed } from '../../rules/index.ts';
import { sortedSet } from '../../text/words.ts';
import { asLearned, withOthers } from '../dependencies/findings.ts';
import { lacksIn } from '../dependencies/lacks.ts';
import { installable, lookUp, openIndex, requirementFor, tell } from '../dependencies/wants.ts';
import type { Run } from '../run.ts';
import { entryFor, hiddenOf, runsTests, switchesOf, withFeatures, type Chosen, type Stage } from './apply.ts';
import { candidatesOf, judge, type Judged } from './judge.ts';
import { look, type Look, type Subject } from './look.ts';

const MOST_LOOKS = 12;

type Finder = (need: Need) => Promise<string[]>;

/** `loosely` is for what the build has failed for. */
function finderFor({ steps }: Run, root: Root, { search }: Description, loosely = false): Finder {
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
  { run, description }: Stage,
  below: Root,
  had: Root,
  features: Judged[],
): Promise<Judged[]> {
  const { required, local } = had.tiers.at(-1)!.request;
  const textsOf = ({ need, packages = [], off }: Feature): string[] =>
    off ? [] : packages.map((name) => requirementFor(description.search!, { need: need as Need, package: name }));
  const fresh = sortedSet(features.flatMap(textsOf)).filter((text) => !required.some((one) => one.text === text));
  const fitting = await installable(run.steps, below, required, fresh, local);
  const fits = (text: string): boolean => !fresh.includes(text) || fitting.includes(text);
  return features.map((one) => (textsOf(one).every(fits) ? one : { ...one, off: 'conflict' }));
}

/** What a look has failed for, where its own records do not show that. */
async function lackedBy({ log }: Look, packagesFor: Finder, had: Set<string>, features: Feature[]): Promise<Judged[]> {
  const lacked: Judged[] = [];
  for (const need of lacksIn(log, await loadSigns()).named) {
    const packages = await packagesFor(need);
    const isKeptOff = features.some((one) => one.need === need && (one.by || one.off === 'conflict'));
    if (!isKeptOff && packages.some((name) => !had.has(name))) lacked.push({ need, packages, required: true });
  }
  return lacked;
}

const namesIn = (root: Root): Set<string> => new Set(installedBy(root).map(({ name }) => name));

export async function choose(stage: Stage, start: readonly Finding[]): Promise<Chosen> {
  const { run, root, source, description, install } = stage;
  const { steps, project } = run;
  const { chooses, wants, providers, without = [] } = description.search!;
  const looker = await ruleNamed(chooses!.rule).looker!();
  const subject = { run, source, looker, view: new SourceView(project, (await run.scan()).entries) };
  let features: Judged[] = settingsOf(subject, description);
  if (!looker.seeks(subject.view, chooses!.top)) return { features, found: [], looks: 0, isWhole: true };

  const packagesFor = finderFor(run, root, description);
  const keptOff = new Map<string, string | undefined>();
  for (const entry of without) keptOff.set(entry, isNeed(entry) ? (await packagesFor(entry))[0] : undefined);
  const given = [...wants, ...start.filter(({ learned }) => learned)].map(({ need }) => need);
  const about = {
    name: description.package?.project.about.name ?? '',
    tests: runsTests(description),
    given,
    without: keptOff,
  };
  const told = (some: Feature[]): string => canonicalJson([switchesOf(some), hiddenOf(some)]);

  let [known, looks, isWhole, isNew] = [start, 0, false, true];
  while (isNew && looks < MOST_LOOKS) {
    const featured = withFeatures(description, features);
    const had = await install(featured, known);
    known = withOthers(had.found, known);
    // A project that asks pkg-config nothing is spared the index of files.
    const modules =
      looks++ > 0 || given.includes('command(pkg-config)') ? (await openIndex(steps, root)).modules() : [];
    const refused = new Set(features.filter(({ off }) => off).map(({ need }) => need));
    const seen = await look(
      subject,
      had.root,
      featured,
      modules.filter((name) => !refused.has(`pkgconfig(${name})`)),
    );

    const [before, installed] = [features, namesIn(had.root)];
    isWhole = seen.ended && !seen.pretended;
    const firm = [...had.found.map((one) => one.package ?? []), ...given.map((need) => providers[need] ?? [])];
    const basic = new Set([...namesIn(root), ...firm.flat()]);
    const circumstances = { ...about, basic, installed, isSure: isWhole };
    features = judge(await candidatesOf(seen.sought, packagesFor), before, circumstances);
    const isLacking = ({ off, packages = [] }: Feature): boolean =>
      !off && packages.some((name) => !installed.has(name));
    if (!seen.ended && !seen.pretended && !features.some(isLacking)) {
      const lacked = await lackedBy(seen, finderFor(run, root, description, true), installed, features);
      features = [...features.filter((one) => !lacked.some(({ need }) => need === one.need)), ...lacked];
      given.push(...lacked.map(({ need }) => need as Need));
    }
    if (features.some(isLacking)) features = await withoutConflicts(stage, root, had.root, features);
    const offCount = (some: Feature[]): number => some.filter(({ off }) => off).length;
    isNew =
      features.some(isLacking) ||
      told(features) !== told(before) ||
      (seen.pretended && offCount(features) > offCount(before));
  }
  return { ...(await parted(run, features, known)), looks, isWhole: isWhole && !isNew };
}

/** What the build cannot do without is no feature, but a finding like any other. */
async function parted(run: Run, all: Judged[], known: readonly Finding[]): Promise<Pick<Chosen, 'features' | 'found'>> {
  const isFinding = ({ required, off, packages }: Judged): boolean => !!required && !off && !!packages;
  const required = all.filter(isFinding).map(({ need, packages }) => ({ need: need as Need, package: packages![0] }));
  for (const one of required) tell(run.steps, one, 'which the build needs');
  const companions = required.flatMap(({ need }) => companionsOf(need)).map((need) => ({ need }));
  return {
    features: all.filter((one) => !isFinding(one)).map(({ required: _, ...feature }) => feature),
    found: withOthers(
      await asLearned(run, withOthers(required, [...new Map(companions.map((one) => [one.need, one])).values()])),
      known,
    ),
  };
}
