/** What a package needs besides its files to arrive as the build left it: accounts, owners and capabilities. */
import type { Bytes } from '../../layers/tree/entry.ts';
import { CAPABILITY_XATTR, capabilitiesOf } from './accounts.ts';
import { command, commandsFor, octal } from './arrange.ts';
import { planLibraries, type Libraries } from './loader.ts';
import type { Arranged, Habits } from './model.ts';
import { isGivenOut, planOwners, type Owned, type Owners } from './owners.ts';
import createAccounts from './scripts/create-accounts.sh';
import existingAccounts from './scripts/existing-accounts.sh';
import ownFirst from './scripts/own-first.sh';
import restore from './scripts/restore.sh';
import { somePaths, type Node, type Tree } from './tree.ts';

export const withoutComments = (text: string): string => text.replace(/^[ \t]*(#.*)?\n/gm, '');

/** Parts of install scripts, for the renderers. */
export const [EXISTING_ACCOUNTS, OWN_FIRST] = [withoutComments(existingAccounts), withoutComments(ownFirst)];

export interface Needs {
  /** With the owners and modes that the archive gets. */
  nodes: Node[];
  owners: Owners;
  libraries: Libraries;
  /** Shell that creates the accounts, and that sets owners and capabilities. Each is empty, or ends its shell on a failure. */
  accounts: Bytes;
  restore: Bytes;
  /** The paths that `restore` gives another owner. */
  restored: Set<Bytes>;
  warnings: string[];
}

/** Where a package names the accounts that it runs as. */
const CONFIGURATION = /^etc\/|\/(systemd|tmpfiles\.d|udev|dbus-1|polkit-1)\//;

const wordsIn = (text: Bytes = ''): Bytes[] => text.match(/\w([\w.-]*\w)?/g) ?? [];
const isSpecial = ({ node }: Owned): boolean => node.type === 'file' && (node.mode & 0o6000) !== 0;
const namesOf = ({ user, group }: Owned): string => `${user.name}:${group.name}`;

function accountsScript({ users, groups, memberships }: Owners): Bytes {
  const preferred = (id: number): string => (isGivenOut(id) ? '' : String(id));
  const lines = [
    ...groups.map(({ name, id }) => command('add_group', name, preferred(id))),
    ...users.map(({ name, id, group, comment, home, shell }) =>
      command('add_user', name, preferred(id), group, comment, home.startsWith('/') ? home : '/', shell),
    ),
    ...memberships.map((pair) => command('add_member', ...pair)),
  ];
  return lines.length > 0 ? `PATH=$PATH:/usr/sbin:/sbin\n${withoutComments(createAccounts)}${lines.join('')}` : '';
}

function restoreScript(owned: Owned[], capable: Node[]): Bytes {
  // Files come before their folders, so that nobody can swap one meanwhile.
  const inward = owned.toReversed();
  const lines = [
    ...inward
      .filter(isSpecial)
      .map((one) => command('give_with_mode', namesOf(one), octal(one.node.mode), `./${one.node.path}`)),
    commandsFor(inward.filter((one) => !isSpecial(one)).map((one) => [['give', namesOf(one)], `./${one.node.path}`])),
    ...capable.map((node) => command('grant', capabilitiesOf(node)!, `./${node.path}`)),
  ].join('');
  return lines && withoutComments(restore) + lines;
}

function needsOf(tree: Tree, habits: Habits): Needs {
  let words: Set<string> | undefined;
  const mentions = (name: string): boolean =>
    (words ??= new Set(tree.matching(CONFIGURATION).flatMap(({ content }) => wordsIn(content.text)))).has(name);
  const owners = planOwners(tree.nodes, tree.system.accounts, mentions);
  const isCarried = ({ user, group }: Owned): boolean =>
    [user, group].every(({ kind }) => habits.owners.includes(kind));
  const asRoots = new Map(
    owners.owned
      .filter((one) => !isCarried(one))
      .map((one) => [one.node, { ...one.node, uid: 0, gid: 0, mode: one.node.mode & ~(isSpecial(one) ? 0o6000 : 0) }]),
  );
  const late = owners.owned.filter((one) => !isCarried(one) || habits.keepsOld?.(one.node));
  const restored = new Set(late.map(({ node }) => node.path));
  // chown clears them.
  const capable = tree.files.filter(
    (file) => capabilitiesOf(file) && (!habits.capabilities || restored.has(file.path)),
  );
  const withMore = tree.nodes.filter(({ xattrs = {} }) =>
    Object.keys(xattrs).some((name) => name !== CAPABILITY_XATTR),
  );
  const lost = `ACLs and extended attributes may not reach the installed system: ${somePaths(withMore.map(({ path }) => path))}`;
  return {
    nodes: tree.nodes.map((node) => asRoots.get(node) ?? node),
    owners,
    libraries: planLibraries(tree, habits.libraryFolders),
    accounts: accountsScript(owners),
    restore: restoreScript(late, capable),
    restored,
    warnings: [...owners.warnings, ...(withMore.length > 0 ? [lost] : [])],
  };
}

/** Those of one of `groupsOf`. A further package creates accounts only where it has a use for them. */
export function needsIn({ tree, project, packages }: Arranged, habits: Habits): Needs {
  const needs = needsOf(tree, habits);
  const isIdle =
    packages[0]!.further &&
    needs.owners.owned.length + Object.keys(project.hooks).length === 0 &&
    tree.matching(CONFIGURATION).length === 0;
  return isIdle ? { ...needs, accounts: '' } : needs;
}

/** The nodes of several groups as one tree. */
export function nodesAmong(all: Needs[]): Node[] {
  const nodes = new Map(all.flatMap((needs) => needs.nodes.map((node) => [node.path, node] as const)));
  return all.length === 1 ? all[0]!.nodes : [...nodes.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** The warning for files in install_root/DEBIAN that the format has no use for. */
export function unusedControlFiles(nodes: Node[]): string[] {
  const paths = nodes
    .filter(({ path, type }) => type !== 'directory' && path.startsWith('install_root/DEBIAN/'))
    .map(({ path }) => path);
  return paths.length > 0 ? [`not used, and not in the package: ${somePaths(paths, 50)}`] : [];
}

/** The warning for the package's accounts that a project's own script, which is named `file`, creates too. */
export function createdTwice(script: Bytes, file: string, { users, groups }: Owners): string[] {
  const words = new Set(wordsIn(script));
  const names = [...new Set([...users, ...groups].map(({ name }) => name))].filter((name) => words.has(name));
  if (names.length === 0 || !['useradd', 'adduser', 'groupadd', 'addgroup'].some((word) => words.has(word))) return [];
  return [
    `the package creates ${names.join(', ')} as the build did, before ${file} runs, so that script's options for them have no effect`,
  ];
}
