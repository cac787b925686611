import type { Key } from '../../store/digest.ts';
import type { Store } from '../../store/store.ts';
import type { Triplet } from '../triplet.ts';
import type { Journal } from './journal.ts';
import {
  TOOLS_SCOPE,
  baseRef,
  importRef,
  indexRef,
  isOfLanguage,
  projectRef,
  type BaseRef,
  type IndexRef,
  type ProjectRef,
} from './refs.ts';
import type { Steps } from './steps.ts';

const followedLock = ({ tiers }: Journal): boolean => tiers.some(({ role, locked }) => locked && role !== 'tools');

function touch(store: Store, name: string, usedAt: number): void {
  const ref = store.ref(name);
  if (ref) store.putRef(name, { ...ref, usedAt });
}

/** Records the base that a run reached as the triplet's current one. */
export function saveBase({ store, journal, name: scope }: Steps, triplet: Triplet, usedAt = Date.now()): void {
  const index = journal.tiers.find(({ role }) => role === 'base')?.index;
  const steps = journal.pastSteps().filter(({ role }) => role === 'tools' || role === 'base');
  store.transaction(() => {
    const indexKey = store.ref<IndexRef>(indexRef(scope))?.data.key;
    // A locked base is the project's alone, and an update may have moved on while this run was at work.
    const current = !followedLock(journal) && (!index || index.key === indexKey);
    const complete = steps.some(({ role }) => role === 'base');
    if (steps.length > 0 && ((current && complete) || !store.ref(baseRef(scope)))) {
      store.putRef<BaseRef>(baseRef(scope), {
        holds: [...steps.map(({ key }) => key), ...journal.baseHolds],
        usedAt,
        data: { scope, triplet, steps },
      });
    }
    const names = [
      baseRef(scope),
      indexRef(scope),
      importRef(scope),
      ...(steps.some(({ role }) => role === 'tools') ? [indexRef(TOOLS_SCOPE)] : []),
    ];
    for (const name of names) touch(store, name, usedAt);
  });
}

/**
 * Records a project's run. Steps that it did not reach keep their last layers, so a failed build loses nothing.
 * The base counts as used a moment later, so that a size limit drops a project before the base that it stands on.
 */
export function saveProject(run: Steps, triplet: Triplet, folder: string): void {
  const { store, journal, name: scope } = run;
  const name = projectRef(scope, folder);
  const usedAt = Date.now();
  store.transaction(() => {
    const before = store.ref<ProjectRef>(name)?.data;
    const reached = journal.pastSteps();
    const complete = journal.tiers.some(({ role }) => role === 'deps');
    const left = (before?.steps ?? []).filter(
      ({ role }) =>
        !reached.some((step) => step.role === role) &&
        !(complete && ['tools', 'rule-tools', 'compilers'].includes(role)) &&
        !((role === 'upstream' || isOfLanguage(role)) && reached.some((step) => step.role === 'build')),
    );
    const steps = [...reached, ...left];
    const rebuilt =
      journal.done.some(({ role, report }) => role === 'build' && !report.cached) || journal.failed?.name === 'build';
    const data: ProjectRef = {
      scope,
      triplet,
      folder,
      steps,
      tiers: complete ? journal.tiers.map(({ role, request }) => ({ role, request })) : (before?.tiers ?? []),
      stale: before?.stale?.filter((key: Key) => left.some((step) => step.key === key)),
      kept: journal.kept ?? (rebuilt ? undefined : before?.kept),
      workspace: journal.workspace ?? before?.workspace,
      compilerCache: journal.compilerCache ?? (rebuilt ? undefined : before?.compilerCache),
      locked: followedLock(journal) || undefined,
    };
    const holds = [
      ...steps.map(({ key }) => key),
      ...journal.holds,
      ...[data.workspace ?? [], data.compilerCache ?? []].flat(),
    ];
    store.putRef(name, { holds, usedAt, data });
    saveBase(run, triplet, usedAt + 1);
  });
}
