/** Decides which packages --test-install installs together. */
import type { LocalPackage } from '../contracts/manager.ts';

/** Returns the solver's answer for a set of package files, or its error when they cannot be installed together. */
export type Attempt<Answer> = (files: LocalPackage[]) => Promise<Answer | Error>;

/** The search for the files that one package needs grows quickly, and each attempt runs the solver. */
const MOST_ATTEMPTS = 40;

function* subsets<Item>(items: Item[], size: number): Generator<Item[]> {
  if (size === 0) return yield [];
  for (const [place, item] of items.entries())
    for (const rest of subsets(items.slice(place + 1), size - 1)) yield [item, ...rest];
}

/** Installs `wanted` with as few of `spare` as will do, so that an undeclared one is not there by luck. */
async function withFewest<Answer>(
  attempt: Attempt<Answer>,
  wanted: LocalPackage[],
  spare: LocalPackage[],
): Promise<Answer | Error> {
  const alone = await attempt(wanted);
  if (!(alone instanceof Error) || spare.length === 0) return alone;
  let best = await attempt([...wanted, ...spare]);
  if (!(best instanceof Error)) {
    let kept = spare;
    for (const file of spare) {
      const fewer = kept.filter((other) => other !== file);
      const answer = await attempt([...wanted, ...fewer]);
      if (!(answer instanceof Error)) [best, kept] = [answer, fewer];
    }
    return best;
  }
  // Some of the spare ones may conflict with each other.
  let attempts = 0;
  for (let size = 1; size < spare.length; size++) {
    for (const some of subsets(spare, size)) {
      if (attempts++ === MOST_ATTEMPTS) return alone;
      const answer = await attempt([...wanted, ...some]);
      if (!(answer instanceof Error)) return answer;
    }
  }
  return alone;
}

/**
 * One answer for all the built packages where they go together, else one for each. `brought` are the project's local
 * packages. Throws for a package that cannot be installed at all.
 */
export async function installSets<Answer>(
  attempt: Attempt<Answer>,
  built: LocalPackage[],
  brought: LocalPackage[],
): Promise<Answer[]> {
  const together = await withFewest(attempt, built, brought);
  if (!(together instanceof Error)) return [together];
  if (built.length === 1) throw together;
  const answers: Answer[] = [];
  for (const file of built) {
    const answer = await withFewest(attempt, [file], [...built.filter((other) => other !== file), ...brought]);
    if (answer instanceof Error) throw answer;
    answers.push(answer);
  }
  return answers;
}
