/** Old, then use, then new, equals a fresh install of new, apart from edited configuration and data, which survive. */
import type { Bytes } from '../../../layers/tree/entry.ts';
import { findInStack, type Stack } from '../../../layers/tree/stack.ts';
import { command } from '../../package/arrange.ts';
import { somePaths, type Tree } from '../../package/tree.ts';
import { MANIFEST_FILE } from '../../project/left-out.ts';
import { digestIn } from '../diff.ts';
import type { Subject } from '../subject.ts';
import { DATA, changesBetween, describe, pathsIn, sourceOf, type Change } from './changes.ts';
import { editsOf, readAt, requireKept, withEdits } from './edits.ts';
import { probesOf } from './probes.ts';
import { commandsOf, probe } from './probing.ts';
import { afterUse } from './run.ts';
import type { Ready, Testbed } from './testbed.ts';
import { ENABLING } from './units.ts';
import { Failed, Unable, needless, passed, type Verdict } from './verdict.ts';

export interface Earlier {
  subjects: Subject[];
  /** Where they are from, for a message. */
  from: string;
  /** The user has named them. */
  isNamed: boolean;
}

/** What an upgrade has started from and led to. */
interface Upgrade {
  /** The files of each version, on the dependencies of both. */
  old: Tree;
  now: Tree;
  before: Ready;
  /** What the programs and the user have written in between. */
  byUse: Bytes[];
  upgraded: Stack;
}

function partsOf(version: string): { epoch: number; release: string; revision: number } {
  const [, epoch = '0', release = '', revision = ''] = /^(?:(\d+):)?(.*?)(?:-([^-]*))?$/s.exec(version)!;
  return { epoch: Number(epoch), release: `${epoch}:${release}`, revision: Number(/\d+/.exec(revision) ?? 0) };
}

/** What would make a version sort above another. */
export function howToPass(version: string, other: string): string {
  const [now, old] = [partsOf(version), partsOf(other)];
  if (old.epoch > now.epoch) return `Give it that epoch, as with epoch = ${old.epoch} in ${MANIFEST_FILE}.`;
  if (old.release === now.release) return `Raise the revision, as with --revision ${old.revision + 1}.`;
  return 'Raise the version or the epoch. A pre-release needs a tilde, as in 1.0~rc1.';
}

async function requireNewer(testbed: Testbed, { subjects, from, isNamed }: Earlier): Promise<void> {
  const pairs = testbed.subjects.flatMap((now) =>
    subjects.filter(({ name }) => name === now.name).map((old) => [now, old] as const),
  );
  const lines = pairs.map(
    ([now, old], place) =>
      `${command('is_newer', now.version, old.version).trim()} || echo ${place} >> "$RESULT/lower"\n`,
  );
  const { read } = await testbed.run((await testbed.ready()).stack, {
    script: 'source "$FILES/pairs"',
    files: { pairs: lines.join('') },
  });
  const [now, old] = pairs[parseInt(read('lower'))] ?? [];
  if (!now || !old) return;
  if (!isNamed && partsOf(now.version).release === partsOf(old.version).release)
    throw new Unable(
      `${from} has no earlier version, but the same release as ${old.version}, which an upgrade would put in its place. ` +
        howToPass(now.version, old.version),
    );
  throw new Failed(
    `${now.name} ${now.version} does not sort above ${old.version} of ${from}, so ${isNamed ? 'nobody gets it as an upgrade' : 'an upgrade would replace it'}`,
    howToPass(now.version, old.version),
  );
}

/** Python trusts byte code while its source has the time and the size that the code's header names. */
function requireFreshCode({ old, now, byUse, upgraded }: Upgrade): void {
  const stale = byUse.filter((path) => {
    const source = sourceOf(path);
    if (!source) return false;
    const [was, is] = [old.occupant(source), now.occupant(source)];
    if (!was || !is || digestIn(was) === digestIn(is)) return false;
    const [code, stats] = [readAt(upgraded, path), findInStack(upgraded, source)?.stats];
    if (!code || !stats || code.length <= 16) return false;
    return code.readUInt32LE(8) === Math.floor(stats.mtimeMs / 1000) && code.readUInt32LE(12) === stats.size;
  });
  if (stale.length > 0)
    throw new Failed(
      `After the upgrade, Python still runs the old code of ${somePaths(stale, 3)}`,
      'Delete the byte code before an upgrade, or give changed files a later time.',
    );
}

/** The programs may also have written what the new version cannot read. */
async function requireWorking(testbed: Testbed, upgraded: Stack): Promise<void> {
  const fresh = (await afterUse(testbed)).all;
  const { all } = await probe(
    testbed,
    upgraded,
    fresh.filter(({ fault }) => !fault).map((one) => one.probe),
  );
  const broken = all.find(({ fault }) => fault);
  if (broken)
    throw new Failed(
      `${broken.probe.title} works after a fresh install, and fails after the upgrade: ${broken.fault}`,
      'The new version must cope with the configuration and the data of the old one.',
    );
}

