import fs from 'node:fs';
import type { Work } from '../../../../layers/work/work.ts';
import { digestOf, type Digest } from '../../../../store/digest.ts';
import { ifPresent, readStart } from '../../../../store/files.ts';
import { extraRepositories, type Config } from '../../../config/config.ts';
import { NO_EMULATION } from '../../../contracts/cross.ts';
import { PACKAGES, type ManagerContext, type Origin, type PackageManager } from '../../../contracts/manager.ts';
import { findProgram } from '../../../../store/tool.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { rootTriplet, type Triplet } from '../../../triplet.ts';
import { isRepository, preferUsed } from '../../addresses.ts';
import { binaryKeyring, readKeyring } from '../../keyrings.ts';
import { parseExtraSource } from './extra-source.ts';
import { BOOTSTRAP, INSTALL, UNMET, VOLATILE, solveScript } from './scripts.ts';
import { sourcesLine, suitesOf, type AptSetup } from './setup.ts';
import { mirrorsOf, type Vendor } from './vendor.ts';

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
  async function withApt(work: Work, context: ManagerContext): Promise<ManagerContext> {
    if (!usesTools || context.tools) return context;
    return { ...context, tools: await (await import('./seed.ts')).seedRoot(work, context, setup) };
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
    solverInputs: { script: solveScript(setup), apt: usesTools ? undefined : hostApt() },
    buildDate,
    refresh: async (work, context, backports) =>
      (await import('./refresh.ts')).refresh(work, await withApt(work, context), { ...setup, backports }),
    solve: async (work, context, index, stack, query) =>
      (await import('./solve.ts')).solve(work, await withApt(work, context), setup, index, stack, query),
    findSource: async (work, context, index, wanted) =>
      (await import('./published.ts')).findSource(work, context, setup, index, wanted),
    locate,
    async *listFiles(work, context, index) {
      const { contentsOf } = await import('./contents.ts');
      const suites = suitesOf(index).filter(({ architecture }) => !architecture || architecture === given.architecture);
      yield* contentsOf(work, context, suites, given.architecture, (origin) => locate(origin, 'mirror'));
    },
    async bootstrap(work, context, folder, packages, epoch) {
      const [{ bootstrapWith }, { runApt }] = [await import('../../manager-jobs.ts'), await import('./run.ts')];
      const job = {
        script: BOOTSTRAP,
        args: [triplet.architecture, packages.map(({ name }) => name).join(','), ...merged],
        privileged: true,
      };
      const binds = [{ host: folder, guest: PACKAGES, writable: true }];
      return bootstrapWith(work, context, 'mmdebstrap', epoch, async (output, sandbox) =>
        runApt(work, await withApt(work, context), job, output, { ...sandbox, binds }),
      );
    },
    installJob: ({ remove }) => ({
      script: (target ? `dpkg --add-architecture ${given.architecture}\n` : '') + INSTALL,
      args: remove.map((name) => `${name}-`),
      env: { DEBIAN_FRONTEND: 'noninteractive', DEBCONF_NONINTERACTIVE_SEEN: 'true', ...(target && NO_EMULATION) },
      privileged: true,
    }),
    unmetJob: (requirements) => ({ script: UNMET, args: requirements, env: { LC_ALL: 'C' } }),
    shellFiles(index): Record<string, string> {
      if (!index) return {};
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
