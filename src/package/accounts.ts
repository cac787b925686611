/** A root's users and groups. */
import { findInStack, readFromStack, type Stack } from '../../layers/tree/stack.ts';

export interface User {
  name: string;
  id: number;
  gid: number;
  comment: string;
  home: string;
  shell: string;
}

export interface Group {
  name: string;
  id: number;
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
