/** The scripts that choose and install Arch packages, and what is taken out afterwards so that two runs give the same bytes. */
import { script } from '../../../contracts/script.ts';
import fixedSeeds from '../../fixed-seeds.sh';
import bootstrapScript from './bootstrap.sh';
import installIntoScript from './install-into.sh';
import { EXTENSION } from './setup.ts';
import solveScript from './solve.sh';

export const VOLATILE = [
  // It holds a fresh private key.
  'etc/pacman\\.d/gnupg',
  'var/lib/pacman/(sync/.+|db\\.lck)',
  'var/log/(.*\\.log|faillog|lastlog|journal/.+)',
  'var/cache/(pacman/pkg/.+|ldconfig/aux-cache|fontconfig/.+|man/.+)',
  'var/lib/(dbus/machine-id|systemd/random-seed|systemd/catalog/database)',
  // The backups that shadow's tools and systemd-sysusers keep.
  'etc/(passwd|group|shadow|gshadow|subuid|subgid)-',
];

const INSTALL_INTO = script({ EXTENSION }, fixedSeeds, installIntoScript);

export const BOOTSTRAP = script(INSTALL_INTO, bootstrapScript);

/** Arguments: the packages to remove. */
export const INSTALL = script(INSTALL_INTO, `install_into '' "$@"`);

/** The name of the package that stands for a request. */
export const REQUEST = 'mplayer-request';

export const SOLVE = script({ REQUEST }, solveScript);

/** pacman prints what is unmet, and then ends with 127. */
export const UNMET = script('pacman --config "$FILES/pacman.conf" --deptest -- "$@" > "$ANSWER" || [ $? = 127 ]');
