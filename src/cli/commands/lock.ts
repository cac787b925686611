import fs from 'node:fs';
import type { Context, Result } from '../syntax/command.ts';
import { keepSplitOf } from '../../roots/split/locked.ts';
import { formatLock, packagesOf, readLock, type LockedTarget } from '../../roots/lock/lock-file.ts';
import { recordTarget } from '../../roots/lock/record.ts';
import { writeAtomically } from '../../build/handover/deliver.ts';
import { fetchPackages } from '../../roots/fetch-packages.ts';
import type { Target } from '../../engine/target.ts';
import { LOCK_FILE } from '../../project/left-out.ts';
import { Project } from '../../project/project.ts';
import { count } from '../../text/words.ts';
import { forEachTriplet, targetsResult } from './project-command.ts';

/** A cached layer does not vouch for its package files: they may have been repaired away, or never been here. */
async function fetchAll(target: Target): Promise<void> {
  for (const { role, layer } of target.journal.done) {
    const packages = target.journal.changes.get(layer.key)?.install ?? [];
    await fetchPackages(role === 'tools' ? target.toolsTarget! : target, packages);
    for (const { sha256 } of packages) if (!layer.blobs.includes(sha256)) target.journal.holds.add(sha256);
  }
}

/** Returns whether the file changed. It is read again, because another run may have locked other triplets meanwhile. */
function write(project: Project, locked: Record<string, LockedTarget>): boolean {
  const present = readLock(project);
  const text = formatLock({ ...present?.targets, ...locked });
  if (Object.keys(locked).length === 0 || (present && formatLock(present.targets) === text)) return false;
  writeAtomically(project.path(LOCK_FILE), (temporary) => fs.writeFileSync(temporary, text, { flag: 'wx' }));
  return true;
}

/** With --locked, the lock file is checked and its packages are fetched, but it is not written. */
export async function run(context: Context): Promise<Result> {
  const { words } = context.args;
  const strict = context.args.flag('locked');
  const project = new Project(words[0]!);
  const before = readLock(project)?.targets ?? {};
  const locked: Record<string, LockedTarget> = {};
  const options = { lock: strict ? 'require' : 'ignore' } as const;
  const targets = await forEachTriplet(context, words, options, async ({ target, steps }) => {
    keepSplitOf(target, before[target.name]);
    await steps.describe();
    await steps.environment();
    await fetchAll(target);
    locked[target.name] = recordTarget(target, before[target.name]);
    return { status: 'locked' };
  });

  const file = project.path(LOCK_FILE);
  const changed = !strict && write(project, locked);
  const lines = targets.map(({ triplet, status }) => {
    const size = locked[triplet] ? `: ${count(packagesOf(locked[triplet].tiers).length, 'package')}` : '';
    return `${status.padEnd(7)} ${triplet}${size}`;
  });
  const outcome = changed ? 'Wrote' : project.has(LOCK_FILE) ? 'No change to' : 'Did not write';
  const result = targetsResult(targets, [...lines, `${outcome} ${file}`]);
  return { ...result, json: { ...result.json, lockFile: file, changed } };
}
