import type { Key } from '../../store/digest.ts';
import { baseRef, importRef, indexRef, projectRef, type BaseRef, type IndexRef, type ProjectRef } from './refs.ts';
import type { Target } from './target.ts';

function touch({ store }: Target, name: string, usedAt: number): void {
  const ref = store.ref(name);
  if (ref) store.putRef(name, { ...ref, usedAt });
}

/** Records the base that a run reached as the triplet's current one. */
export function saveBase(target: Target, usedAt = Date.now()): void {
  const { store, journal, scope, triplet } = target;
  const steps = journal.pastSteps().filter(({ role }) => role === 'tools' || role === 'base');
  store.transaction(() => {
    const indexKey = store.ref<IndexRef>(indexRef(scope))?.data.key;
    // A locked base is the project's alone, and an update may have moved on while this run was at work.
    const current = !target.followedLock && (!target.index || target.index.key === indexKey);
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
      ...(target.toolsTarget ? [indexRef(target.toolsTarget.scope)] : []),
    ];
    for (const name of names) touch(target, name, usedAt);
  });
}

/**
 * Records a project's run. Steps that it did not reach keep their last layers, so a failed build loses nothing.
 * The base counts as used a moment later, so that a size limit drops a project before the base that it stands on.
 */
export function saveProject(target: Target, folder: string, more: Pick<ProjectRef, 'kept' | 'workspace'>): void {
  const { store, journal, scope, triplet } = target;
  const name = projectRef(scope, folder);
  const usedAt = Date.now();
  store.transaction(() => {
    const before = store.ref<ProjectRef>(name)?.data;
    const reached = journal.pastSteps();
    const complete = reached.some(({ role }) => role === 'deps');
    const left = (before?.steps ?? []).filter(
      ({ role }) =>
        !reached.some((step) => step.role === role) && !(complete && ['tools', 'rule-tools'].includes(role)),
    );
    const steps = [...reached, ...left];
    const rebuilt =
      journal.done.some(({ role, report }) => role === 'build' && !report.cached) || journal.failed?.name === 'build';
    const data: ProjectRef = {
      scope,
      triplet,
      folder,
      steps,
      tiers: complete ? journal.tiers : (before?.tiers ?? []),
      stale: before?.stale?.filter((key: Key) => left.some((step) => step.key === key)),
      kept: more.kept ?? (rebuilt ? undefined : before?.kept),
      workspace: more.workspace ?? before?.workspace,
      locked: target.followedLock || undefined,
    };
    const holds = [...steps.map(({ key }) => key), ...journal.holds, ...(data.workspace ? [data.workspace] : [])];
    store.putRef(name, { holds, usedAt, data });
    saveBase(target, usedAt + 1);
  });
}
