/** What maintainer scripts do for units, init scripts and their kin, as debhelper's would. */
import type { Bytes, Entry } from '../../../../layers/tree/entry.ts';
import { command } from '../../../package/commands.ts';
import type { InstalledTree } from '../../../package/tree.ts';
import { unitsAmong } from '../../../package/units.ts';

export const CONFIGURING = 'configure|abort-upgrade|abort-deconfigure|abort-remove';

/** Runs some lines when the script's first argument is one of some actions. */
export function on(actions: string, lines: Bytes): Bytes {
  return lines && `case $1 in ${actions})\n${lines};; esac\n`;
}

export interface ServiceScripts {
  postinst: Bytes;
  prerm: Bytes;
  postrm: Bytes;
  depends: string[];
}

/** `functions` is the text of services.sh. */
export function serviceScripts(tree: InstalledTree, managed: Entry[], functions: string): ServiceScripts {
  const { units, enabled, sysusers, tmpfiles, inits } = unitsAmong(tree, managed);
  const all = (start: string, names: Bytes[], end = ''): Bytes =>
    names.length > 0 ? `${start} ${command(...names).trimEnd()}${end}\n` : '';
  // The administrator may have deleted an init script. Under systemd, a unit of its name takes its place.
  const eachInit = (line: string): Bytes =>
    inits
      .map((name) => {
        const skip = line.startsWith('invoke') && units.includes(`${name}.service`) ? ' || systemd_runs' : '';
        return `name=${command(name)}[ ! -x "/etc/init.d/$name" ]${skip} || ${line} || exit\n`;
      })
      .join('');
  const reload = units.length > 0 ? 'reload_units\n' : '';
  const withFunctions = (text: Bytes): Bytes => text && functions + text;
  return {
    postinst: withFunctions(
      on(
        CONFIGURING,
        all('systemd-sysusers', sysusers, ' || exit') +
          all('create_tmpfiles', tmpfiles) +
          eachInit('update-rc.d "$name" defaults') +
          all('enable_units', enabled) +
          reload +
          all('invoke_units "${2:+re}start"', units) +
          eachInit('invoke-rc.d "$name" "${2:+re}start"'),
      ),
    ),
    prerm: withFunctions(on('remove', all('invoke_units stop', units) + eachInit('invoke-rc.d "$name" stop'))),
    postrm: withFunctions(
      on('remove', reload) +
        on(
          'purge',
          all('forget_units', enabled) + inits.map((name) => command('update-rc.d', name, 'remove')).join(''),
        ),
    ),
    depends: sysusers.length > 0 ? ['systemd | systemd-standalone-sysusers | systemd-sysusers'] : [],
  };
}
