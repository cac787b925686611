import fs from 'node:fs';
import { join } from 'node:path';
import type { Work } from '../../../../layers/work/work.ts';
import { digestOf } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import { withFile } from '../../../../store/files.ts';
import { extraRepositories, type Config } from '../../../config/config.ts';
import { findProgram } from '../../../host.ts';
import { withoutCredentials } from '../../../net/url.ts';
import type { Triplet } from '../../../triplet.ts';
import { binaryKeyring, readKeyring } from '../../keyrings.ts';
import { PACKAGES, type ManagerContext, type Origin, type PackageManager } from '../../../contracts/manager.ts';
import { parseExtraSource } from './extra-source.ts';
import { BOOTSTRAP, INSTALL, VOLATILE } from './scripts.ts';
import { OUTPUT, runApt, type AptSetup, type IndexedSuite } from './setup.ts';
import type { Vendor } from './vendor.ts';

/** A snapshot is taken some hours after a repository is signed, and files stay in the pool for longer than that. */
const SNAPSHOT_LAG_MS = 12 * 3_600_000;

/** A .deb is an ar archive, whose first member carries the build's SOURCE_DATE_EPOCH. */
function buildDate(file: string): number {
  const header = Buffer.alloc(36);
  withFile(file, 'r', (fd) => fs.readSync(fd, header));
  return Number(header.toString('latin1', 24)) || 0;
}

function repositoryUrls(
  { vendor, extras }: AptSetup,
  { repository, date }: Origin,
  where: 'mirror' | 'snapshot',
): string[] {
  const own = ['main', 'security'].includes(repository);
  if (where === 'snapshot') {
    const stamp = date && new Date(Date.parse(date) + SNAPSHOT_LAG_MS).toISOString().replace(/[-:]|\.\d+/g, '');
    const url = own && stamp && vendor.snapshot(repository, stamp);
    return url ? [url] : [];
  }
  if (repository === 'main') return vendor.mirrors;
  if (own)
    return vendor.mirrors.flatMap(
      (mirror) => vendor.companions(mirror).find((suite) => suite.repository === repository)?.urls ?? [],
    );
  // A lock file holds no local path, so there a folder's repository is named `local`.
  const named = (url: string): boolean =>
    repository === 'local' ? url.startsWith('file:') : withoutCredentials(url) === repository;
  return extras.flatMap(({ url }) => (url && named(url) ? [url] : []));
}

export function aptManager(triplet: Triplet, config: Config, vendor: Vendor): PackageManager {
  const extras = extraRepositories(config, triplet).map((line) =>
    parseExtraSource(line, triplet.release, config.mirrors.ppa?.[0]),
  );
  const keyrings = (config.keyrings[triplet.type] ?? []).map(readKeyring);
  const setup: AptSetup = { triplet, vendor, extras, keyrings, allowExpired: config.allowExpiredIndex };
  const mmdebstrap = findProgram('apt-get') && findProgram('mmdebstrap');
  const usesTools = !vendor.keysOnHost || !mmdebstrap;
  const extraKeys = extras.flatMap(({ keyring }) => (keyring ? [readKeyring(keyring)] : []));

  /** Only the tools root itself comes here without one. */
  async function withApt(work: Work, context: ManagerContext): Promise<ManagerContext> {
    if (!usesTools || context.tools) return context;
    return { ...context, tools: await (await import('./seed.ts')).seedRoot(work, context, setup) };
  }

  return {
    sources: {
      mirrors: vendor.mirrors,
      extras: extras.map(({ where, ...source }) => source),
      keys: [...keyrings, ...extraKeys].map(digestOf),
    },
    usesTools,
    baseRequest: ['?essential', 'apt'],
    extension: '.deb',
    volatile: VOLATILE,
    bootstrapInputs: {
      script: BOOTSTRAP,
      mmdebstrap: usesTools || !mmdebstrap ? undefined : digestOf(fs.readFileSync(mmdebstrap)),
    },
    buildDate,
    refresh: async (work, context) => (await import('./refresh.ts')).refresh(work, await withApt(work, context), setup),
    solve: async (work, context, index, stack, query) =>
      (await import('./solve.ts')).solve(work, await withApt(work, context), setup, index, stack, query),
    locate(origin, where) {
      const urls = repositoryUrls(setup, origin, where);
      // The mirror that had it comes first, and its fallbacks are not asked for what it has dropped.
      const used = urls.filter((url) => withoutCredentials(url) === origin.url);
      return (used.length > 0 ? used : urls).map((url) => `${url}/${encodeURI(origin.path).replaceAll('+', '%2b')}`);
    },
    async bootstrap(work, context, folder, packages, epoch) {
      const output = fs.mkdtempSync(join(work.folder, 'bootstrap'));
      const job = {
        script: BOOTSTRAP,
        args: [triplet.architecture, packages.map(({ name }) => name).join(',')],
        privileged: true,
      };
      const binds = [
        { host: folder, guest: PACKAGES, writable: true },
        { host: output, guest: OUTPUT, writable: true },
      ];
      const sandbox = { binds, cpu: context.cpu, hostEnv: { SOURCE_DATE_EPOCH: String(epoch) } };
      if (await runApt(work, await withApt(work, context), job, sandbox)) return join(output, 'root');
      throw new MplayerError('bootstrap-failed', 'mmdebstrap could not make the base', {
        hint: 'Read the log, and run `mplayer doctor`.',
      });
    },
    installJob: ({ remove }) => ({
      script: INSTALL,
      args: remove.map((name) => `${name}-`),
      env: { DEBIAN_FRONTEND: 'noninteractive', DEBCONF_NONINTERACTIVE_SEEN: 'true' },
      privileged: true,
    }),
    shellFiles(index): Record<string, string> {
      if (!index) return {};
      const suites = JSON.parse(fs.readFileSync(join(index.path, 'sources.json'), 'utf8')) as IndexedSuite[];
      const keys = [...keyrings, ...extraKeys].map((bytes, number) => [
        `etc/apt/trusted.gpg.d/mplayer${number}.gpg`,
        binaryKeyring(bytes),
      ]);
      const trust = (url: string): string =>
        extras.some((extra) => extra.unsigned && extra.url && withoutCredentials(extra.url) === url)
          ? '[trusted=yes] '
          : '';
      const lines = suites.map(
        ({ url, suite, components }) => `deb ${trust(url)}${[url, suite, ...components].join(' ')}\n`,
      );
      return { 'etc/apt/sources.list': lines.join(''), ...Object.fromEntries(keys) };
    },
  };
}
