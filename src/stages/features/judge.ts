/** Decides, of all that a look has sought, what the build gets. */
import type { Feature, Sought } from '../../contracts/feature.ts';
import { isNeed, partsOf, type Need } from '../../contracts/need.ts';
import { areRivals, bareName, isLastResort, isUnwanted, isWorthHaving } from '../../rules/features/policy.ts';
import { sortedSet } from '../../text/words.ts';
import { ARGUMENT } from '../../roots/lock-file.ts';
import { entryFor } from './apply.ts';

/** All that one look said of a need. */
export interface Candidate {
  need: Need;
  /** None when the distribution lacks it. */
  packages: string[];
  missed?: boolean;
  required: boolean;
  linked: boolean;
  aside: boolean;
  against: string[];
}

/** Of each search, the first choice that the distribution has. */
export async function candidatesOf(
  sought: Sought[],
  packagesFor: (need: Need) => Promise<string[]>,
): Promise<Candidate[]> {
  const searches = new Map<Need, Sought[]>();
  for (const one of sought) {
    const needs = one.needs.filter((need) => one.required || isWorthHaving(need));
    let [chosen] = needs;
    for (const need of needs.toReversed()) if ((await packagesFor(need)).length > 0) chosen = need;
    if (chosen) searches.set(chosen, [...(searches.get(chosen) ?? []), one]);
  }
  const candidates: Candidate[] = [];
  for (const [need, all] of searches) {
    const told = all.filter(({ missed }) => missed !== undefined);
    candidates.push({
      need,
      packages: await packagesFor(need),
      missed: told.length > 0 ? told.every(({ missed }) => missed) : undefined,
      required: all.some(({ required }) => required),
      linked: all.every(({ linked }) => linked),
      // pkg-config and the compiler are not told who asks.
      aside: all.some(({ aside }) => aside) && all.every(({ aside }) => aside !== false),
      against: sortedSet(all.flatMap(({ against }) => (against && ARGUMENT.test(against) ? against : []))),
    });
  }
  return candidates;
}

export interface Circumstances {
  /** The project's. It must not be built against the distribution's copy of itself. */
  name: string;
  tests: boolean;
  /** The generators that would only make other documentation. */
  idle: Need[];
  /** What the build gets in any case. */
  given: Need[];
  /** The packages that it has in any case, and all that the look had. */
  basic: Set<string>;
  installed: Set<string>;
  /** The entries of `[build] without`, each with its package where it is a need. */
  without: Map<string, string | undefined>;
  /** The look ran to its end, on nothing but what was installed. */
  isSure: boolean;
}

export interface Judged extends Feature {
  required?: boolean;
}

/** A build system may look for one library in several ways, and a user knows it by one. */
function keptOffBy({ need, packages }: Candidate, without: Circumstances['without']): string | undefined {
  const isOtherWay = ([entry, name]: [string, string | undefined]): boolean =>
    isNeed(entry) && name === packages[0] && name !== undefined && partsOf(entry)[0] !== partsOf(need)[0];
  return entryFor({ need, packages }, [...without.keys()]) ?? [...without].find(isOtherWay)?.[0];
}

/** What holds although a look no longer shows it. A header or a pkg-config that is there is used without a word. */
const lasts = ({ need, off }: Feature, isSure: boolean): boolean =>
  off
    ? ['without', 'unusable', 'conflict'].includes(off) || need.startsWith('option(')
    : !isSure || /^(header|option)\(|^command\(pkg-config\)/.test(need);

/** `before` is the verdict that the look was made with. */
export function judge(candidates: Candidate[], before: Judged[], circumstances: Circumstances): Judged[] {
  const { name, tests, idle, given, basic, installed, without, isSure } = circumstances;
  const earlier = (need: Need): Judged | undefined => before.find((one) => one.need === need);
  const taken = [...given, ...candidates.filter(({ required }) => required).map(({ need }) => need)];
  const own = name.toLowerCase().replace(/^lib/, '');

  function verdictOn(candidate: Candidate): Pick<Judged, 'off' | 'by' | 'leaks' | 'required'> | undefined {
    const { need, packages, missed, required, linked, aside } = candidate;
    const was = earlier(need)?.off;
    const isThere = packages.length > 0 && packages.every((one) => installed.has(one));
    const by = keptOffBy(candidate, without);
    if (by) return { off: 'without', by, leaks: (was === 'without' && missed === false && isSure) || undefined };
    if (given.includes(need) || bareName(need) === own || (linked && isThere && !earlier(need))) return undefined;
    if (packages.length === 0)
      return missed && /^(pkgconfig|cmake|command)\(/.test(need) ? { off: 'absent' } : undefined;
    if (packages.every((one) => basic.has(one))) return undefined;
    // The project has its own of that name.
    if (missed === false && !isThere && !earlier(need) && (linked || need.startsWith('command('))) return undefined;
    if (was === 'conflict' || was === 'unusable') return { off: was };
    // A library that was only tried for is in the commands now that it is there.
    if (required && !(isThere && earlier(need) && !earlier(need)!.required && need.startsWith('library(')))
      return { required };
    if (isUnwanted(need, tests) || idle.includes(need) || (aside && !tests)) return { off: 'unwanted' };
    if (isThere && missed && isSure) return { off: 'unusable' };
    if (taken.some((other) => areRivals(need, other)) && !(isThere && missed === false && was)) return { off: 'rival' };
    taken.push(need);
    return {};
  }

  const inOrder = candidates.toSorted((a, b) => Number(isLastResort(a.need)) - Number(isLastResort(b.need)));
  const now = inOrder.flatMap((candidate): Judged | [] => {
    const { need, packages } = candidate;
    const against = sortedSet([...candidate.against, ...(earlier(need)?.against ?? [])]);
    const verdict = verdictOn(candidate);
    return verdict
      ? { need, ...(packages.length > 0 && { packages }), ...(against.length > 0 && { against }), ...verdict }
      : [];
  });
  return [...before.filter((one) => lasts(one, isSure) && !candidates.some(({ need }) => need === one.need)), ...now];
}
