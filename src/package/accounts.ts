/** A root's users and groups, and the capabilities of files. */
import { toBytes, type Entry } from '../../layers/tree/entry.ts';
import { findInStack, readFromStack, type Stack } from '../../layers/tree/stack.ts';

/** Accounts that the project names, and that its build does not create. */
export interface Declared {
  users: { name: string; home?: string; description?: string; groups: string[] }[];
  groups: string[];
}

interface Named {
  name: string;
  id: number;
  /** No root has it. Its id only tells it apart. */
  declared?: boolean;
}

export interface User extends Named {
  gid: number;
  comment: string;
  home: string;
  shell: string;
}

export interface Group extends Named {
  members: string[];
}

export interface Accounts {
  users: User[];
  groups: Group[];
}

const MAX_BYTES = 8 << 20;

/** What useradd, chown, tar and rpm all take for a name. */
const NAME = /^(?!\d+$)\w[\w.-]{0,31}$/;
const ID = /^\d{1,10}$/;

function rowsOf(text: string): string[][] {
  const rows = text.split('\n').map((line) => line.replace(/[^ -~\x80-\xff]/g, '').split(':'));
  return rows.filter(([name = '', , id = '']) => NAME.test(name) && ID.test(id));
}

/** Lines that are not accounts are passed over, as the C library does. */
export function parseAccounts(passwd: string, group: string): Accounts {
  return {
    users: rowsOf(passwd)
      .filter(([, , , gid = '']) => ID.test(gid))
      .map(([name, , id, gid, comment = '', home = '', shell = '']) => ({
        name: name!,
        id: Number(id),
        gid: Number(gid),
        comment,
        home,
        shell,
      })),
    groups: rowsOf(group).map(([name, , id, members = '']) => ({
      name: name!,
      id: Number(id),
      members: members.split(',').filter((member) => NAME.test(member)),
    })),
  };
}

export function accountsIn(stack: Stack): Accounts {
  const read = (path: string): string =>
    ((findInStack(stack, path)?.stats.size ?? 0) <= MAX_BYTES && readFromStack(stack, path)?.toString('latin1')) || '';
  return parseAccounts(read('etc/passwd'), read('etc/group'));
}

/** Adds the declared accounts that are not there. Their ids are among those that each system gives out for itself. */
export function withDeclared(known: Accounts, declared: Declared): Accounts {
  const [users, groups] = [[...known.users], structuredClone(known.groups)];
  function freeId(taken: Named[]): number {
    let id = 999;
    while (taken.some((account) => account.id === id)) id--;
    return id;
  }
  function groupNamed(name: string): Group {
    if (!groups.some((group) => group.name === name))
      groups.push({ name, id: freeId(groups), members: [], declared: true });
    return groups.find((group) => group.name === name)!;
  }
  for (const { name, home = '/', description = name, groups: joined } of declared.users) {
    if (users.some((user) => user.name === name)) continue;
    const [id, gid, comment] = [freeId(users), groupNamed(name).id, toBytes(description)];
    users.push({ name, id, gid, comment, home, shell: '/usr/sbin/nologin', declared: true });
    for (const group of joined) groupNamed(group).members.push(name);
  }
  declared.groups.forEach(groupNamed);
  return { users, groups };
}

export const CAPABILITY_XATTR = 'security.capability';

/** In the order of their numbers. */
const CAPABILITIES = `chown dac_override dac_read_search fowner fsetid kill setgid setuid setpcap linux_immutable
  net_bind_service net_broadcast net_admin net_raw ipc_lock ipc_owner sys_module sys_rawio sys_chroot sys_ptrace
  sys_pacct sys_admin sys_boot sys_nice sys_resource sys_time sys_tty_config mknod lease audit_write audit_control
  setfcap mac_override mac_admin syslog wake_alarm block_suspend audit_read perfmon bpf checkpoint_restore`.split(
  /\s+/,
);

/** The size of the attribute's second revision. The third holds only in one user namespace, and grants nothing here. */
const SIZE = 20;

/** As setcap and rpm take them, such as `cap_net_admin,cap_net_raw=ep`. */
export function capabilitiesOf({ type, xattrs }: Pick<Entry, 'type' | 'xattrs'>): string | undefined {
  const value = Buffer.from(xattrs?.[CAPABILITY_XATTR] ?? '', 'latin1');
  if (type !== 'file' || value.length !== SIZE) return undefined;
  const clauses = new Map<string, string[]>();
  for (let number = 0; number < 64; number++) {
    const has = (offset: number): number => (value.readUInt32LE(offset + (number >> 5) * 8) >>> (number & 31)) & 1;
    const sets = `${has(8) ? 'i' : ''}${has(4) ? 'p' : ''}`;
    const flags = `${value[0]! & 1 ? 'e' : ''}${sets}`;
    if (sets)
      clauses.set(flags, [
        ...(clauses.get(flags) ?? []),
        CAPABILITIES[number] ? `cap_${CAPABILITIES[number]}` : `${number}`,
      ]);
  }
  return [...clauses].map(([flags, names]) => `${names.join(',')}=${flags}`).join(' ') || undefined;
}
