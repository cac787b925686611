/** Decides who owns each file on the installed system, and which accounts the package must create for that. */
import type { Bytes, Entry } from '../../layers/tree/entry.ts';
import type { Accounts, Group, User } from './accounts.ts';
import { somePaths } from './commands.ts';

const [SETUID, SETGID] = [0o4000, 0o2000];
const NOBODY = 65534;

export interface Owner {
  /** A `fixed` account has its name and id on every system, a `named` one only its name, and a `bare` id no name. */
  kind: 'fixed' | 'named' | 'bare';
  /** For chown. */
  name: string;
  id: number;
}

/** How an entry is to end up. */
export interface Owned {
  entry: Entry;
  user: Owner;
  group: Owner;
  mode: number;
}

export interface Owners {
  /** The entries that the build did not leave as root's. */
  owned: Owned[];
  /** What the package creates, where the system lacks it. */
  users: (User & { group: string })[];
  groups: Group[];
  memberships: [user: string, group: string][];
  warnings: string[];
}

export interface Circumstances {
  /** The accounts of the base, of the root before the build, and after it. */
  base: Accounts;
  before: Accounts;
  after: Accounts;
  /** Whether a folder is root's already, whatever the package says. */
  isSystemFolder(path: Bytes): boolean;
  /** Whether the package's configuration names an account. */
  mentions(name: string): boolean;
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
  return { kind: isFixed(account, base) ? 'fixed' : 'named', name: account.name, id };
}

function ownedEntries(entries: Entry[], known: Circumstances): Pick<Owners, 'owned' | 'warnings'> {
  const { base, after } = known;
  const noted = { system: [] as Bytes[], lost: [] as Bytes[], disarmed: [] as Bytes[], bare: [] as Bytes[] };
  const owned = entries
    .filter(({ uid, gid }) => uid !== 0 || gid !== 0)
    .map((entry): Owned => {
      let { mode } = entry;
      if (entry.type === 'directory' && known.isSystemFolder(entry.path)) {
        noted.system.push(entry.path);
        return { entry, user: ROOT, group: ROOT, mode: mode & ~(SETUID | SETGID) };
      }
      const settle = (owner: Owner, bit: number): Owner => {
        if (owner.kind !== 'bare') return owner;
        (isGivenOut(owner.id) ? noted.lost : noted.bare).push(entry.path);
        if (!isGivenOut(owner.id)) return owner;
        if (mode & bit) noted.disarmed.push(entry.path);
        mode &= ~bit;
        return ROOT;
      };
      const user = settle(ownerOf(entry.uid, after.users, base.users), SETUID);
      const group = settle(ownerOf(entry.gid, after.groups, base.groups), SETGID);
      return { entry, user, group, mode };
    });
  const remedy = 'To keep an owner, create its account in the build, with useradd or groupadd';
  const texts: [Bytes[], string][] = [
    [noted.system, "these folders are the system's, and stay root's: %"],
    [noted.lost, `an id that has no account, and is someone else's on each system, becomes root's: %. ${remedy}`],
    [noted.disarmed, "the setuid or setgid bit is dropped, because it would now be root's: %"],
    [noted.bare, 'an id that has no account is installed as that number: %'],
  ];
  const warnings = texts.flatMap(([paths, text]) => (paths.length > 0 ? text.split('%').join(somePaths(paths)) : []));
  return { owned, warnings };
}

export function planOwners(entries: Entry[], known: Circumstances): Owners {
  const { base, before, after } = known;
  const { owned, warnings } = ownedEntries(entries, known);
  const wanted = (kind: 'users' | 'groups', owners: Owner[]): ((account: Account) => boolean) => {
    const names = new Set(owners.flatMap((owner) => (owner.kind === 'named' ? owner.name : [])));
    return (account) =>
      names.has(account.name) || (account.id !== 0 && !has(before[kind], account) && known.mentions(account.name));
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
