/** The package manager of Arch and its ports. */
import fs from 'node:fs';
import { join } from 'node:path';
import { digestOf } from '../../../../store/digest.ts';
import { stat } from '../../../../store/files.ts';
import { extraRepositories, type Config } from '../../../config/config.ts';
import type { Origin, PackageManager } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import type { Triplet } from '../../../triplet.ts';
import { FIXED_SEEDS, bootstrapWith } from '../../manager-jobs.ts';
import { preferUsed } from '../../repositories.ts';
import install from './install.sh';
import {
  EXTENSION,
  fileUrl,
  keyringParts,
  pacmanConf,
  parseExtraSource,
  repositoriesIn,
  repositoryUrl,
  type PacmanSetup,
  type Vendor,
} from './setup.ts';
import { SOLVE, buildDates, solve } from './solve.ts';

/** What is taken out of a layer, so that two runs give the same bytes. */
const VOLATILE = [
  // It holds a fresh private key.
  'etc/pacman\\.d/gnupg',
  'var/lib/pacman/(sync/.+|db\\.lck)',
  'var/log/(.*\\.log|faillog|lastlog|journal/.+)',
  'var/cache/(pacman/pkg/.+|ldconfig/aux-cache|fontconfig/.+|man/.+)',
  'var/lib/(dbus/machine-id|systemd/random-seed|systemd/catalog/database)',
  // The backups that shadow's tools and systemd-sysusers keep.
  'etc/(passwd|group|shadow|gshadow|subuid|subgid)-',
];

const BOOTSTRAP = script({ EXTENSION }, FIXED_SEEDS, install, 'bootstrap');

/** Arguments: the packages to remove. */
const INSTALL = script({ EXTENSION }, FIXED_SEEDS, install, `install_into '' "$@"`);

/** pacman prints what is unmet, and then ends with 127. */
const UNMET = script('pacman --config "$FILES/pacman.conf" --deptest -- "$@" > "$ANSWER" || [ $? = 127 ]');

/**
 * Lets pacman install from a shell. Its keyring holds exactly the keys that count, so TrustAll trusts no other, and no
 * private key is needed. CheckSpace, DownloadUser and pacman's sandbox do not work in a container.
 */
function shellFiles(architecture: string, index: { path: string }): Record<string, string | Buffer> {
  const files: Record<string, string | Buffer> = {};
  const keys = new Map<string, Buffer>();
  let conf = `[options]\nArchitecture = ${architecture}\nDisableSandbox\nLocalFileSigLevel = Optional TrustAll\n`;
  for (const { name, url } of repositoriesIn(index)) {
    const keyring = join(index.path, `keys/${name}.gpg`);
    const bytes = stat(keyring) && fs.readFileSync(keyring);
    if (bytes) keys.set(bytes.toString('base64'), bytes);
    conf += `\n[${name}]\nServer = ${url}\nSigLevel = ${bytes ? 'Required DatabaseOptional TrustAll' : 'Never'}\n`;
    files[`var/lib/pacman/sync/${name}.db`] = fs.readFileSync(join(index.path, `sync/${name}.db`));
  }
  return {
    ...files,
    'etc/pacman.conf': conf,
    'etc/pacman.d/gnupg/pubring.gpg': Buffer.concat([...keys.values()]),
    'etc/pacman.d/gnupg/trustdb.gpg': '',
    'etc/pacman.d/gnupg/gpg.conf': 'no-permission-warning\n',
  };
}

function locate({ vendor, extras }: PacmanSetup, origin: Origin, where: 'mirror' | 'snapshot'): string[] {
  const { repository, path } = origin;
  const server = extras.find(({ name }) => name === repository)?.server;
  if (where === 'snapshot') {
    const url = !server && vendor.snapshot(path.replace(/(-[^-]+){3}$/, ''), path);
    return url ? [url] : [];
  }
  const servers = server ? [server] : vendor.mirrors.map((mirror) => mirror.server);
  const urls = servers.map((candidate) => repositoryUrl(vendor, candidate, repository));
  return preferUsed(urls, origin).map((url) => fileUrl(url, path));
}

export function pacmanManager(triplet: Triplet, config: Config, vendor: Vendor): PackageManager {
  const extras = extraRepositories(config, triplet).map(parseExtraSource);
  const keyrings = config.keyrings[triplet.type] ?? [];
  const setup: PacmanSetup = { triplet, vendor, extras, keyrings };
  const keys = [...keyrings, ...extras.flatMap(({ keyring }) => keyring ?? [])].map((file) =>
    Object.values(keyringParts(file)).map(digestOf),
  );
  const files = { 'pacman.conf': pacmanConf(vendor.architecture) };
  const bootstrapJob = { script: BOOTSTRAP, files, privileged: true };
  const onMirror = (origin: Origin): string[] => locate(setup, origin, 'mirror');

  return {
    sources: { mirrors: vendor.mirrors, extras, keys },
    usesTools: true,
    baseRequest: ['base'],
    extension: EXTENSION,
    volatile: VOLATILE,
    database: ['var/lib/pacman'],
    bootstrapInputs: bootstrapJob,
    solverInputs: { script: SOLVE },
    refresh: async (work) => (await import('./refresh.ts')).refresh(work, setup),
    solve: (work, query) => solve(work, setup, query),
    authenticate: async (work, ...staged) => (await import('./keys.ts')).authenticate(work, ...staged, onMirror),
    async *listFiles(work, index) {
      yield* (await import('./refresh.ts')).listFiles(work, index, onMirror);
    },
    locate: (origin, where) => locate(setup, origin, where),
    isFleeting: ({ repository }) =>
      vendor.fleeting && !extras.some(({ name, server }) => server && name === repository),
    buildDates,
    bootstrap: (work, packages, epoch) => bootstrapWith(work, 'pacman', bootstrapJob, epoch, { packages }),
    installJob: ({ remove }) => ({ script: INSTALL, args: remove, files, privileged: true }),
    unmetJob: (requirements) => ({ script: UNMET, args: requirements, files }),
    shellFiles: (index) => shellFiles(vendor.architecture, index),
  };
}
