/** The scripts that choose and install Debian packages, and what is taken out afterwards so that two runs give the same bytes. */
import { script } from '../../../contracts/script.ts';
import fixedSeeds from '../../fixed-seeds.sh';
import movable from '../../movable.sh';
import bootstrapScript from './bootstrap.sh';
import { aptPrelude } from './cross.ts';
import installScript from './install.sh';
import offline from './offline.sh';
import refusal from './refusal.sh';
import replaced from './replaced.sh';
import settleKeystore from './settle-keystore.sh';
import settle from './settle.sh';
import type { AptSetup } from './setup.ts';
import solve from './solve.sh';
import unmetScript from './unmet.sh';

export const VOLATILE = [
  'var/log/.*\\.(log|xz)',
  'var/log/(faillog|lastlog|journal)',
  'var/lib/texmf/.*\\.log',
  // Caches that their programs make again, or do without.
  'var/cache/(apt/.*\\.bin|apt/archives/[^/]*\\.deb|ldconfig/aux-cache|(fontconfig|man|swcatalog|app-info)/.+)',
  '(usr/(local/)?share|var/lib)/(.+/)?fonts/(.+/)?\\.uuid',
  'usr/lib/jvm/[^/]+/(jre/)?lib/([^/]+/)?(server|client)/classes[^/]*\\.jsa',
  'var/lib/apt/(lists/[^/]*(Packages|Release)[^/]*|extended_states)',
  'var/lib/systemd/(random-seed|catalog/database)',
  // Backups.
  'var/(lib/dpkg|cache/debconf)/[^/]*-old',
  'etc/(passwd|group|shadow|gshadow|subuid|subgid)-',
  'etc/xml/.*\\.old',
  'usr/share/info/dir\\.old',
  // What makes one machine a server: private keys, which belong in no layer, and empty databases with random ids.
  'etc/ssh/ssh_host_[^/]+_key(\\.pub)?',
  'etc/ssl/(private/ssl-cert-snakeoil\\.key|certs/ssl-cert-snakeoil\\.pem)',
  '(etc|var/lib)/postgresql/[\\d.]+/main',
  'var/lib/(mysql|mariadb)/.+',
  'usr/sbin/policy-rc\\.d',
];

export const BOOTSTRAP = script(settle, fixedSeeds, bootstrapScript);

export const INSTALL = script(settle, fixedSeeds, offline, movable, replaced, installScript, settleKeystore);

export const solveScript = (setup: AptSetup): string => script(aptPrelude(setup), refusal, solve);

export const UNMET = script(refusal, unmetScript);
