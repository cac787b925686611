/** Node's steps: the packages' archives, then node_modules, installed from them through a registry on loopback. */
import { digestOf, hexOf } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import type { Client, Item, Means, Provision, Texts } from '../../contracts/language.ts';
import { script } from '../../contracts/script.ts';
import { someOf } from '../../text/words.ts';
import { checkoutsFor } from '../languages/checkouts.ts';
import { lineWith, staleLock, wrongChecksum } from '../languages/faults.ts';
import fetch from './fetch.guest.cjs';
import install from './install.sh';
import local from './local.guest.cjs';
import type { Locked } from './locks/items.ts';
import noPrograms from './no-programs.guest.cjs';
import online from './online.sh';
import pack from './pack.guest.cjs';
import prelude from './prelude.sh';
import type { NodeReading } from './read.ts';
import registry from './registry.guest.cjs';
import resolve from './resolve.sh';
import yarn from './yarn.sh';

const PRELUDE_FILES = { 'registry.cjs': registry, 'local.cjs': local };
const ONLINE_FILES = { 'no-programs.cjs': noPrograms };

function fetchItems(means: Means, name: string, from: string, items: Locked[], files = {}): Promise<void> {
  const { script: checkouts, needs } = checkoutsFor(items);
  const job = {
    script: checkouts + script(online, 'node "$FILES/fetch.cjs" "$FILES/wanted.json" "$OUTPUT"'),
    files: { ...ONLINE_FILES, 'fetch.cjs': fetch },
    // From version 12, npm refuses an address unless it is told.
    env: { npm_config_allow_remote: 'all' },
  };
  return means.fetch({ name, from, folder: 'node/downloads', kind: 'npm', items, job, files, needs });
}

async function fetchPackages(means: Means, { files, lockFile }: NodeReading, items: Locked[]): Promise<void> {
  const other = items.find(({ foreign }) => foreign);
  if (other)
    throw new MplayerError(
      'bad-input',
      `${lockFile}: ${other.name} comes from ${other.foreign}, which is no registry, no web address and no whole repository`,
      {
        hint: 'Depend on a published version, on the address of an archive, on a commit, or on a folder of the project.',
      },
    );
  const unsummed = items
    .filter(({ sum, clientsSum }) => !sum && !clientsSum)
    .map((one) => `${one.name} ${one.version}`);
  if (unsummed.length > 0)
    means.warn(`${lockFile} has no checksum for ${someOf(unsummed)}, so what arrives is not checked`);
  // Without a sum, only its origin tells a package from another project's of the same name.
  const origin = ({ url, clientsSum = '' }: Locked): string =>
    digestOf((url ?? files[`${means.use.top}.npmrc`] ?? '') + clientsSum);
  const told = items.map((one) => (one.sum ? one : { ...one, origin: origin(one) }));
  await fetchItems(means, 'packages', lockFile, told, files);
}

/**
 * What local.guest.cjs is to write, if anything. The project's own build installs nothing, and its package.json goes into
 * the package, so only Yarn needs something there. An install has none of the code of Yarn's plugins.
 */
function localFor(reading: NodeReading, top: string, purpose: 'install' | 'own build' | 'caller'): string | undefined {
  const { files, lockFile, folders, specs, settings } = reading;
  const used = purpose === 'install' ? { ...settings, plugins: undefined } : settings;
  const written = settings ? { '.yarnrc.local.yml': JSON.stringify(used) } : {};
  if (purpose === 'own build') return settings && JSON.stringify({ files: written, folders: [] });
  return (
    specs && JSON.stringify({ files: { ...written, [lockFile.slice(top.length)]: files[lockFile] }, folders, specs })
  );
}

/** The start of a job, and the files that it reads. A build may have several projects, so one of those has its own name. */
function startOf(means: Means, reading: NodeReading, tool?: Item, changes?: string): { script: string; files: Texts } {
  const { name = reading.name } = means.use;
  const file = changes ? `local-${hexOf(digestOf(changes)).slice(0, 16)}.json` : '';
  const constants = {
    MANAGER: reading.manager,
    TOOL: tool?.path ?? '',
    LOCAL: file,

    APPLICATION: name,
  };
  return { script: script(constants, prelude), files: { ...PRELUDE_FILES, ...(changes && { [file]: changes }) } };
}

async function resolved(means: Means, reading: NodeReading): Promise<NodeReading> {
  const { lockFile, files, tool, usesGit } = reading;
  const job = {
    script: startOf(means, reading, tool).script + script(online, resolve),
    args: [lockFile.slice(means.use.top.length)],
    env: usesGit ? { MPLAYER_USES_GIT: '1', npm_config_allow_git: 'all' } : undefined,
    files: ONLINE_FILES,
  };
  const needs = usesGit ? ['command(git)' as const] : [];
  const answer = await means.resolve({ name: 'packages', why: `there is no ${lockFile}`, job, files, needs });
  return means.lockWith<NodeReading>({ [lockFile]: Object.values(answer)[0] ?? '' });
}

