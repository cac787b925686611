/** Lets a root take its packages from the lock file. */
import { MplayerError } from '../../store/error.ts';
import { HOST_ARCHITECTURE } from '../architecture.ts';
import { isMade } from '../engine/planned.ts';
import { lockRef, type LockRef, type Tier } from '../engine/refs.ts';
import type { Steps } from '../engine/steps.ts';
import { LOCK_FILE } from '../project/left-out.ts';
import type { Project } from '../project/project.ts';
import { count, someOf } from '../text/words.ts';
import { LOCKED_ROLES, packagesOf, type LockFile, type LockedTarget, type LockedTier } from './lock-file.ts';
import { runQuery } from './query.ts';
import { canonicalRequest, isOptional, requestIn, requestLines } from './request.ts';
import { layersOf, type Root } from './root.ts';

/** An empty root, set to follow its entry in a project's lock file. When `strict`, it must have one. */
export async function withLock(
  steps: Steps,
  root: Root,
  project: Project,
  lock: LockFile | undefined,
  strict: boolean,
): Promise<Root> {
  const target = lock?.targets[steps.name];
  if (target) {
    if (steps.session.offline) await requireLockedFiles(steps, root, target);
    return { ...root, lock: { target, strict } };
  }
  const why = `${project.path(LOCK_FILE)} ${lock ? `has no entry for ${steps.name}` : 'does not exist'}`;
  if (strict) throw outOfDate(why);
  if (lock) steps.warn(`${why}, so its packages are not pinned. \`mplayer lock\` adds one.`);
  return root;
}

/**
 * The lock's entry for a tier. Once a request differs from the lock's, the root drops the lock, so that this tier and
 * those above it are resolved afresh.
 */
export function followLock(steps: Steps, root: Root, tier: Tier): { root: Root; locked?: LockedTier } {
  if (!root.lock || !LOCKED_ROLES.includes(tier.role)) return { root };
  const { target, strict } = root.lock;
  const locked = target.tiers.find(({ role }) => role === tier.role);
  // What the tools root needs is mplayer's own affair, and depends on the host: it is never the project's fault.
  const lacking = locked && lackOf(locked, target);
  if (tier.role === 'tools' && !lacking) {
    const fits =
      locked && runsHere(locked) && requestLines(tier.request).every((line) => locked.request.includes(line));
    return { root, locked: fits ? locked : undefined };
  }
  const why = lacking ?? mismatch(root, target, tier);
  if (!why) return { root, locked };
  if (strict) throw outOfDate(`${LOCK_FILE} ${why}`);
  steps.warn(`${LOCK_FILE} ${why}. The packages are resolved afresh; \`mplayer lock\` records them.`);
  return { root: { ...root, lock: undefined } };
}

/** Says so when a tier has lost packages, as in a merge, and names those that were asked for by name. */
function lackOf(tier: LockedTier, { tiers }: LockedTarget): string | undefined {
  const lost = (tier.packages ?? 0) - packagesOf([tier]).length;
  if (lost <= 0) return undefined;
  const present = new Set(packagesOf(tiers).map(({ name }) => name));
  const { required, optional } = requestIn(tier.request, LOCK_FILE);
  const asked = [...required, ...optional].flatMap(({ text }) => /^\w[\w.+-]*/.exec(text)?.[0] ?? []);
  const absent = asked.filter((name) => !present.has(name));
  return `lacks ${count(lost, 'package')} of its ${tier.role} tier${absent.length > 0 ? `, and has no ${someOf(absent, 30)}` : ''}`;
}

/** How a tier's request, or the base under it, differs from the lock's. */
function mismatch(root: Root, { tiers, importedBase: was }: LockedTarget, { role, request }: Tier): string | undefined {
  const now = root.imported?.digest;
  const base = (digest?: string): string => (digest ? `the imported base ${digest}` : 'a bootstrapped base');
  if (was !== now) return `was made on ${base(was)}, but this store has ${base(now)}`;

  const tierOf = (name: string): LockedTier | undefined => tiers.find((tier) => tier.role === name);
  const below = LOCKED_ROLES.slice(LOCKED_ROLES.indexOf('rule-tools'), LOCKED_ROLES.indexOf(role));
  const dropped = below.filter((name) => !root.tiers.some((tier) => tier.role === name));
  // A toolchain's extras depend on mplayer's version and on the configuration, so the lock file decides for itself.
  const binding = (lines: string[]): string[] =>
    role === 'toolchain' ? lines.filter((line) => !isOptional(line)) : lines;
  const differences = [
    ...requestDifferences(binding(tierOf(role)?.request ?? []), binding(requestLines(request))),
    ...requestDifferences(
      dropped.flatMap((name) => tierOf(name)?.request ?? []),
      [],
    ),
  ];
  if (differences.length > 0) return `no longer matches the project's dependencies: ${someOf(differences, 30)}`;
  return tierOf(role) ? undefined : `has no ${role} tier`;
}

