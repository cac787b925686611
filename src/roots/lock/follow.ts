/** Lets a run take its packages from the lock file. */
import type { Digest } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import { HOST_ARCHITECTURE } from '../../architecture.ts';
import type { Request } from '../../contracts/format.ts';
import type { Tier } from '../../engine/refs.ts';
import { canonicalRequest } from '../resolve.ts';
import type { Target } from '../../engine/target.ts';
import { LOCK_FILE } from '../../project/left-out.ts';
import type { Project } from '../../project/project.ts';
import { someOf } from '../../text/words.ts';
import { LOCKED_ROLES, packagesOf, type LockFile, type LockedLayer, type LockedTier } from './lock-file.ts';

export function requestLines(request: Request): string[] {
  const { required, optional, conflicts, local } = canonicalRequest(request);
  return [
    ...required,
    ...optional.map((text) => `run-time ${text}`),
    ...conflicts.map((text) => `conflict ${text}`),
    ...local.map(({ name, sha256 }) => `local ${name} ${sha256}`),
  ];
}

/** The digest of the run's base, when it was imported. */
export function importedBase({ journal }: Target): Digest | undefined {
  if (journal.tiers.some(({ role }) => role === 'base')) return undefined;
  return journal.done.find(({ role }) => role === 'base')?.layer.digest;
}

function outOfDate(why: string): MplayerError {
  return new MplayerError('lock-outdated', why, { hint: 'Run `mplayer lock`, or build without --locked.' });
}

/** The tools root runs on the host, so one that was locked on another kind of machine is of no use. */
function runsHere(tools: LockedTier): boolean {
  return packagesOf([tools]).some(({ architecture }) => architecture === HOST_ARCHITECTURE);
}

/** The whole list at once is more use than one layer's at a time. */
async function requireLockedFiles(target: Target, tiers: LockedTier[]): Promise<void> {
  const stored = new Set(target.mode === 'build' ? target.store.results().map(({ digest }) => digest) : []);
  const needed = tiers
    .filter((tier) => tier.role !== 'tools' || (target.manager.usesTools && runsHere(tier)))
    .flatMap(({ layers }) => layers)
    .flatMap(({ digest, install }) => (stored.has(digest) ? [] : install))
    .filter(({ origin }) => origin);
  if (needed.length === 0) return;
  const { absentPackages, offlineError } = await import('../fetch-packages.ts');
  const absent = absentPackages(target, [...new Map(needed.map((item) => [item.sha256, item])).values()]);
  if (absent.length > 0) throw offlineError(absent);
}

export async function attachLock(
  target: Target,
  lock: LockFile | undefined,
  strict: boolean,
  project: Project,
): Promise<void> {
  const locked = lock?.targets[target.name];
  const why = `${project.path(LOCK_FILE)} ${lock ? `has no entry for ${target.name}` : 'does not exist'}`;
  if (!locked && strict) throw outOfDate(why);
  if (!locked && lock) target.warn(`${why}, so its packages are not pinned. \`mplayer lock\` adds one.`);
  target.lock = locked && { target: locked, strict };
  if (locked && target.session.offline && target.mode !== 'predict') await requireLockedFiles(target, locked.tiers);
}

function requestDifferences(was: string[], now: string[]): string[] {
  return [
    ...now.filter((line) => !was.includes(line)).map((line) => `added ${line}`),
    ...was.filter((line) => !now.includes(line)).map((line) => `removed ${line}`),
  ];
}

/** How a tier's request, or the base under it, differs from the lock's. */
function mismatch(target: Target, { role, request }: Tier): string | undefined {
  const { tiers, importedBase: was } = target.lock!.target;
  const now = importedBase(target);
  const base = (digest?: string): string => (digest ? `the imported base ${digest}` : 'a bootstrapped base');
  if (was !== now) return `was made on ${base(was)}, but this store has ${base(now)}`;

  const tierOf = (name: string): LockedTier | undefined => tiers.find((tier) => tier.role === name);
  const toolsDropped = role === 'deps' && !target.journal.tiers.some((tier) => tier.role === 'rule-tools');
  const differences = [
    ...requestDifferences(tierOf(role)?.request ?? [], requestLines(request)),
    ...requestDifferences((toolsDropped && tierOf('rule-tools')?.request) || [], []),
  ];
  if (differences.length > 0) return `no longer matches the project's dependencies: ${someOf(differences, 30)}`;
  return tierOf(role) ? undefined : `has no ${role} tier`;
}

/**
 * The locked layers for a tier. Once a request differs from the lock's, that tier and those above it are resolved
 * afresh.
 */
export function lockedLayers(target: Target, tier: Tier): LockedLayer[] | undefined {
  if (!target.lock || !LOCKED_ROLES.includes(tier.role)) return undefined;
  const locked = target.lock.target.tiers.find(({ role }) => role === tier.role);
  // What the tools root needs is mplayer's own affair, and depends on the host: it is never the project's fault.
  if (tier.role === 'tools') {
    const fits =
      locked && runsHere(locked) && requestLines(tier.request).every((line) => locked.request.includes(line));
    return fits ? locked.layers : undefined;
  }
  const why = mismatch(target, tier);
  if (!why) {
    target.followedLock = true;
    return locked!.layers;
  }
  if (target.lock.strict) throw outOfDate(`${LOCK_FILE} ${why}`);
  target.warn(`${LOCK_FILE} ${why}. The packages are resolved afresh; \`mplayer lock\` records them.`);
  target.lock = undefined;
  return undefined;
}
