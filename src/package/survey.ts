/**
 * What a package needs besides its files to arrive as the build left it: accounts, owners, capabilities, and a way to
 * its libraries. The host only reads the files. The package step changes them, and each format writes the scripts.
 */
import { fileContent, type FileContent } from '../../layers/sandbox/job.ts';
import type { Bytes, Entry } from '../../layers/tree/entry.ts';
import { findInStack, type Stack } from '../../layers/tree/stack.ts';
import { accountsIn } from './accounts.ts';
import { CAPABILITY_XATTR, capabilitiesOf } from './capabilities.ts';
import { command, commandsFor, octal, somePaths } from './commands.ts';
import { planLibraries, type Libraries } from './libraries.ts';
import { isGivenOut, planOwners, type Owned, type Owner, type Owners } from './owners.ts';
import { PIECES } from './pieces.ts';
import { planStripping } from './strip.ts';
import { InstalledTree } from './tree.ts';

/** What a format's archive can do by itself. */
export interface Abilities {
  /** Files of any other owner are packed as root's, without setuid and setgid bits, and a script puts that right. */
  owners: Owner['kind'][];
  capabilities: boolean;
  /** Entries whose owner the package manager leaves as an earlier version had it. */
  keepsOld?: (entry: Entry) => boolean;
  libraryFolders: Record<32 | 64, string>;
}

export interface Survey {
  tree: InstalledTree;
  owners: Owners;
  libraries: Libraries;
  /** The file `adjustments`, for adjust.sh. */
  adjustments: FileContent;
  /** Shell that creates the accounts, and that sets owners and capabilities. Each is empty, or ends its shell on a failure. */
  accounts: Bytes;
  restore: Bytes;
  /** The entries that `restore` gives another owner. */
  restored: Set<Bytes>;
  warnings: string[];
}

/** Where a package names the accounts that it runs as. */
const CONFIGURATION = /^etc\/|\/(systemd|tmpfiles\.d|udev|dbus-1|polkit-1)\//;

const isSpecial = ({ entry, mode }: Owned): boolean => entry.type === 'file' && (mode & 0o6000) !== 0;
const namesOf = ({ user, group }: Owned): string => `${user.name}:${group.name}`;

export function asFile(text: Bytes): FileContent {
  return fileContent(Buffer.from(text, 'latin1'));
}

function ownersIn(tree: InstalledTree, built: string): Owners {
  const { root, entries } = tree;
  let words: Set<string> | undefined;
  const wordsIn = (entry: Entry): string[] => tree.textOf(entry)?.match(/\w([\w.-]*\w)?/g) ?? [];
  return planOwners(entries, {
    base: accountsIn(root.slice(0, 1)),
    before: accountsIn(root),
    after: accountsIn([...root, { path: built }]),
    isSystemFolder(path) {
      const stats = findInStack(root, tree.resolve(path)?.path ?? path)?.stats;
      return stats?.uid === 0 && stats.gid === 0;
    },
    mentions: (name) =>
      (words ??= new Set(entries.filter(({ path }) => CONFIGURATION.test(path)).flatMap(wordsIn))).has(name),
  });
}

function accountsScript({ users, groups, memberships }: Owners): Bytes {
  const preferred = (id: number): string => (isGivenOut(id) ? '' : String(id));
  const lines = [
    ...groups.map(({ name, id }) => command('add_group', name, preferred(id))),
    ...users.map(({ name, id, group, comment, home, shell }) =>
      command('add_user', name, preferred(id), group, comment, home.startsWith('/') ? home : '/', shell),
    ),
    ...memberships.map((pair) => command('add_member', ...pair)),
  ];
  return lines.length > 0 ? `PATH=$PATH:/usr/sbin:/sbin\n${PIECES.createAccounts}${lines.join('')}` : '';
}

function restoreScript(owned: Owned[], capable: Entry[]): Bytes {
  // Files come before their folders, so that nobody can swap one meanwhile.
  const inward = owned.toReversed();
  const lines = [
    ...inward
      .filter(isSpecial)
      .map((one) => command('give_with_mode', namesOf(one), octal(one.mode), `./${one.entry.path}`)),
    commandsFor(
      ['give'],
      inward.filter((one) => !isSpecial(one)).map((one) => [namesOf(one), one.entry.path]),
    ),
    ...capable.map((entry) => command('grant', capabilitiesOf(entry)!, `./${entry.path}`)),
  ].join('');
  return lines && PIECES.restore + lines;
}

