/** The package manager of Fedora and of Enterprise Linux. */
import fs from 'node:fs';
import { join } from 'node:path';
import { digestOf } from '../../../../store/digest.ts';
import type { Layer } from '../../../../store/store.ts';
import type { Config } from '../../../config/config.ts';
import type { Origin, PackageManager } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import type { Triplet } from '../../../triplet.ts';
import { readKeyring } from '../../keyrings.ts';
import { FIXED_SEEDS, bootstrapWith, filesIn } from '../../manager-jobs.ts';
import movable from '../../movable.sh';
import { isRepository, preferUsed } from '../../repositories.ts';
import { EPEL, isUrl } from './extra-source.ts';
import install from './install.sh';
import {
  addressesOf,
  encodePath,
  isOwn,
  repositoriesOf,
  type DnfSetup,
  type ExtraSource,
  type Vendor,
} from './setup.ts';
import { listFiles, solve, solverJob, unmetJob } from './solver.ts';

/** What is taken out of a layer, so that two runs give the same bytes. */
const VOLATILE = [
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

const BOOTSTRAP = script(FIXED_SEEDS, install, 'bootstrap');

const INSTALL = script(FIXED_SEEDS, movable, install, 'install_more "$@"');

/** Points the root's dnf at the index's repositories. The release's own replace the files that its packages brought. */
function shellFiles(index: Layer, vendor: Vendor): Record<string, string | Buffer> {
  const files: Record<string, string | Buffer> = {};
  for (const [number, { repository, url, keys }] of repositoriesOf(index).entries()) {
    const other = `mplayer${number}`;
    const { file, id } = isOwn(vendor, repository) ? vendor.definition(repository) : { file: other, id: other };
    const paths = keys.map((key) => {
      const path = `etc/pki/rpm-gpg/mplayer-${id}-${key}`;
      files[path] = fs.readFileSync(join(index.path, String(number), key));
      return `file:///${path}`;
    });
    const lines = [
      `[${id}]`,
      `name=${repository}`,
      `baseurl=${url}`,
      `gpgcheck=${Number(keys.length > 0)}`,
      `gpgkey=${paths.join(' ')}`,
    ];
    const path = `etc/yum.repos.d/${file}.repo`;
    files[path] = `${String(files[path] ?? '')}${lines.join('\n')}\n`;
  }
  return files;
}

function repositoryUrls({ vendor, extras }: DnfSetup, origin: Origin): string[] {
  const { repository } = origin;
  if (repository === vendor.name) return vendor.locations.map(({ release }) => release);
  if (repository === 'updates') return vendor.locations.flatMap(({ updates }) => updates);
  if (isOwn(vendor, repository)) return vendor.locations.map(({ parts }) => parts![repository]!);
  const known = extras.find(({ name }) => name === repository);
  return known ? addressesOf(known) : extras.map(({ url }) => url).filter((url) => isRepository(url, origin));
}

export function dnfManager(triplet: Triplet, config: Config, vendor: Vendor, extras: ExtraSource[]): PackageManager {
  const keyrings = (config.keyrings[triplet.type] ?? []).map(readKeyring);
  const setup = { triplet, vendor, extras, keyrings };
  const extraKeys = extras
    .flatMap(({ key, knownKeys }) => (Array.isArray(knownKeys) ? knownKeys : key && !isUrl(key) ? [key] : []))
    .map(readKeyring);
  return {
    sources: { locations: vendor.locations, extras, keys: [...keyrings, ...extraKeys].map(digestOf) },
    usesTools: true,
    baseRequest: vendor.baseRequest,
    toolchainExtras: vendor.toolchainExtras,
    extension: '.rpm',
    volatile: VOLATILE,
    database: ['var/lib/rpm', 'usr/lib/sysimage'],
    bootstrapInputs: { script: BOOTSTRAP },
    solverInputs: solverJob('solve'),
    refresh: async (work) => (await import('./refresh.ts')).refresh(work, setup),
    solve: (work, query) => solve(work, setup, query),
    authenticate: async (work, ...staged) => (await import('./keys.ts')).authenticate(work, setup, ...staged),
    listFiles: (work, index) => listFiles(work, setup, index),
    locate(origin, where) {
      const urls = repositoryUrls(setup, origin);
      const at = (list: string[]): string[] => [...new Set(list)].map((url) => `${url}/${encodePath(origin.path)}`);
      if (where === 'mirror') return at(preferUsed(urls, origin));
      // A release keeps its paths when it moves to the archive.
      return [...(isOwn(vendor, origin.repository) ? vendor.superseded(origin) : []), ...at(urls)];
    },
    isFleeting: (origin) => (isOwn(vendor, origin.repository) ? vendor.isFleeting(origin) : origin.repository === EPEL),
    buildDates: async (_, folder) => filesIn(folder).map((await import('../header.ts')).buildDate),
    bootstrap: (work, packages, epoch) =>
      bootstrapWith(work, 'rpm', { script: BOOTSTRAP, privileged: true }, epoch, { packages }),
    installJob: ({ remove }) => ({ script: INSTALL, args: remove, privileged: true }),
    unmetJob,
    shellFiles: (index) => shellFiles(index, vendor),
  };
}
