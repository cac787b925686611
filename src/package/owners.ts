/** Decides who owns each file on the installed system, and which accounts the package must create for that. */
import type { Group, User } from './accounts.ts';
import { somePaths, type Node, type System } from './tree.ts';

const NOBODY = 65534;

export interface Owner {
  /** A `fixed` account has its name and id on every system, a `named` one only its name, a `declared` one not even that in the build's root, and a `bare` id no name. */
  kind: 'fixed' | 'named' | 'declared' | 'bare';
  /** For chown. */
  name: string;
  id: number;
}

export interface Owned {
  node: Node;
  user: Owner;
  group: Owner;
}

export interface Owners {
  /** The nodes that are not root's. */
  owned: Owned[];
  /** What the package creates, where the system lacks it. */
  users: (User & { group: string })[];
  groups: Group[];
  memberships: [user: string, group: string][];
  warnings: string[];
}

const ROOT: Owner = { kind: 'fixed', name: 'root', id: 0 };

/** Each system gives these ids to its own services and to its first people, so elsewhere they are someone else. */
export const isGivenOut = (id: number): boolean => id >= 100 && id < 1100;

type Account = User | Group;

const has = (accounts: Account[], { name }: Account): boolean => accounts.some((other) => other.name === name);

function isFixed({ name, id }: Account, base: Account[]): boolean {
  return (id < 100 || id === NOBODY) && base.some((other) => other.name === name && other.id === id);
}

function ownerOf(id: number, all: Account[], base: Account[]): Owner {
  if (id === 0) return ROOT;
  const account = all.find((other) => other.id === id);
  if (!account) return { kind: 'bare', name: String(id), id };
  return { kind: account.declared ? 'declared' : isFixed(account, base) ? 'fixed' : 'named', name: account.name, id };
}

/** `mentions` tells whether the package's configuration names an account. */
export function planOwners(
  nodes: readonly Node[],
  accounts: System['accounts'],
  mentions: (name: string) => boolean,
): Owners {
  const { base, before, after } = accounts;
  const owned = nodes
    .filter(({ uid, gid }) => uid !== 0 || gid !== 0)
    .map((node) => ({
      node,
      user: ownerOf(node.uid, after.users, base.users),
      group: ownerOf(node.gid, after.groups, base.groups),
    }));
  const bare = owned
    .filter(({ user, group }) => user.kind === 'bare' || group.kind === 'bare')
    .map(({ node }) => node.path);
  const warnings = bare.length > 0 ? [`an id that has no account is installed as that number: ${somePaths(bare)}`] : [];
  const wanted = (kind: 'users' | 'groups', owners: Owner[]): ((account: Account) => boolean) => {
    const names = new Set(owners.flatMap((owner) => (owner.kind === 'named' ? owner.name : [])));
    return (account) =>
      account.declared ||
      names.has(account.name) ||
      (account.id !== 0 && !has(before[kind], account) && mentions(account.name));
  };
  const [isUser, isGroup] = [
    wanted(
      'users',
      owned.map(({ user }) => user),
    ),
    wanted(
      'groups',
      owned.map(({ group }) => group),
    ),
  ];
  const groupOf = (user: User): Group | undefined => after.groups.find(({ id }) => id === user.gid);
  const users = after.users.filter(isUser).map((user) => ({ ...user, group: groupOf(user)?.name ?? user.name }));
  const memberships = after.groups.flatMap((group) =>
    group.members
      .filter((name) => !before.groups.find((old) => old.name === group.name)?.members.includes(name))
      .filter((name) => isGroup(group) || users.some((user) => user.name === name))
      .map((name): [string, string] => [name, group.name]),
  );
  const needed = new Set([...users.map(({ group }) => group), ...memberships.map(([, group]) => group)]);
  const groups = [
    ...after.groups.filter((group) => (isGroup(group) || needed.has(group.name)) && !isFixed(group, base.groups)),
    ...users.filter((user) => !groupOf(user)).map(({ name, gid }) => ({ name, id: gid, members: [] })),
  ];
  const idle = [
    ...after.users.filter((user) => !has(before.users, user) && !has(users, user)),
    ...after.groups.filter((group) => !has(before.groups, group) && !has(groups, group)),
  ];
  if (idle.length > 0) {
    const names = [...new Set(idle.map(({ name }) => name))].join(', ');
    warnings.push(
      `the package does not create these accounts of the build, because no file of it needs them: ${names}`,
    );
  }
  return { owned, users, groups, memberships, warnings };
}