/** Commands that give entries the owners and modes that they are packed with. */
function ownerAdjustments(packed: { entry: Entry; uid: number; gid: number; mode: number }[]): Bytes {
  const changed = packed.filter(({ entry, uid, gid }) => uid !== entry.uid || gid !== entry.gid);
  const special = changed.filter(({ entry }) => entry.type !== 'symlink' && entry.mode & 0o6000);
  return (
    commandsFor(
      ['chown', '-h'],
      changed.map(({ entry, uid, gid }) => [`${uid}:${gid}`, entry.path]),
    ) +
    commandsFor(
      ['chmod'],
      special.map(({ entry, mode }) => [octal(mode), entry.path]),
    )
  );
}

/** `built` is a tree with install_root in it, and with etc/passwd and etc/group if the build changed them. */
export function survey(root: Stack, built: string, abilities: Abilities, target?: string): Survey {
  const tree = new InstalledTree(root, built, target);
  const owners = ownersIn(tree, built);
  const libraries = planLibraries(tree, abilities.libraryFolders);
  const carried = ({ user, group }: Owned): boolean =>
    [user, group].every(({ kind }) => abilities.owners.includes(kind));
  const packed = owners.owned.map((one) => {
    const { entry, user, group, mode } = one;
    if (carried(one)) return { entry, uid: user.id, gid: group.id, mode };
    return { entry, uid: 0, gid: 0, mode: isSpecial(one) ? mode & ~0o6000 : mode };
  });
  const late = owners.owned.filter(
    (one) => !carried(one) || (namesOf(one) !== 'root:root' && abilities.keepsOld?.(one.entry)),
  );
  const restored = new Set(late.map(({ entry }) => entry.path));
  // chown clears them.
  const capable = tree.entries.filter(
    (entry) => capabilitiesOf(entry) && (!abilities.capabilities || restored.has(entry.path)),
  );
  const withMore = tree.entries.filter(({ xattrs = {} }) =>
    Object.keys(xattrs).some((name) => name !== CAPABILITY_XATTR),
  );
  const warnings = [...owners.warnings, ...libraries.warnings];
  if (withMore.length > 0)
    warnings.push(
      `ACLs and extended attributes may not reach the installed system: ${somePaths(withMore.map(({ path }) => path))}`,
    );
  return {
    tree,
    owners,
    libraries,
    adjustments: asFile(libraries.adjustments + ownerAdjustments(packed)),
    accounts: accountsScript(owners),
    restore: restoreScript(late, capable),
    restored,
    warnings,
  };
}

/** The file `strip`, for policy.sh. It adds to the survey's warnings. */
export function stripping({ tree, warnings }: Survey, strip: boolean): FileContent {
  const plan = strip ? planStripping(tree) : undefined;
  warnings.push(...(plan?.warnings ?? []));
  return asFile(plan?.commands ?? '');
}

/** For formats that have no use for DEBIAN. */
export function unusedControlFiles(entries: Entry[]): string[] {
  const paths = entries.filter(({ path }) => path.startsWith('DEBIAN')).map(({ path }) => `install_root/${path}`);
  return paths.length > 0 ? [`not used, and not in the package: ${somePaths(paths, 50)}`] : [];
}

/** The names of the package's accounts that a project's own script creates too. */
export function alsoCreatedBy(script: Bytes, { users, groups }: Owners): string[] {
  const words = new Set(script.match(/\w([\w.-]*\w)?/g));
  if (!['useradd', 'adduser', 'groupadd', 'addgroup'].some((word) => words.has(word))) return [];
  return [...new Set([...users, ...groups].map(({ name }) => name))].filter((name) => words.has(name));
}

export function createdEarlier(file: string, names: string[]): string[] {
  if (names.length === 0) return [];
  return [
    `the package creates ${names.join(', ')} as the build did, before ${file} runs, so that script's options for them have no effect`,
  ];
}