async function installEarlier(testbed: Testbed, { subjects, from }: Earlier): Promise<[Ready, Stack]> {
  try {
    const before = await testbed.prepare((await testbed.ready()).root, subjects);
    return [before, (await testbed.put(before.stack, before, 'Installing', subjects)).stack];
  } catch (error) {
    throw error instanceof Failed ? new Unable(`${from} cannot be installed here. ${error.message}`) : error;
  }
}

/** Installs the earlier version, uses it and upgrades it. Throws if that loses anything. */
async function perform(testbed: Testbed, earlier: Earlier): Promise<Upgrade> {
  const [before, installed] = await installEarlier(testbed, earlier);
  const old = testbed.treeOf(earlier.subjects, before.stack);
  const now = testbed.treeOf(testbed.subjects, before.stack);
  const present = testbed.treeOf(earlier.subjects, installed);
  const used = await probe(testbed, installed, [...probesOf(present), ...commandsOf(testbed)]);
  const made = pathsIn(installed.slice(-1)).flatMap((path) => present.system.at(path) ?? []);
  const edits = editsOf(earlier.subjects, old, now, made);
  const edited = await withEdits(testbed, used.stack, edits);
  const { stack: upgraded } = await testbed.put(edited, await testbed.ready(), `The upgrade from ${earlier.from}`);
  requireKept(edits, edited, upgraded);
  return { old, now, before, byUse: pathsIn(edited.slice(installed.length)), upgraded };
}

const isRoots = ({ uid, gid }: Record<'uid' | 'gid', number>): boolean => uid === 0 && gid === 0;

async function requireLikeFresh(testbed: Testbed, earlier: Earlier, done: Upgrade): Promise<void> {
  const { old, now, before, upgraded } = done;
  const ready = await testbed.ready();
  const { stack: fresh } =
    before.root === ready.root ? await testbed.installed() : await testbed.put(before.stack, ready, 'Installing');
  // A package that the new release no longer has stays installed.
  const dropped = earlier.subjects.filter((one) => !testbed.subjects.some(({ name }) => name === one.name));
  const staying = testbed.treeOf(dropped, before.stack);
  const [byUse, system] = [new Set(done.byUse), testbed.treeOf([], upgraded)];
  const counts = ({ path, how, isFolder }: Change): boolean => {
    const source = sourceOf(path);
    if (source) return how === 'added' && !!old.occupant(source) && !findInStack(upgraded, source);
    if (path.endsWith('/__pycache__')) return false;
    // A unit that was enabled stays so.
    if (how === 'added' && ENABLING.test(path) && system.resolve(path)) return false;
    if (how === 'added') return !isFolder && !DATA.test(path) && !staying.occupant(path) && !byUse.has(path);
    // A script may generate a key, which is another each time.
    if (how === 'content') return !!now.occupant(path) && !byUse.has(path);
    // Edited configuration keeps its owner. That does harm only where the new version gives it to an account.
    if (how === 'owner' && byUse.has(path) && !DATA.test(path)) return !isRoots(findInStack(fresh, path)!.stats);
    return true;
  };
  const paths = pathsIn([fresh.at(-1)!, ...upgraded.slice(before.stack.length)]);
  const changes = changesBetween(testbed.site, fresh, upgraded, paths).filter(counts);
  if (changes.length === 0) return;
  const unit = changes.find(({ path, how }) => how === 'added' && ENABLING.test(path))?.path.replace(/.*\//, '');
  const how = describe(changes, { added: 'Left over', removed: 'Missing', kind: 'Of another kind' });
  throw new Failed(
    `After the upgrade from ${earlier.from}, the system differs from a fresh install. ${how}`,
    unit
      ? `The old version has enabled ${unit}, which the new one lacks. Ship it, or have a script stop and disable it.`
      : 'Have the scripts remove or move what the old version left, and do on an upgrade what they do on an install.',
  );
}

export async function upgrade(testbed: Testbed, earlierOf: () => Promise<Earlier>): Promise<Verdict> {
  const [{ stack }, earlier] = [await testbed.installed(), await earlierOf()];
  if (earlier.subjects.length === 0) {
    await testbed.put(stack, await testbed.ready(), 'Installing the same version again');
    return needless(`${earlier.from} has no earlier version, and --from names none. It can be installed twice`);
  }
  await requireNewer(testbed, earlier);
  const done = await perform(testbed, earlier);
  requireFreshCode(done);
  await requireLikeFresh(testbed, earlier, done);
  await requireWorking(testbed, done.upgraded);
  return passed(`from ${[...new Set(earlier.subjects.map(({ version }) => version))].join(', ')} of ${earlier.from}`);
}
