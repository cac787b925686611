/** The scripts that install RPMs, and what is taken out afterwards so that two runs give the same bytes. */
import { script } from '../../../contracts/script.ts';
import fixedSeeds from '../../fixed-seeds.sh';
import movable from '../../movable.sh';
import bootstrapScript from './bootstrap.sh';
import installScript from './install.sh';
import settle from './settle.sh';
import unmetScript from './unmet.sh';
import upgrade from './upgrade.sh';

export const VOLATILE = [
  'var/log/.*\\.log',
  'var/log/(lastlog|tallylog|journal)',
  'var/cache/(ldconfig/aux-cache|(dnf|libdnf5|fontconfig|man|swcatalog|app-info)/.+)',
  'usr/share/(.+/)?fonts/(.+/)?\\.uuid',
  'var/lib/texmf/.*\\.log',
  'usr/lib/fontconfig/cache/.+',
  'var/lib/(dbus/machine-id|systemd/random-seed|systemd/catalog/database|authselect/backups/.+)',
  // Locks and shared memory of SQLite and of Berkeley DB.
  '(usr/lib/sysimage|var/lib)/rpm/(rpmdb\\.sqlite-(wal|shm)|__db\\.\\d+|\\.(rpm|dbenv|keyring)\\.lock)',
  // The backups that shadow's tools keep.
  'etc/(passwd|group|shadow|gshadow|subuid|subgid)-',
];

export const BOOTSTRAP = script(settle, fixedSeeds, upgrade, bootstrapScript);

export const INSTALL = script(settle, fixedSeeds, upgrade, movable, installScript);

export const UNMET = script(unmetScript);
