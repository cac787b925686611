/** What searches have found for a project. The store keeps it from one run to the next, and the lock file for everyone. */
import { keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import type { Key } from '../../../store/digest.ts';
import { partsOf } from '../../contracts/need.ts';
import type { Finding } from '../../roots/lock-file.ts';
import type { Run } from '../run.ts';

interface Stored {
  findings: readonly Finding[];
  /** The lock file's findings that it started from. */
  locked?: string;
}

function keyFor({ steps, project }: Run): Key {
  const key = keyOf(recipeOf('findings', [], { folder: project.folder, scope: steps.name }));
  steps.hold(key);
  return key;
}

const lockedOf = ({ empty }: Run): Finding[] | undefined => empty.lock && (empty.lock.target.found ?? []);

/** Those of the names that some file of the source has in it. */
export function namedInSource(run: Run, findings: readonly Finding[]): Promise<string[]> {
  const names = findings.map(({ need }) => partsOf(need)[1]);
  return run.reader.study(`names ${run.steps.name}`, names, async (source) => {
    const left = new Set(names);
    // Build files are at the top, and name most.
    for (const path of source.paths.toSorted((a, b) => a.split('/').length - b.split('/').length)) {
      if (left.size === 0) break;
      const text = source.text(path);
      for (const name of left) if (text.includes(name)) left.delete(name);
    }
    return names.filter((name) => !left.has(name));
  });
}

/** What an attempt taught is forgotten once the source no longer names it, so that no package outlives its use. */
export async function recallFindings(run: Run): Promise<readonly Finding[]> {
  const [stored, locked] = [await run.steps.recall<Stored>(keyFor(run), false), lockedOf(run)];
  const isCurrent = !locked || stored?.locked === JSON.stringify(locked);
  const known = (isCurrent ? stored?.findings : locked) ?? run.empty.replaces?.found ?? [];
  const watched = known.filter(({ learned }) => learned === 'named');
  const named = watched.length > 0 ? await namedInSource(run, watched) : [];
  return known.filter((one) => !watched.includes(one) || named.includes(partsOf(one.need)[1]));
}

export function keepFindings(run: Run, findings: readonly Finding[]): void {
  const [key, { store }] = [keyFor(run), run.steps];
  const stored: Stored = { findings, locked: JSON.stringify(lockedOf(run)) };
  if (run.options.record !== 'never' && JSON.stringify(store.memo(key)) !== JSON.stringify(stored))
    store.putMemo(key, stored);
}

/** Some findings, and those of the others that are for other needs, in one order. */
export function withOthers(findings: readonly Finding[], others: readonly Finding[]): Finding[] {
  const more = others.filter(({ need }) => !findings.some((one) => one.need === need));
  return [...findings, ...more].sort((a, b) => (a.need < b.need ? -1 : 1));
}
