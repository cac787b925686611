/** The files of a package that systemd acts on. */
import { splitPath, type Bytes, type Entry } from '../../layers/tree/entry.ts';
import type { InstalledTree } from './tree.ts';

export const UNIT_KINDS = ['service', 'socket', 'timer', 'target', 'path', 'mount'];

/** Not a template, which has no instance to start. */
const UNIT = new RegExp(`^(usr/)?lib/systemd/system/[^/@]+\\.(${UNIT_KINDS.join('|')})$`);

/** By their names. `enabled` are the units that can be enabled. */
export type Units = Record<'units' | 'enabled' | 'sysusers' | 'tmpfiles' | 'inits', Bytes[]>;

export function unitsAmong(tree: InstalledTree, entries: Entry[]): Units {
  const among = (pattern: RegExp): Entry[] => entries.filter(({ path, type }) => type === 'file' && pattern.test(path));
  const namesOf = (some: Entry[]): Bytes[] => some.map(({ path }) => splitPath(path)[1]);
  return {
    units: namesOf(among(UNIT)),
    enabled: namesOf(among(UNIT).filter((entry) => /^\s{0,80}\[Install\]/m.test(tree.textOf(entry) ?? ''))),
    sysusers: namesOf(among(/^(usr\/)?lib\/sysusers\.d\/[^/]+\.conf$/)),
    tmpfiles: namesOf(among(/^(usr\/)?lib\/tmpfiles\.d\/[^/]+\.conf$/)),
    inits: namesOf(among(/^etc\/init\.d\/[^/]+$/)),
  };
}

/** Whether a project's own install scripts see to its services. */
export const managesServices = (scripts: string): boolean =>
  /systemctl|systemd_(post|preun)|deb-systemd-/.test(scripts);
