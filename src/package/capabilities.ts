/** File capabilities, from the kernel's attribute to the text that setcap and rpm take. */
import type { Entry } from '../../layers/tree/entry.ts';

export const CAPABILITY_XATTR = 'security.capability';

/** In the order of their numbers. */
const NAMES = `chown dac_override dac_read_search fowner fsetid kill setgid setuid setpcap linux_immutable
  net_bind_service net_broadcast net_admin net_raw ipc_lock ipc_owner sys_module sys_rawio sys_chroot sys_ptrace
  sys_pacct sys_admin sys_boot sys_nice sys_resource sys_time sys_tty_config mknod lease audit_write audit_control
  setfcap mac_override mac_admin syslog wake_alarm block_suspend audit_read perfmon bpf checkpoint_restore`.split(
  /\s+/,
);

/** The size of the attribute's second revision. The third holds only in one user namespace, and grants nothing here. */
const SIZE = 20;

/** Such as `cap_net_admin,cap_net_raw=ep`. */
export function capabilitiesOf({ type, xattrs }: Pick<Entry, 'type' | 'xattrs'>): string | undefined {
  const value = Buffer.from(xattrs?.[CAPABILITY_XATTR] ?? '', 'latin1');
  if (type !== 'file' || value.length !== SIZE) return undefined;
  const clauses = new Map<string, string[]>();
  for (let number = 0; number < 64; number++) {
    const has = (offset: number): number => (value.readUInt32LE(offset + (number >> 5) * 8) >>> (number & 31)) & 1;
    const sets = `${has(8) ? 'i' : ''}${has(4) ? 'p' : ''}`;
    const flags = `${value[0]! & 1 ? 'e' : ''}${sets}`;
    if (sets) clauses.set(flags, [...(clauses.get(flags) ?? []), NAMES[number] ? `cap_${NAMES[number]}` : `${number}`]);
  }
  return [...clauses].map(([flags, names]) => `${names.join(',')}=${flags}`).join(' ') || undefined;
}
