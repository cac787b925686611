import { digestOf } from '../../../../store/digest.ts';
import { PACKAGES, type Origin, type PackageManager } from '../../../contracts/manager.ts';
import { isRepository, preferUsed } from '../../addresses.ts';
import { readKeyring } from '../../keyrings.ts';
import { buildDate } from './build-date.ts';
import { EPEL } from './epel.ts';
import { isUrl } from './extra-source.ts';
import { BOOTSTRAP, INSTALL, UNMET, VOLATILE } from './scripts.ts';
import { addressesOf, encodePath, isOwn, type DnfSetup } from './setup.ts';
import { shellFiles } from './shell-files.ts';
import { SOLVER } from './solver/programs.ts';

function repositoryUrls({ vendor, extras }: DnfSetup, origin: Origin): string[] {
  const { repository } = origin;
  if (repository === vendor.name) return vendor.locations.map(({ release }) => release);
  if (repository === 'updates') return vendor.locations.flatMap(({ updates }) => updates);
  if (isOwn(vendor, repository)) return vendor.locations.map(({ parts }) => parts![repository]!);
  const known = extras.find(({ name }) => name === repository);
  return known ? addressesOf(known) : extras.map(({ url }) => url).filter((url) => isRepository(url, origin));
}

export function dnfManager(setup: DnfSetup): PackageManager {
  const { vendor, extras, keyrings } = setup;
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
    solverInputs: SOLVER,
    buildDate,
    refresh: async (work, context) => (await import('./refresh.ts')).refresh(work, context, setup),
    solve: async (work, context, index, stack, query) =>
      (await import('./solver/index.ts')).solve(work, context, setup, index, stack, query),
    authenticate: async (work, context, index, packages) =>
      (await import('./authenticate.ts')).authenticate(work, context, setup, index, packages),
    async *listFiles(work, context, index) {
      yield (await import('./solver/files.ts')).listFiles(work, context, index, vendor.architecture);
    },
    locate(origin, where) {
      const urls = repositoryUrls(setup, origin);
      const at = (list: string[]): string[] => [...new Set(list)].map((url) => `${url}/${encodePath(origin.path)}`);
      if (where === 'mirror') return at(preferUsed(urls, origin));
      // A release keeps its paths when it moves to the archive.
      return [...(isOwn(vendor, origin.repository) ? vendor.superseded(origin) : []), ...at(urls)];
    },
    isFleeting: (origin) => (isOwn(vendor, origin.repository) ? vendor.isFleeting(origin) : origin.repository === EPEL),
    async bootstrap(work, context, folder, _, epoch) {
      const { bootstrapWith, runTools } = await import('../../manager-jobs.ts');
      const [job, binds] = [{ script: BOOTSTRAP, privileged: true }, [{ host: folder, guest: PACKAGES }]];
      return bootstrapWith(work, context, 'rpm', epoch, (output, sandbox) =>
        runTools(work, context, job, output, { ...sandbox, binds }),
      );
    },
    installJob: ({ remove }) => ({ script: INSTALL, args: remove, privileged: true }),
    unmetJob: (requirements) => ({ script: UNMET, args: requirements }),
    shellFiles: (index) => (index ? shellFiles(index, vendor) : {}),
  };
}
