import { hasCode } from '../../../store/error.ts';
import { NotMade } from '../../engine/planned.ts';
import {
  addDependencies,
  addLanguages,
  makePackages,
  prepare,
  type Packed,
  type Ready,
} from '../../pipeline/pipeline.ts';
import { LOCK_FILE } from '../../project/left-out.ts';
import { Project } from '../../project/project.ts';
import { writeAtomically } from '../../publish/folder.ts';
import { holdLock } from '../../roots/follow-lock.ts';
import { formatLock, packagesOf, readLock, type LockedTarget } from '../../roots/lock-file.ts';
import { fetchAll, lockEntryOf, warnOfFleeting } from '../../roots/record-lock.ts';
import { warnOfUnprovided } from '../../stages/languages/index.ts';
import { isBinding } from '../../stages/languages/uses.ts';
import type { Run } from '../../stages/run.ts';
import { count } from '../../text/words.ts';
import { parseTriplet, scopeOf } from '../../triplet.ts';
import { forEachTriplet, targetsResult } from '../projects.ts';
import type { Context, Result } from '../syntax/command.ts';

/** Returns whether the file changed. It is read again, because another run may have locked other triplets meanwhile. */
function write(project: Project, locked: Record<string, LockedTarget>): boolean {
  const present = readLock(project);
  const text = formatLock({ ...present?.targets, ...locked });
  if (Object.keys(locked).length === 0 || (present && formatLock(present.targets) === text)) return false;
  writeAtomically(project.path(LOCK_FILE), text);
  return true;
}

/** Only a build tells all that a project without a packaging file needs, and which toolchain its dependencies do. */
async function complete(run: Run, strict: boolean): Promise<Ready & Partial<Packed>> {
  const ready = await prepare(run);
  if (strict || ready.description instanceof NotMade) return ready;
  if (!ready.description.search?.guesses && !ready.description.search?.runtime && !ready.uses.some(isBinding))
    return ready;
  try {
    return await makePackages(run, ready);
  } catch (error) {
    if (!hasCode(error, 'build-failed', 'package-failed', 'nothing-installed')) throw error;
    run.steps.warn(
      `the lock file may lack what a build would find, because none succeeds: ${(error as Error).message}`,
    );
    run.steps.journal.forgetAttempt();
    return addDependencies(run, ready.described);
  }
}

/** With --locked, the lock file is checked and its packages are fetched, but it is not written. */
export async function run(context: Context): Promise<Result> {
  const { words } = context.args;
  const strict = context.args.flag('locked');
  const project = new Project(words[0]!);
  const before = readLock(project)?.targets ?? {};
  const locked: Record<string, LockedTarget> = {};
  // A remote cache has layers, but not the package files that a new lock needs.
  const options = strict
    ? ({ lock: 'require', pulls: 'eager' } as const)
    : ({ lock: 'ignore', pulls: 'none' } as const);
  const targets = await forEachTriplet(context, words, options, async (one) => {
    const { steps, empty } = one;
    const replacing = { ...one, empty: { ...empty, replaces: before[steps.name] } };
    const ready = await complete(replacing, strict);
    const { root, source, description, found, chosen } = ready;
    const provided = ready.provided ?? (await addLanguages(replacing, ready));
    if (!ready.provided) warnOfUnprovided(one, provided, 'locked');
    const resolved = provided.flatMap((some) => some.resolved);
    const downloads = provided.flatMap((some) => some.downloads).map(({ layer: { key, digest } }) => ({ key, digest }));
    await fetchAll(steps, root);
    if (!strict) warnOfFleeting(steps, root);
    const upstream = description instanceof NotMade ? undefined : await source.upstream(root, description.upstream);
    locked[steps.name] = {
      ...lockEntryOf(root),
      sources: upstream?.pins.length ? upstream.pins : undefined,
      found: found.length > 0 ? [...found] : undefined,
      features: chosen.features.length > 0 ? chosen.features : undefined,
      resolved: resolved.length > 0 ? resolved : undefined,
      downloads: downloads.length > 0 ? downloads : undefined,
    };
    holdLock(steps, project.folder, locked[steps.name]!);
    return { status: 'locked' };
  });

  const file = project.path(LOCK_FILE);
  const changed = !strict && write(project, locked);
  const lines = targets.map(({ triplet, builtOn, status }) => {
    const scope = scopeOf({ ...parseTriplet([triplet]), builtOn });
    const size = locked[scope] ? `: ${count(packagesOf(locked[scope].tiers).length, 'package')}` : '';
    return `${status.padEnd(7)} ${scope}${size}`;
  });
  const outcome = changed ? 'Wrote' : project.has(LOCK_FILE) ? 'No change to' : 'Did not write';
  const result = targetsResult(targets, [...lines, `${outcome} ${file}`]);
  return { ...result, json: { ...result.json, lockFile: file, changed } };
}