function requestDifferences(was: string[], now: string[]): string[] {
  return [
    ...now.filter((line) => !was.includes(line)).map((line) => `added ${line}`),
    ...was.filter((line) => !now.includes(line)).map((line) => `removed ${line}`),
  ];
}

/** The whole list at once is more use than one layer's at a time. */
async function requireLockedFiles(steps: Steps, { platform }: Root, { tiers }: LockedTarget): Promise<void> {
  const used = tiers.filter((tier) => tier.role !== 'tools' || (platform.manager.usesTools && runsHere(tier)));
  const needed = steps
    .toMake(used.flatMap(({ layers }) => layers))
    .flatMap(({ install }) => install)
    .filter(({ origin }) => origin);
  if (needed.length === 0) return;
  const { absentPackages, offlineError } = await import('./fetch-packages.ts');
  const absent = absentPackages(steps.session, [...new Map(needed.map((item) => [item.sha256, item])).values()]);
  if (absent.length > 0) throw offlineError(absent);
}

/** The tools root runs on the host, so one that was locked on another kind of machine is of no use. */
function runsHere(tools: LockedTier): boolean {
  return packagesOf([tools]).some(({ architecture }) => architecture === HOST_ARCHITECTURE);
}

export function outOfDate(why: string): MplayerError {
  return new MplayerError('lock-outdated', why, { hint: 'Run `mplayer lock`, or build without --locked.' });
}

/** For a locked tier that is too old to say how many packages it has, and came out with another digest. */
export async function checkRequestIsMet(steps: Steps, root: Root, { request }: Tier): Promise<void> {
  const { platform, lock } = root;
  const stack = layersOf(root);
  if (!lock || !stack.every(isMade)) return;
  const locked = new Set(lock.target.tiers.flatMap(({ layers }) => layers.map(({ digest }) => digest)));
  const below = root.tiers.slice(0, -1).flatMap(({ parts }) => parts.map(({ layer }) => layer));
  // A run-time dependency may never have been installable. It counts only where nothing else explains the digest.
  const explained = below.some((layer) => layer !== root.imported && !locked.has(layer.digest));
  const { required, optional } = canonicalRequest(request);
  const job = platform.manager.unmetJob([...required, ...(explained ? [] : optional)]);
  const answer = await runQuery(steps, platform, { what: 'the locked packages', job, stack });
  const unmet = answer.split('\n').filter(Boolean);
  if (unmet.length === 0) return;
  const why = `${LOCK_FILE} has no package for ${someOf(unmet, 30)}`;
  if (lock.strict) throw outOfDate(why);
  steps.warn(`${why}, so the build goes without. \`mplayer lock\` mends it.`);
}

/** Keeps a lock entry's package files and layers from gc, whatever the project's later builds use. */
export function holdLock(
  { store, journal, name: scope }: Steps,
  folder: string,
  { tiers, downloads = [] }: LockedTarget,
): void {
  const name = lockRef(scope, folder);
  const digests = new Set([...tiers.flatMap(({ layers }) => layers), ...downloads].map(({ digest }) => digest));
  store.transaction(() => {
    const known = [...(store.ref<LockRef>(name)?.data.steps ?? []), ...journal.pastSteps()];
    // A layer that was pulled came without its package files, so it has to stay itself.
    const installed = new Map(known.filter(({ digest }) => digests.has(digest)).map((step) => [step.digest, step]));
    const steps = [...installed.values(), ...known.filter(({ role }) => role === 'upstream').slice(-1)];
    const holds = [...steps.map(({ key }) => key), ...packagesOf(tiers).map(({ sha256 }) => sha256)];
    store.putRef<LockRef>(name, { holds, usedAt: Date.now(), data: { scope, folder, steps, locked: true } });
  });
}
