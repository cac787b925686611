import fs from 'node:fs';
import { basename, join } from 'node:path';
import { digestOf } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { readKeyring } from '../../keyrings.ts';
import { PACKAGES, type Origin, type PackageManager } from '../../../contracts/manager.ts';
import { buildDate } from './build-date.ts';
import { isUrl } from './extra-source.ts';
import { BOOTSTRAP, INSTALL, VOLATILE } from './scripts.ts';
import { OUTPUT, encodePath, type DnfSetup } from './setup.ts';
import { shellFiles } from './shell-files.ts';

function repositoryUrls({ vendor, extras }: DnfSetup, { repository }: Origin): string[] {
  if (repository === vendor.name) return vendor.locations.map(({ release }) => release);
  if (repository === 'updates') return vendor.locations.flatMap(({ updates }) => updates);
  // A lock file holds no paths, so it calls every file: repository by one name.
  const matches = (url: string): boolean =>
    withoutCredentials(url) === repository || (repository === 'local' && url.startsWith('file:'));
  return extras.map(({ url }) => url).filter(matches);
}

export function dnfManager(setup: DnfSetup): PackageManager {
  const { vendor, extras, keyrings } = setup;
  const extraKeys = extras.flatMap(({ key }) => (key && !isUrl(key) ? [readKeyring(key)] : []));
  return {
    sources: { locations: vendor.locations, extras, keys: [...keyrings, ...extraKeys].map(digestOf) },
    usesTools: true,
    baseRequest: vendor.baseRequest,
    extension: '.rpm',
    volatile: VOLATILE,
    bootstrapInputs: { script: BOOTSTRAP },
    buildDate,
    refresh: async (work, context) => (await import('./refresh.ts')).refresh(work, context, setup),
    solve: async (work, context, index, stack, query) =>
      (await import('./solver.ts')).solve(work, context, setup, index, stack, query),
    authenticate: async (work, context, index, packages) =>
      (await import('./authenticate.ts')).authenticate(work, context, setup, index, packages),
    locate(origin, where) {
      const urls = repositoryUrls(setup, origin);
      const used = urls.filter((url) => withoutCredentials(url) === origin.url);
      const at = (list: string[]): string[] => [...new Set(list)].map((url) => `${url}/${encodePath(origin.path)}`);
      if (where === 'mirror') return at(used.length > 0 ? used : urls);
      // A release keeps its paths when it moves to the archive.
      const superseded =
        origin.repository === 'updates' && vendor.updatesArchive
          ? [`${vendor.updatesArchive}/${encodePath(basename(origin.path))}`]
          : [];
      return [...superseded, ...at(urls)];
    },
    async bootstrap(work, { tools, cpu }, folder, _, epoch) {
      const output = fs.mkdtempSync(join(work.folder, 'bootstrap'));
      const binds = [
        { host: folder, guest: PACKAGES },
        { host: output, guest: OUTPUT, writable: true },
      ];
      const sandbox = { stack: [tools!], cpu, binds, hostEnv: { SOURCE_DATE_EPOCH: String(epoch) } };
      const { runJob } = await import('../../../../layers/sandbox/run-job.ts');
      if ((await runJob(work, { script: BOOTSTRAP, privileged: true }, sandbox)).status === 0)
        return join(output, 'root');
      throw new MplayerError('bootstrap-failed', 'rpm could not make the base', {
        hint: 'Read the log, and run `mplayer doctor`.',
      });
    },
    installJob: ({ remove }) => ({ script: INSTALL, args: remove, privileged: true }),
    shellFiles: (index) => (index ? shellFiles(index, vendor) : {}),
  };
}
