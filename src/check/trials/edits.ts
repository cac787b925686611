/** Does to an installed package what a user would, and sees whether that is still there later. */
import { splitPath, toBytes, type Bytes } from '../../../layers/tree/entry.ts';
import { findInStack, type Stack } from '../../../layers/tree/stack.ts';
import { asFile, command } from '../../package/arrange.ts';
import { Content, somePaths, type Node, type Tree } from '../../package/tree.ts';
import type { Subject } from '../subject.ts';
import { DATA, pathsIn } from './changes.ts';
import type { Testbed } from './testbed.ts';
import { Failed } from './verdict.ts';

/** Empty lines, which nearly every syntax allows. */
const MARK = '\n\n\n \n\n\n';

const NOTE = 'mplayer-check-data';

/** A link is not followed. */
const EDITING = `edit() { [ -L "$1" ] || [ ! -f "$1" ] || cat "$FILES/mark" >> "$1"; }
fill() { [ -L "$1" ] || [ ! -d "$1" ] || cp "$FILES/mark" "$1/${NOTE}"; }
source "$FILES/edits"`;

const STATE = /^(var\/(lib|log|spool|games|opt|local)|srv)\//;
const FOLDER_OF_STATE = /^(var(\/lib|\/opt)?|srv)\/[^/]+$/;

/** It only says what its folder is for, or keeps it from being empty. */
const MARKER = /\/(CACHEDIR\.TAG|README[^/]*|\.(git)?keep|\.placeholder|\.nobackup)$/;

/** How a file tells its reader to keep off. */
const GENERATED = /generated|do not (edit|modify|change)|overwritten|will be lost|managed by/i;

/** Nobody edits these, though they lie in /etc. */
const RECORD = /\.(data?|state|stamp|cache|db|seed)$/;

export type Edits = Record<'files' | 'folders', Bytes[]>;

/**
 * What a user would change: configuration that both versions have or that a script has made, and state.
 * The trees lie on the dependencies, and `made` is all that installing the old packages has written.
 */
export function editsOf(earlier: Subject[], old: Tree, now: Tree, made: Node[]): Edits {
  const conffiles = new Set(earlier.flatMap((one) => one.conffiles.map(toBytes)));
  const shipped = old.files.filter(({ path, content }) => {
    const isKept = now.at(path)?.type === 'file';
    if (STATE.test(path)) return !MARKER.test(path) && (isKept || content.size === 0);
    return isKept && (conffiles.has(`/${path}`) || path.startsWith('etc/')) && content.text !== undefined;
  });
  const added = made.filter(({ path }) => !old.system.at(path));
  const settings = added.filter(
    ({ path, content }) =>
      earlier.some(({ name }) => path.startsWith(`etc/${name}`) || path === `etc/default/${name}`) &&
      !old.at(path) &&
      !RECORD.test(path) &&
      !GENERATED.test(content?.text ?? 'generated'),
  );
  const folders = added.filter(({ path, type }) => type === 'directory' && FOLDER_OF_STATE.test(path));
  return { files: [...shipped, ...settings].map(({ path }) => path), folders: folders.map(({ path }) => path) };
}

export async function withEdits(testbed: Testbed, stack: Stack, { files, folders }: Edits): Promise<Stack> {
  const lines = [
    ...files.map((path) => command('edit', `/${path}`)),
    ...folders.map((path) => command('fill', `/${path}`)),
  ];
  if (lines.length === 0) return stack;
  return (await testbed.run(stack, { script: EDITING, files: { mark: MARK, edits: asFile(lines.join('')) } })).stack;
}

/** A database may be of any size. */
const MOST_READ = 64 << 20;

export function readAt(stack: Stack, path: Bytes): Buffer | undefined {
  const found = findInStack(stack, path);
  return found?.stats.isFile() ? new Content(found.stats.size, { file: found.file }).read(MOST_READ) : undefined;
}

/** Data may move, as a script that migrates it has it. */
export function requireKept({ files, folders }: Edits, edited: Stack, upgraded: Stack): void {
  const hasMark = (stack: Stack, path: Bytes): boolean => !!readAt(stack, path)?.includes(MARK);
  const moved = pathsIn(upgraded.slice(-1))
    .filter((path) => DATA.test(path) && hasMark(upgraded, path))
    .map((path) => splitPath(path)[1]);
  const isLost = (path: Bytes): boolean =>
    hasMark(edited, path) && !hasMark(upgraded, path) && !moved.includes(splitPath(path)[1]);
  const lost = [...files.filter(isLost), ...folders.filter((path) => isLost(`${path}/${NOTE}`))];
  if (lost.length > 0)
    throw new Failed(
      `The upgrade loses what was written to ${somePaths(lost, 5)}`,
      'Mark configuration as such. Create configuration and state only when they are missing. Delete data only in a purge.',
    );
}
