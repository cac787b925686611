/** The files of a debian folder that debhelper would install, by what follows the package's name in theirs. */
import { UNIT_KINDS } from '../../../package/units.ts';

/** Lists of paths, for helper-files.sh. */
export const LISTS = ['install', 'dirs', 'links', 'docs', 'examples', 'manpages', 'info'];

/** Where each goes, with % for the name. One that starts with `lib` goes under /usr where /lib is a link. */
export const PLACES = new Map<string, [path: string, mode?: '755']>([
  ...UNIT_KINDS.map((kind): [string, [string]] => [kind, [`lib/systemd/system/%.${kind}`]]),
  ...['hourly', 'daily', 'weekly', 'monthly', 'yearly'].map((when): [string, [string, '755']] => [
    `cron.${when}`,
    [`etc/cron.${when}/%`, '755'],
  ]),
  ...['up', 'down', 'pre-up', 'post-down'].map((when): [string, [string, '755']] => [
    `if-${when}`,
    [`etc/network/if-${when}.d/%`, '755'],
  ]),
  ['tmpfiles', ['usr/lib/tmpfiles.d/%.conf']],
  ['tmpfile', ['usr/lib/tmpfiles.d/%.conf']],
  ['sysusers', ['usr/lib/sysusers.d/%.conf']],
  ['init', ['etc/init.d/%', '755']],
  ['default', ['etc/default/%']],
  ['cron.d', ['etc/cron.d/%']],
  ['logrotate', ['etc/logrotate.d/%']],
  ['pam', ['etc/pam.d/%']],
  ['modprobe', ['etc/modprobe.d/%.conf']],
  ['udev', ['lib/udev/rules.d/60-%.rules']],
  ['mime', ['usr/lib/mime/packages/%']],
  ['sharedmimeinfo', ['usr/share/mime/packages/%.xml']],
  ['lintian-overrides', ['usr/share/lintian/overrides/%']],
  ['copyright', ['usr/share/doc/%/copyright']],
  ['README.Debian', ['usr/share/doc/%/README.Debian']],
  ['changelog', ['usr/share/doc/%/changelog.Debian.gz']],
  ['NEWS', ['usr/share/doc/%/NEWS.Debian.gz']],
]);
