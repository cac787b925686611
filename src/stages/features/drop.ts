/** Finds the features that break a build, by building without some. */
import fs from 'node:fs';
import { hasCode, type MplayerError } from '../../../store/error.ts';
import type { Feature } from '../../contracts/feature.ts';
import { TESTS_START } from '../../contracts/script.ts';
import { loadSigns } from '../../ecosystems/index.ts';
import { diagnose } from '../../failure/diagnose.ts';
import { bareName } from '../../rules/features/policy.ts';
import { hasCrashed } from '../compile/retry.ts';
import { lacksIn } from '../dependencies/lacks.ts';

/** Once a build has succeeded, so many more may narrow down what had to go. */
const MOST_TRIALS = 10;

/** A package's features come and go together. */
type Unit = Feature[];

function unitsOf(features: Feature[]): Unit[] {
  const on = features.filter(({ off }) => !off);
  const nameOf = ({ need, packages }: Feature): string => packages?.[0] ?? need;
  return [...new Set(on.map(nameOf))].map((name) => on.filter((one) => nameOf(one) === name));
}

/** Those that a text speaks of. A compiler's flags name them all, so its command does not count. */
export function blamedIn(text: string, units: Unit[]): Unit[] {
  const said = text.toLowerCase().replace(/(^|\s)-\S+/g, ' ');
  const stemOf = ({ need }: Feature): string => bareName(need).replace(/[-_.+\d]*\d[-_.\d]*$/, '');
  return units.filter((unit) => unit.some((one) => stemOf(one).length > 2 && said.includes(stemOf(one))));
}

/** The fewest of `some` that must go besides `gone`, where it is known that all of them do the trick. */
export async function fewest<Item>(
  gone: Item[],
  some: Item[],
  builds: (without: Item[]) => Promise<boolean>,
): Promise<Item[]> {
  if (some.length < 2) return some;
  const [first, second] = [some.slice(0, some.length >> 1), some.slice(some.length >> 1)];
  if (await builds([...gone, ...first])) return fewest(gone, first, builds);
  if (await builds([...gone, ...second])) return fewest(gone, second, builds);
  const ofFirst = await fewest([...gone, ...second], first, builds);
  return [...ofFirst, ...(await fewest([...gone, ...ofFirst], second, builds))];
}

const logOf = ({ log }: MplayerError): Buffer => (log ? fs.readFileSync(log) : Buffer.alloc(0));

/** Returns the needs to drop, or throws the error when no feature is its cause. `build` throws when it fails. */
export async function culpritsOf(
  error: MplayerError,
  features: Feature[],
  build: (without: string[]) => Promise<unknown>,
): Promise<string[]> {
  const [signs, log, units] = [await loadSigns(), logOf(error), unitsOf(features)];
  const { problem, excerpt = error.logTail ?? '' } = diagnose(log, signs) ?? {};
  if (hasCrashed(log.toString('latin1')) || problem?.kind === 'test-failed' || log.includes(TESTS_START)) throw error;

  const required = new Set<Unit>();
  const needsOf = (some: Unit[]): string[] =>
    some
      .filter((unit) => !required.has(unit))
      .flat()
      .map(({ need }) => need);
  const tried = new Set<string>();
  async function builds(some: Unit[]): Promise<boolean> {
    const needs = needsOf(some).sort();
    if (needs.length === 0 || tried.has(String(needs))) return false;
    try {
      await build(needs);
      return true;
    } catch (thrown) {
      if (!hasCode(thrown, 'build-failed', 'nothing-installed')) throw thrown;
      const failed = logOf(thrown as MplayerError);
      if (hasCrashed(failed.toString('latin1'))) throw thrown;
      tried.add(String(needs));
      // Not every build system tells what it cannot do without.
      const { named, line, problem } = lacksIn(failed, signs);
      const left = some.filter((unit) => !required.has(unit));
      const missed =
        named.length > 0 || problem?.kind === 'configure-failed' ? blamedIn(`${named.join(' ')} ${line}`, left) : [];
      for (const unit of missed) required.add(unit);
      return missed.length > 0 && builds(some);
    }
  }

  for (const suspects of [blamedIn(excerpt, units), units]) {
    if (!(await builds(suspects))) continue;
    let trials = 0;
    const left = suspects.filter((unit) => !required.has(unit));
    const needed = new Set(required);
    const culprits = await fewest([], left, async (some) => trials++ < MOST_TRIALS && builds(some));
    return culprits
      .filter((unit) => !needed.has(unit))
      .flat()
      .map(({ need }) => need);
  }
  throw error;
}
