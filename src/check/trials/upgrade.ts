/** Old, then use, then new, equals a fresh install of new, apart from edited configuration and data, which survive. */
import fs from 'node:fs';
import { toBytes, type Bytes } from '../../../layers/tree/entry.ts';
import { findInStack, type Stack } from '../../../layers/tree/stack.ts';
import { asFile, command } from '../../package/arrange.ts';
import { somePaths, type Tree } from '../../package/tree.ts';
import { digestIn } from '../diff.ts';
import type { Subject } from '../subject.ts';
import { DATA, changesBetween, describe, pathsIn, sourceOf, type Change } from './changes.ts';
import { probesOf } from './probes.ts';
import { commandsOf, probe } from './probing.ts';
import { afterUse } from './run.ts';
import type { Ran, Testbed } from './testbed.ts';
import { Failed, Unable, needless, passed, type Verdict } from './verdict.ts';

export interface Earlier {
  subjects: Subject[];
  /** Where they are from, for a message. */
  from: string;
  /** The user has named them. */
  isNamed: boolean;
}

/** Empty lines, which nearly every syntax allows. */
const MARK = '\n\n\n \n\n\n';

const NOTE = 'mplayer-check-data';

/** A link is not followed. */
const EDITING = `edit() { [ -L "$1" ] || [ ! -f "$1" ] || cat "$FILES/mark" >> "$1"; }
fill() { [ -L "$1" ] || [ ! -d "$1" ] || cp "$FILES/mark" "$1/${NOTE}"; }
source "$FILES/edits"`;

const STATE = /^(var\/(lib|log|spool|games|opt|local)|srv)\//;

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
  throw new Failed(
    `${now.name} ${now.version} does not sort above ${old.version} of ${from}, so ${isNamed ? 'nobody gets it as an upgrade' : 'an upgrade would replace it'}`,
    'Raise the version, the revision or the epoch. A pre-release needs a tilde, as in 1.0~rc1.',
  );
}

/** What a user would have changed: configuration that both versions have, and state. */
function editsOf(old: Tree, now: Tree, conffiles: Set<Bytes>): Record<'files' | 'folders', Bytes[]> {
  const isKept = (path: Bytes): boolean => now.at(path)?.type === 'file';
  const isConfiguration = (path: Bytes): boolean => conffiles.has(`/${path}`) || path.startsWith('etc/');
  const files = old.files.filter(({ path, content }) => {
    if (STATE.test(path)) return isKept(path) || content.size === 0;
    return isKept(path) && isConfiguration(path) && content.text !== undefined;
  });
  const folders = old.nodes.filter(
    ({ path, type }) => type === 'directory' && /^(var\/lib|srv)\/[^/]+$/.test(path) && !old.system.inBase(path),
  );
  return { files: files.map(({ path }) => path), folders: folders.map(({ path }) => path) };
}

const readAt = (stack: Stack, path: Bytes): Buffer | undefined => {
  const found = findInStack(stack, path);
  return found?.stats.isFile() ? fs.readFileSync(found.file) : undefined;
};

