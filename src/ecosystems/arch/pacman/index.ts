import { digestOf } from '../../../../store/digest.ts';
import { extraRepositories, type Config } from '../../../config/config.ts';
import type { Origin, PackageManager } from '../../../contracts/manager.ts';
import type { Triplet } from '../../../triplet.ts';
import { preferUsed } from '../../addresses.ts';
import { parseExtraSource } from './extra-source.ts';
import { keyringParts } from './keyring-parts.ts';
import { BOOTSTRAP, INSTALL, SOLVE, UNMET, VOLATILE } from './scripts.ts';
import { EXTENSION, pacmanConf, type PacmanSetup } from './setup.ts';
import { shellFiles } from './shell-files.ts';
import { fileUrl, repositoryUrl, type Vendor } from './vendor.ts';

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

  return {
    sources: { mirrors: vendor.mirrors, extras, keys },
    usesTools: true,
    baseRequest: ['base'],
    extension: EXTENSION,
    volatile: VOLATILE,
    database: ['var/lib/pacman'],
    bootstrapInputs: bootstrapJob,
    solverInputs: { script: SOLVE },
    refresh: async (work, context) => (await import('./refresh.ts')).refresh(work, context, setup),
    solve: async (work, context, index, stack, query) =>
      (await import('./solve.ts')).solve(work, context, setup, index, stack, query),
    authenticate: async (work, context, index, packages, offline) =>
      (await import('./authenticate.ts')).authenticate(work, context, index, packages, offline, (origin) =>
        locate(setup, origin, 'mirror'),
      ),
    async *listFiles(work, context, index) {
      const { listFiles } = await import('./list-files.ts');
      yield* listFiles(work, context, index, (origin) => locate(setup, origin, 'mirror'));
    },
    locate: (origin, where) => locate(setup, origin, where),
    isFleeting: ({ repository }) =>
      vendor.fleeting && !extras.some(({ name, server }) => server && name === repository),
    newestBuildDate: async (work, context, folder) =>
      (await import('./install.ts')).newestBuildDate(work, context, folder),
    bootstrap: async (work, context, folder, _, epoch) =>
      (await import('./install.ts')).bootstrap(work, context, bootstrapJob, folder, epoch),
    installJob: ({ remove }) => ({ script: INSTALL, args: remove, files, privileged: true }),
    unmetJob: (requirements) => ({ script: UNMET, args: requirements, files }),
    shellFiles: (index) => (index ? shellFiles(vendor.architecture, index) : {}),
  };
}