/** What build.sh reads. Yarn's and Bun's scripts may count on their client's own shell and commands. */
function planFor({ use, suffix }: Means, { plan, manager, runtime, name }: NodeReading, hasModules: boolean): string {
  const bundled = runtime && `/usr/lib/${use.name ?? name}/node_modules/node/bin/node`;
  const client = hasModules && manager !== 'pnpm' ? manager.replace('berry', 'yarn') : 'npm';
  return JSON.stringify({ ...plan, client, interpreter: bundled ?? (suffix && `/usr/bin/node${suffix}`) });
}

async function provide(means: Means, first: NodeReading): Promise<Provision | undefined> {
  const { own, top, tests } = means.use;
  const { plan, runtime, folders } = first;
  const builds = !own || tests || plan.packages.some(({ scripts }) => scripts.length > 0) || first.isPatched;
  const hasProduction = /"(d|optionalD)ependencies":\{"|"workspaces"/.test(Object.values(first.files).join());
  const installs = first.hasDependencies && (builds || hasProduction);
  if (!own && !installs && !first.tool) return undefined;
  if (runtime) await (await import('./runtime.ts')).bringRuntime(means, runtime);
  const tool = installs || builds ? first.tool : undefined;
  if (tool) await fetchItems(means, first.manager, 'mplayer', [tool]);

  const reading = installs && !first.items ? await resolved(means, first) : first;
  if (installs)
    await fetchPackages(
      means,
      reading,
      reading.items!.filter(({ dev }) => builds || !dev),
    );
  // A build that calls the client installs for itself.
  if (installs && own) {
    const start = startOf(means, reading, tool, localFor(reading, top, 'install'));
    const job = {
      script: start.script + script({ BUILDS: builds ? '1' : '', PATCHED: reading.isPatched ? '1' : '' }, install),
      args: folders.slice(1),
      files: start.files,
    };
    await means.compile({ name: 'installed', what: 'node_modules', job, files: reading.files, keeps: ['project'] });
  }
  const start = startOf(means, reading, tool, localFor(reading, top, own ? 'own build' : 'caller'));
  if (!own) return { prelude: `${start.script}use_downloads\nlocalise\n`, files: start.files };
  return {
    prelude: `${start.script}localise\nuse_yarns_entries\n`,
    files: { ...start.files, 'pack.cjs': pack, yarn, 'plan.json': planFor(means, reading, !!installs) },
    without: plan.packages.map(({ folder }) => `${top}${folder}node_modules`),
    hasRuntime: !!runtime,
  };
}

const STALE =
  /can only install packages when|ERR_PNPM_(OUTDATED_LOCKFILE|LOCKFILE_CONFIG_MISMATCH|LOCKFILE_MISSING_DEP)|is not in the lock file|lockfile needs to be updated|lockfile had changes|present in your lockfile|No candidates found|YN0035.*\n.*\b404\b|Couldn't find (package|any versions)|error: (No version matching|GET \S+ - 404)/;

/** The lines that say most of it come first. */
const WHY_STALE = [
  / (Missing|Invalid): /,
  /is not in the lock file/,
  /ERR_PNPM_\w*LOCKFILE|can only install/,
  /YN0035/,
  STALE,
];

const WRONG =
  /mplayer: .* has the checksum|integrity checksum failed|ERR_PNPM_TARBALL_INTEGRITY|YN0018|Integrity ?check ?failed/i;

const RENEWING = { 'pnpm-lock.yaml': 'pnpm install', 'yarn.lock': 'yarn install', 'bun.lock': 'bun install' };

export const client: Client<NodeReading> = {
  provide,
  faultIn(log, lockFile) {
    const said = STALE.test(log) ? WHY_STALE.map((sign) => lineWith(log, sign)).find(Boolean) : undefined;
    const [, command = 'npm install'] = Object.entries(RENEWING).find(([name]) => lockFile.endsWith(name)) ?? [];
    return (
      wrongChecksum(lockFile, lineWith(log, WRONG)) ??
      staleLock(lockFile, command, said?.replace(/^404 |.*?- (?=\S+ is not in)/, ''))
    );
  },
  misled: /is not in the lock file|EAI_AGAIN|ENOTFOUND|ENOTCACHED|(pnpm|yarn|bun): ((command )?not found|No such file)/,
};