/** Data may move, as a script that migrates it has it. */
function requireKept(paths: Bytes[], edited: Stack, upgraded: Stack): void {
  const hasMark = (stack: Stack, path: Bytes): boolean => !!readAt(stack, path)?.includes(MARK);
  const moved = pathsIn(upgraded.slice(-1)).filter((path) => DATA.test(path) && hasMark(upgraded, path));
  const nameOf = (path: Bytes): Bytes => path.replace(/.*\//, '');
  const lost = paths.filter(
    (path) => hasMark(edited, path) && !hasMark(upgraded, path) && !moved.map(nameOf).includes(nameOf(path)),
  );
  if (lost.length === 0) return;
  throw new Failed(
    `The upgrade loses what was written to ${somePaths(
      lost.map((path) => path.replace(`/${NOTE}`, '')),
      5,
    )}`,
    'Mark configuration as such. Ship no file of state: create it when it is missing. Delete data only in a purge.',
  );
}

/** Python trusts byte code while its source has the same time and size. */
function requireFreshCode(old: Tree, now: Tree, used: Bytes[], upgraded: Stack): void {
  const stale = used.filter((path) => {
    const source = sourceOf(path);
    const [was, is] = source ? [old.occupant(source), now.occupant(source)] : [];
    const [code, stats] =
      was && is && digestIn(was) !== digestIn(is)
        ? [readAt(upgraded, path), findInStack(upgraded, source!)?.stats]
        : [];
    return (
      code &&
      code.length > 16 &&
      code.readUInt32LE(8) === Math.floor(stats!.mtimeMs / 1000) &&
      code.readUInt32LE(12) === stats!.size
    );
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

async function compare(testbed: Testbed, earlier: Earlier): Promise<void> {
  const { site, subjects } = testbed;
  const ready = await testbed.ready();
  const cannot = (error: unknown): never => {
    throw error instanceof Failed ? new Unable(`${earlier.from} cannot be installed here. ${error.message}`) : error;
  };
  const before = await testbed.prepare(ready.root, earlier.subjects).catch(cannot);
  const installed = await testbed.put(before.stack, before, 'Installing', earlier.subjects).catch(cannot);
  const [old, now] = [testbed.treeOf(earlier.subjects, before.stack), testbed.treeOf(subjects, before.stack)];
  const used = await probe(testbed, installed.stack, [
    ...probesOf(testbed.treeOf(earlier.subjects, installed.stack)),
    ...commandsOf(testbed),
  ]);
  const conffiles = new Set(earlier.subjects.flatMap((one) => one.conffiles.map(toBytes)));
  const { files, folders } = editsOf(old, now, conffiles);
  const edits = [
    ...files.map((path) => command('edit', `/${path}`)),
    ...folders.map((path) => command('fill', `/${path}`)),
  ];
  const edited: Ran =
    edits.length > 0
      ? await testbed.run(used.stack, { script: EDITING, files: { mark: MARK, edits: asFile(edits.join('')) } })
      : used;
  const upgraded = await testbed.put(edited.stack, ready, `The upgrade from ${earlier.from}`);
  const fresh =
    before.root === ready.root ? await testbed.installed() : await testbed.put(before.stack, ready, 'Installing');

  const byUse = pathsIn(edited.stack.slice(installed.stack.length));
  requireKept([...files, ...folders.map((path) => `${path}/${NOTE}`)], edited.stack, upgraded.stack);
  requireFreshCode(old, now, byUse, upgraded.stack);
  // A package that the new release no longer has stays installed.
  const staying = testbed.treeOf(
    earlier.subjects.filter((one) => !subjects.some(({ name }) => name === one.name)),
    before.stack,
  );
  const isUsers = new Set(byUse);
  const counts = ({ path, how, isFolder }: Change): boolean => {
    const source = sourceOf(path);
    if (source) return how === 'added' && !!old.occupant(source) && !findInStack(upgraded.stack, source);
    if (how === 'added' && (isFolder || DATA.test(path) || staying.occupant(path))) return false;
    // A script may generate a key, which is another each time.
    return (
      !(isUsers.has(path) && /added|content/.test(how)) &&
      !path.endsWith('/__pycache__') &&
      (how !== 'content' || !!now.occupant(path))
    );
  };
  const paths = pathsIn([fresh.stack.at(-1)!, ...upgraded.stack.slice(before.stack.length)]);
  const changes = changesBetween(site, fresh.stack, upgraded.stack, paths).filter(counts);
  if (changes.length > 0)
    throw new Failed(
      `After the upgrade from ${earlier.from}, the system differs from a fresh install. ${describe(changes, { added: 'Left over', removed: 'Missing', kind: 'Of another kind' })}`,
      'Have the scripts remove or move what the old version left, and do on an upgrade what they do on an install.',
    );
  await requireWorking(testbed, upgraded.stack);
}

export async function upgrade(testbed: Testbed, earlierOf: () => Promise<Earlier>): Promise<Verdict> {
  const [{ stack }, earlier] = [await testbed.installed(), await earlierOf()];
  if (earlier.subjects.length === 0) {
    await testbed.put(stack, await testbed.ready(), 'Installing the same version again');
    return needless(`${earlier.from} has no earlier version, and --from names none. It can be installed twice`);
  }
  await requireNewer(testbed, earlier);
  await compare(testbed, earlier);
  return passed(`from ${[...new Set(earlier.subjects.map(({ version }) => version))].join(', ')} of ${earlier.from}`);
}
