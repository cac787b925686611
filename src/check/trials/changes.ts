/** Compares two systems that have a common past. */
import fs from 'node:fs';
import { splitPath, type Bytes } from '../../../layers/tree/entry.ts';
import { scanTree } from '../../../layers/tree/scan.ts';
import { findInStack, type Found, type Stack } from '../../../layers/tree/stack.ts';
import { accountsIn } from '../../package/accounts.ts';
import { RUNTIME_PATHS } from '../../roots/install-task.ts';
import { shown } from '../../package/tree.ts';
import { someOf } from '../../text/words.ts';
import type { Site } from './testbed.ts';

export interface Change {
  path: Bytes;
  how: 'added' | 'removed' | 'kind' | 'target' | 'mode' | 'owner' | 'content';
  isFolder: boolean;
}

/** Accounts, and the lists and caches that a system keeps of whatever is installed. */
const KEPT_BY_THE_SYSTEM = [
  'etc/(passwd|group|shadow|gshadow|subuid|subgid|\\.pwd\\.lock|machine-id|mailcap|ld\\.so\\.cache)-?',
  '(etc|usr|var)/\\.updated',
  'usr/sbin/policy-rc\\.d',
  'usr/share/(info/dir.*|mime/(?!packages/).+|glib-2\\.0/schemas/gschemas\\.compiled|perl5/XML/SAX/.*\\.ini)',
  'usr/.*(\\.cache|/cache|/fonts\\.(dir|scale|alias)|/\\.uuid)',
  '(usr/)?lib/(udev/hwdb\\.bin|modules/[^/]+/modules\\..+)',
  'var/(log|cache|backups|lock|run|lib/(apt|ucf|systemd|misc|dnf|alternatives))(/.+)?',
  'etc/(xml|sgml)/.*\\.old',
];

export const DATA = /^(var|srv|home|root)(\/|$)/;

export const pathsIn = (layers: Stack): Bytes[] => [
  ...new Set(layers.flatMap(({ path }) => [...scanTree(path)].map((entry) => entry.path))),
];

/** The source of a file of Python's byte code. */
export const sourceOf = (path: Bytes): Bytes | undefined =>
  /^(.*\/)__pycache__\/([^/.]+)\..*\.pyc$/.exec(path)?.slice(1).join('').concat('.py');

function howOf(was: Found, is: Found, owners: [string, string]): Change['how'] | undefined {
  const [before, after] = [was.stats, is.stats];
  if ((before.mode ^ after.mode) & fs.constants.S_IFMT) return 'kind';
  if (after.isSymbolicLink())
    return fs.readlinkSync(was.file, 'latin1') === fs.readlinkSync(is.file, 'latin1') ? undefined : 'target';
  if (before.mode !== after.mode) return 'mode';
  if (owners[0] !== owners[1]) return 'owner';
  const isSame = (): boolean =>
    before.size === after.size &&
    (before.ino === after.ino || fs.readFileSync(was.file).equals(fs.readFileSync(is.file)));
  return !after.isFile() || isSame() ? undefined : 'content';
}

/** What `after` has otherwise than `before`, of some paths. Ids are given out in any order, so owners count by name. */
export function changesBetween({ base, trying }: Site, before: Stack, after: Stack, paths: Bytes[]): Change[] {
  const { volatile, database } = base.platform.manager;
  const noise = new RegExp(
    `^(${[...RUNTIME_PATHS, ...KEPT_BY_THE_SYSTEM, ...volatile, ...database].join('|')})(/|$)`,
    's',
  );
  const [was, is] = [before, after].map((stack) => {
    const { users, groups } = accountsIn(stack);
    const nameIn = (all: { id: number; name: string }[], id: number): string | number =>
      all.find((one) => one.id === id)?.name ?? id;
    return ({ stats }: Found): string => `${nameIn(users, stats.uid)}:${nameIn(groups, stats.gid)}`;
  });
  return paths
    .filter((path) => !noise.test(path) && !trying.spare.test(path))
    .sort()
    .flatMap((path): Change | [] => {
      const [old, now] = [findInStack(before, path), findInStack(after, path)];
      const how = old && now ? howOf(old, now, [was!(old), is!(now)]) : old ? 'removed' : now && 'added';
      return how ? { path, how, isFolder: (now ?? old)!.stats.isDirectory() } : [];
    });
}

/** A folder is named only when nothing in it is. `words` say each kind of change. */
export function describe(changes: Change[], words: Partial<Record<Change['how'], string>>): string {
  const parents = new Set(changes.map(({ path }) => splitPath(path)[0]));
  const kinds = [...new Set(changes.map(({ how }) => how))].map((kind) => {
    const paths = changes.filter(({ how, path }) => how === kind && !(parents.has(path) && /added|removed/.test(how)));
    return paths.length > 0
      ? `${words[kind] ?? `with another ${kind}`}: ${someOf(
          paths.map(({ path }) => shown(path)),
          5,
        )}`
      : '';
  });
  return kinds.filter(Boolean).join('; ');
}
