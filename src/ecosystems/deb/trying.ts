import { script } from '../../contracts/script.ts';
import type { Trying } from '../../contracts/trying.ts';
import { addressesIn, firstText } from '../listing.ts';
import offline from './apt/offline.sh';
import functions from './trying.sh';

export const trying: Trying = {
  // Under a booted system, a trial takes away the file that forbids daemons.
  functions: { script: script(offline, functions, 'forbid_daemons') },
  ending: /\.d?deb$/,
  example: 'package.deb',
  aside: /^DEBIAN(\/|$)/,
  clash: /trying to overwrite .*/,
  spare: /\.(dpkg|ucf)-(dist|old|new|bak|backup)$/,
  dependsLine: (name) => `Depends: ${name}`,
  asksOfEdits: true,
  enablesUnits: true,
  stopsUnits: true,
  // Without /sbin/init, invoke-rc.d neither starts nor stops anything.
  init: ['systemd', 'systemd-sysv', 'dbus'],
  async listRepository(url, { release, architecture }, fetch) {
    const folders = ['', ...[release, 'stable'].map((suite) => `/dists/${suite}/main/binary-${architecture}`)];
    const lists = folders.flatMap((folder) => ['.xz', '.gz', ''].map((ending) => `${url}${folder}/Packages${ending}`));
    const found = await firstText(lists, fetch);
    return found && addressesIn(found.text, /^Filename: (\S+)/gm, url);
  },
};
