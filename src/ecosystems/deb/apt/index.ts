/** The package manager of Debian and its derivatives. */
import fs from 'node:fs';
import { digestOf, type Digest } from '../../../../store/digest.ts';
import { ifPresent, readStart } from '../../../../store/files.ts';
import { findProgram } from '../../../../store/tool.ts';
import { extraRepositories, type Config } from '../../../config/config.ts';
import { NO_EMULATION } from '../../../contracts/cross.ts';
import { PACKAGES, type ManagerWork, type Origin, type PackageManager } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { rootTriplet, type Triplet } from '../../../triplet.ts';
import { binaryKeyring, readKeyring } from '../../keyrings.ts';
import { FIXED_SEEDS, bootstrapWith, filesIn } from '../../manager-jobs.ts';
import movable from '../../movable.sh';
import { isRepository, preferUsed } from '../../repositories.ts';
import bootstrapScript from './bootstrap.sh';
import installScript from './install.sh';
import offline from './offline.sh';
import settle from './settle.sh';
import { aptJob, mirrorsOf, parseExtraSource, sourcesLine, suitesOf, type AptSetup, type Vendor } from './setup.ts';
import { solve, unmetJob } from './solve.ts';

/** What is taken out of a layer, so that two runs give the same bytes. */
const VOLATILE = [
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

const BOOTSTRAP = script(settle, FIXED_SEEDS, bootstrapScript);

const INSTALL = script(settle, FIXED_SEEDS, offline, movable, installScript);

/** A snapshot is taken some hours after a repository is signed, and files stay in the pool for longer than that. */
const SNAPSHOT_LAG_MS = 12 * 3_600_000;

/** The other folders that debootstrap links into /usr. */
const MORE_LIBRARIES: Record<string, string[]> = {
  amd64: ['lib32', 'lib64', 'libx32'],
  i386: ['lib64', 'libx32'],
  mipsel: ['lib32', 'lib64'],
  mips64el: ['lib32', 'lib64', 'libo32'],
  ppc64el: ['lib64'],
  s390x: ['lib32'],
};

/** A .deb is an ar archive, whose first member carries the build's SOURCE_DATE_EPOCH. */
function buildDate(file: string): number {
  return Number(readStart(file, 36).toString('latin1', 24)) || 0;
}

/** Stands for the version of the host's apt: the sums of its files are far quicker to read than dpkg's status. */
function hostApt(): Digest {
  return digestOf(
    ifPresent(() => fs.readFileSync('/var/lib/dpkg/info/apt.md5sums')) ?? fs.readFileSync(findProgram('apt-get')!),
  );
}

function repositoryUrls({ vendor, extras }: AptSetup, origin: Origin, where: 'mirror' | 'snapshot'): string[] {
  const { repository, date } = origin;
  const own = ['main', 'security'].includes(repository);
  if (where === 'snapshot') {
    const stamp = date && new Date(Date.parse(date) + SNAPSHOT_LAG_MS).toISOString().replace(/[-:]|\.\d+/g, '');
    const url = own && stamp && vendor.snapshot(repository, stamp);
    return url ? [url] : [];
  }
  if (repository === 'main') return mirrorsOf(vendor);
  if (own)
    return mirrorsOf(vendor).flatMap(
      (mirror) => vendor.companions(mirror).find((suite) => suite.repository === repository)?.urls ?? [],
    );
  return extras.flatMap(({ url }) => (url && isRepository(url, origin) ? [url] : []));
}

export function aptManager(given: Triplet, config: Config, vendorOf: (architecture: string) => Vendor): PackageManager {
  const triplet = rootTriplet(given);
  const vendor = vendorOf(triplet.architecture);
  const extras = extraRepositories(config, triplet).map((line) =>
    parseExtraSource(line, triplet.release, config.mirrors.ppa?.[0]),
  );
  const keyrings = (config.keyrings[triplet.type] ?? []).map(readKeyring);
  const own: AptSetup = { triplet, vendor, extras, keyrings, allowExpired: config.allowExpiredIndex };
  const target = given.builtOn ? { ...own, triplet: given, vendor: vendorOf(given.architecture) } : undefined;
  const setup = { ...own, target };
  const mmdebstrap = findProgram('apt-get') && findProgram('mmdebstrap');
  const usesTools = !vendor.keysOnHost || !mmdebstrap;
  const extraKeys = extras.flatMap(({ keyring }) => (keyring ? [readKeyring(keyring)] : []));

  const merged = vendor.mergesUsr ? ['bin', 'sbin', 'lib', ...(MORE_LIBRARIES[triplet.architecture] ?? [])] : [];

  /** Only the tools root itself comes here without one. */
  async function withApt(work: ManagerWork): Promise<ManagerWork> {
    if (!usesTools || work.tools) return work;
    return { ...work, tools: await (await import('./seed.ts')).seedRoot(work, setup) };
  }

  function locate(origin: Origin, where: 'mirror' | 'snapshot'): string[] {
    const isTargets = target && new RegExp(`[-_]${given.architecture}\\.(deb|gz)$`).test(origin.path);
    const urls = repositoryUrls(isTargets ? target : setup, origin, where);
    return preferUsed(urls, origin).map((url) => `${url}/${encodeURI(origin.path).replaceAll('+', '%2b')}`);
  }

  return {
    sources: {
      mirrors: [...vendor.mirrors, ...(target?.vendor.mirrors ?? [])],
      extras: extras.map(({ where, ...source }) => source),
      keys: [...keyrings, ...extraKeys].map(digestOf),
    },
    usesTools,
    baseRequest: ['?essential', 'apt'],
    extension: '.deb',
    volatile: VOLATILE,
    database: ['var/lib/dpkg'],
    bootstrapInputs: {
      script: BOOTSTRAP,
      merged,
      mmdebstrap: usesTools || !mmdebstrap ? undefined : digestOf(fs.readFileSync(mmdebstrap)),
    },
    solverInputs: { job: aptJob(setup, 'solve'), apt: usesTools ? undefined : hostApt() },
    refresh: async (work, backports) =>
      (await import('./refresh.ts')).refresh(await withApt(work), { ...setup, backports }),
    solve: async (work, query) => solve(await withApt(work), setup, query),
    findSource: async (work, ...question) => (await import('./lists.ts')).findSource(work, setup, ...question),
    locate,
    async *listFiles(work, index) {
      const { contentsOf } = await import('./lists.ts');
      const suites = suitesOf(index).filter(({ architecture }) => !architecture || architecture === given.architecture);
      yield* contentsOf(work, suites, given.architecture, (origin) => locate(origin, 'mirror'));
    },
    versionsOf: async (index, name) => (await import('./lists.ts')).versionsIn(index.path, name),
    kinOf: async (index, name) => (await import('./lists.ts')).kinIn(index.path, name),
    buildDates: async (_, folder) => filesIn(folder).map(buildDate),
    async bootstrap(outer, folder, epoch, packages) {
      const work = await withApt(outer);
      const args = [triplet.architecture, packages.map(({ name }) => name).join(','), ...merged];
      const binds = [{ host: folder, guest: PACKAGES, writable: true }];
      const job = { script: BOOTSTRAP, args, privileged: true };
      return bootstrapWith(work, 'mmdebstrap', job, epoch, { binds, onHost: !work.tools });
    },
    installJob: ({ remove }) => ({
      script: (target ? `dpkg --add-architecture ${given.architecture}\n` : '') + INSTALL,
      args: remove.map((name) => `${name}-`),
      env: { DEBIAN_FRONTEND: 'noninteractive', DEBCONF_NONINTERACTIVE_SEEN: 'true', ...(target && NO_EMULATION) },
      privileged: true,
    }),
    unmetJob,
    shellFiles(index): Record<string, string> {
      const suites = suitesOf(index);
      const keys = [...keyrings, ...extraKeys].map((bytes, number) => [
        `etc/apt/trusted.gpg.d/mplayer${number}.gpg`,
        binaryKeyring(bytes),
      ]);
      const isTrusted = (url: string): boolean =>
        extras.some((extra) => extra.unsigned && extra.url && withoutCredentials(extra.url) === url);
      const lines = suites.map((one) => sourcesLine(one, isTrusted(one.url) ? ['trusted=yes'] : []));
      return { 'etc/apt/sources.list': lines.join(''), ...Object.fromEntries(keys) };
    },
  };
}
