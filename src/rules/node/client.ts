/** Node's steps: the packages' archives, then node_modules, installed from them through a registry on loopback. */
import { digestOf } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import type { Client, Item, Means, Provision } from '../../contracts/language.ts';
import { script } from '../../contracts/script.ts';
import { someOf } from '../../text/words.ts';
import { lineWith, staleLock, wrongChecksum } from '../languages/faults.ts';
import fetch from './fetch.guest.cjs';
import install from './install.sh';
import noPrograms from './no-programs.guest.cjs';
import online from './online.sh';
import pack from './pack.guest.cjs';
import prelude from './prelude.sh';
import type { NodeReading } from './read.ts';
import registry from './registry.guest.cjs';
import resolve from './resolve.sh';
import yarn from './yarn.sh';

const PRELUDE_FILES = { 'registry.cjs': registry };
const ONLINE_FILES = { 'no-programs.cjs': noPrograms };

function fetchItems(means: Means, name: string, from: string, items: Item[], files = {}): Promise<void> {
  const job = {
    script: script(online, 'node "$FILES/fetch.cjs" "$FILES/wanted.json" "$OUTPUT"'),
    files: { ...ONLINE_FILES, 'fetch.cjs': fetch },
    // From version 12, npm refuses an address unless it is told.
    env: { npm_config_allow_remote: 'all' },
  };
  return means.fetch({ name, from, folder: 'node/downloads', kind: 'npm', items, job, files });
}

async function provide(means: Means, first: NodeReading): Promise<Provision | undefined> {
  const { own, top, name = first.name } = means.use;
  const { pnpm, plan } = first;
  const builds = !own || means.use.tests || plan.packages.some(({ scripts }) => scripts.length > 0) || first.isPatched;
  const hasProduction = /"(d|optionalD)ependencies":\{"|"workspaces"/.test(Object.values(first.files).join());
  const installs = first.hasDependencies && (builds || hasProduction);
  if (!own && !installs) return undefined;
  const start = script(
    { PNPM_VERSION: (pnpm && (installs || builds) && pnpm.version) || '', OWN: own ? '1' : '', APPLICATION: name },
    prelude,
  );
  const interpreter = means.suffix && `/usr/bin/node${means.suffix}`;
  const provision = {
    prelude: start,
    files: {
      ...PRELUDE_FILES,
      ...(own ? { 'pack.cjs': pack, yarn, 'plan.json': JSON.stringify({ ...plan, interpreter }) } : {}),
    },
    without: own ? plan.packages.map(({ folder }) => `${top}${folder}node_modules`) : [],
  };
  if (pnpm && (installs || builds)) await fetchItems(means, 'pnpm', 'mplayer', [pnpm]);
  if (!installs) return provision;

  let reading = first;
  if (!reading.items) {
    const { lockFile } = reading;
    const job = { script: start + script(online, resolve), args: [lockFile.slice(top.length)], files: ONLINE_FILES };
    const files = await means.resolve({ name: 'packages', why: `there is no ${lockFile}`, job, files: reading.files });
    reading = await means.lockWith<NodeReading>({ [lockFile]: Object.values(files)[0] ?? '' });
  }
  const { files, lockFile } = reading;
  const items = reading.items!.filter(({ dev }) => builds || !dev);
  const other = items.find(({ foreign }) => foreign);
  if (other)
    throw new MplayerError(
      'bad-input',
      `${lockFile}: ${other.name} comes from ${other.foreign}, which is no registry and no web address`,
      { hint: 'Depend on a published version, on the address of an archive, or on a folder of the project.' },
    );
  const unsummed = items.filter(({ sum }) => !sum).map((one) => `${one.name} ${one.version}`);
  if (unsummed.length > 0)
    means.warn(`${lockFile} has no checksum for ${someOf(unsummed)}, so what arrives is not checked`);
  // Without a sum, only its origin tells a package from another project's of the same name.
  const origin = ({ url }: Item): string => digestOf(url ?? files[`${top}.npmrc`] ?? '');
  const told = items.map((one) => (one.sum ? one : { ...one, origin: origin(one) }));
  await fetchItems(means, 'packages', lockFile, told, files);
  // A build that calls npm installs for itself.
  if (!own) return provision;

  const job = {
    script: start + script({ BUILDS: builds ? '1' : '', PATCHED: reading.isPatched ? '1' : '' }, install),
    files: PRELUDE_FILES,
  };
  await means.compile({ name: 'installed', what: 'node_modules', job, files, keeps: ['project'] });
  return provision;
}

export const client: Client<NodeReading> = {
  provide,
  faultIn(log, lockFile) {
    const isStale =
      /can only install packages when|ERR_PNPM_(OUTDATED_LOCKFILE|LOCKFILE_CONFIG_MISMATCH|LOCKFILE_MISSING_DEP)|is not in the lock file/.test(
        log,
      );
    const said = [/ (Missing|Invalid): /, /is not in the lock file/, /ERR_PNPM_\w*LOCKFILE|can only install/]
      .map((sign) => lineWith(log, sign))
      .find(Boolean);
    return (
      wrongChecksum(
        lockFile,
        lineWith(log, /mplayer: .* has the checksum|integrity checksum failed|ERR_PNPM_TARBALL_INTEGRITY/),
      ) ??
      staleLock(
        lockFile,
        lockFile.endsWith('.yaml') ? 'pnpm install' : 'npm install',
        isStale ? said?.replace(/^404 |.*?- (?=\S+ is not in)/, '') : undefined,
      )
    );
  },
  misled: /is not in the lock file|EAI_AGAIN|ENOTFOUND|ENOTCACHED|pnpm: (command )?not found|pnpm: No such file/,
};
