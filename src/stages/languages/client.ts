/** Runs a language's client with the network and the user's settings. Nothing else gets either. */
import fs from 'node:fs';
import { join } from 'node:path';
import { authorities } from '../../../layers/http/authorities.ts';
import { JOB_ENV } from '../../../layers/sandbox/job.ts';
import type { Bind } from '../../../layers/sandbox/mount.ts';
import { Log } from '../../../layers/work/log.ts';
import type { Work } from '../../../layers/work/work.ts';
import { MplayerError } from '../../../store/error.ts';
import { stat, listFolder, lstat } from '../../../store/files.ts';
import {
  AUTHORITIES,
  SEEDS,
  type ClientSettings,
  type Errand,
  type Texts,
  type Unlocked,
} from '../../contracts/language.ts';
import { OUTPUT } from '../../contracts/manager.ts';
import { packagesFor, type Need } from '../../contracts/need.ts';
import { script } from '../../contracts/script.ts';
import { notInStore } from '../../ecosystems/repositories.ts';
import { Building } from '../../engine/ways.ts';
import { theUser } from '../../host.ts';
import { proxyEnv } from '../../net/url.ts';
import { addBase } from '../../roots/base.ts';
import { runIn } from '../../roots/job.ts';
import { requirementsOf } from '../../roots/request.ts';
import { emptyRoot, layersOf, withOnlyPackages, type Root } from '../../roots/root.ts';
import { addTier } from '../../roots/tier.ts';
import { anonymous, commonSettings, secretsIn, hidden } from '../../rules/languages/user.ts';
import { formatSize } from '../../text/units.ts';
import { isInRoot } from '../dependencies/wants.ts';
import online from './online.sh';
import { layOut, onSite, type Site } from './uses.ts';

const TRUST = ['SSL_CERT_FILE', 'GIT_SSL_CAINFO', 'CURL_CA_BUNDLE', 'REQUESTS_CA_BUNDLE', 'NODE_EXTRA_CA_CERTS'];

/** What a client works with. */
export interface Access {
  root: Root;
  network: boolean;
  settings: ClientSettings;
  /** The same without the user's credentials, where they have any. */
  anonymous?: ClientSettings;
}

async function settingsFor({ project, language, use }: Site, { files }: Errand): Promise<ClientSettings> {
  const common = commonSettings(theUser());
  const own = await language.settings!(theUser(), project.path(use.top), files);
  const proxies = Object.entries(proxyEnv()).flatMap(([name, value]) => [
    [name, value],
    [name.toUpperCase(), value],
  ]);
  return {
    ...own,
    env: { ...Object.fromEntries([...proxies, ...TRUST.map((name) => [name, AUTHORITIES])]), ...own.env },
    home: { ...common.home, ...own.home },
    paths: [...common.paths, ...own.paths],
    secrets: [...common.secrets, ...own.secrets],
    withheld: [...(own.withheld ?? []), ...(common.withheld ?? [])],
  };
}

/**
 * A package file that the project brings may have replaced the client, and so may one that its lock file names. The
 * tiers from there on are resolved afresh, from the signed index.
 */
async function trustedRoot(site: Site, hasSecrets: boolean): Promise<Root> {
  const isUnsigned = ({ parts }: Root['tiers'][number]): boolean =>
    parts.some(({ change }) => change.install.some(({ origin }) => !origin));
  const { root } = site;
  const { tiers } = withOnlyPackages(root);
  const first = hasSecrets && site.lock ? 0 : tiers.findIndex(isUnsigned);
  if (first < 0) return root;
  const steps = site.steps.aside(Building);
  let trusted: Root =
    first === 0
      ? await addBase(steps, emptyRoot(root.platform))
      : { ...root, lock: undefined, tiers: tiers.slice(0, first) };
  for (const { role, request } of tiers.slice(first).filter((tier) => tier.role !== 'base')) {
    // Some of the project's dependencies may be met by its own packages alone.
    const { required, optional, backports } =
      role === 'deps' ? ({ required: [], optional: request.required } as typeof request) : request;
    trusted = await addTier(steps, trusted, { role, request: { required, optional, backports } });
  }
  return trusted;
}

export async function withPrograms({ steps, format, language }: Site, root: Root, needs: Need[] = []): Promise<Root> {
  await steps.bring(layersOf(root));
  const lacking = needs.filter((need) => !isInRoot(root, need));
  const required = requirementsOf(packagesFor(lacking, format.providers), `fetching for ${language.title}`);
  if (required.length === 0) return root;
  return addTier(steps.aside(Building), { ...root, lock: undefined }, { role: 'deps', request: { required } });
}

/** Without the network and the user's settings. */
async function offlineAccess(site: Site, { needs }: Errand): Promise<Access> {
  const settings = { env: {}, home: {}, paths: [], secrets: [] };
  return { root: await withPrograms(site, site.root, needs), network: false, settings };
}

export async function accessFor(site: Site, errand: Errand): Promise<Access> {
  const settings = await settingsFor(site, errand);
  if (site.steps.session.offline) {
    const bare = await offlineAccess(site, errand);
    return { ...bare, settings: { ...bare.settings, project: settings.project } };
  }
  const bare = anonymous(settings);
  const hasSecrets = !!bare || secretsIn(...Object.values({ ...settings.env, ...settings.home })).length > 0;
  const needs = [...(errand.needs ?? []), ...(settings.needs ?? [])];
  const root = await withPrograms(site, await trustedRoot(site, hasSecrets), needs);
  return { root, network: true, settings, anonymous: bare };
}

/** The line with which a client gives up. */
function lastWords(log: string): string {
  const lines = log.split('\n').map((line) => line.trim());
  const said = lines.filter(
    (line) => line && !/^(npm (ERR!|error) *(code |errno |syscall |A complete|\/|$)|Caused by:$)/.test(line),
  );
  const failure = said.findLast((line) => /^(error|go: (?!downloading)|fatal|mplayer)/i.test(line));
  return (failure ?? said.find((line) => /\berr(or)?\b/i.test(line)) ?? said.at(-1) ?? '').slice(0, 300);
}

/**
 * Returns the folder that the job has filled. Its log is kept only when it fails, and then without the secrets. `what`
 * completes "Cannot …".
 */
export async function runClient(
  site: Site,
  work: Work,
  errand: Errand,
  { root, network, settings }: Access,
  more: { what: string; binds?: Bind[]; files?: Texts; previous?: Texts },
): Promise<string> {
  const { steps, options } = site;
  const given = {
    environment: Object.entries({ ...settings.env, ...(network ? {} : { OFFLINE: '1' }) })
      .map((pair) => `${pair.join('=')}\0`)
      .join(''),
    'authorities.pem': authorities().join('\n'),
  };
  const job = onSite(
    site,
    { ...errand.job, files: { ...errand.job.files, ...more.files, ...given }, network },
    script(online),
  );
  const output = fs.mkdtempSync(join(work.folder, 'output'));
  const named = [...new Set(settings.paths)].filter((path) => path.startsWith('/') && path !== '/' && stat(path));
  const log = new Log();
  const { status } = await runIn(steps, { ...work, log }, root, job, {
    above: site.layers,
    binds: [
      ...named.map((path) => ({ host: path, guest: path })),
      ...(more.binds ?? []),
      { host: output, guest: OUTPUT, writable: true },
    ],
    prepare(upper) {
      layOut(join(upper, 'project'), settings.project ?? errand.files);
      layOut(join(upper, 'previous'), more.previous);
      layOut(join(upper, JOB_ENV.HOME), settings.home);
    },
    timeoutMs: options.timeoutMs,
  });
  if (status === 0) return output;
  const text = hidden(log.content().toString(), settings.secrets);
  work.log.write(text);
  const hints = [
    `Check the network, and your settings for ${site.language.commands[0]}.`,
    ...(process.env.SUDO_UID ? ['sudo drops variables, unless --preserve-env names them.'] : []),
    ...(settings.withheld ?? []),
  ];
  throw new MplayerError('fetch-failed', `Cannot ${more.what}: ${lastWords(text)}`, {
    hint: hidden(hints.join(' '), settings.secrets),
  });
}

const MAX_BYTES = 8 << 20;
const MOST_QUESTIONS = 100;

function cannot(what: string, why: string): MplayerError {
  return new MplayerError('fetch-failed', `Cannot ${what}: ${why}`, { hint: 'Give the project a lock file.' });
}

export function textsIn(folder: string, what: string): Texts {
  const read = (name: string): [string, string] => {
    // A symlink would lead to the host.
    const stats = lstat(join(folder, name))!;
    if (!stats.isFile() || stats.size > MAX_BYTES || !/^\w[\w.-]*$/.test(name))
      throw cannot(what, `the client's ${name} is no plain file of at most ${formatSize(MAX_BYTES)}`);
    return [name, fs.readFileSync(join(folder, name), 'utf8')];
  };
  return Object.fromEntries(listFolder(folder).map(read));
}

async function answer(site: Site, work: Work, unlocked: Unlocked, previous: Texts): Promise<Texts> {
  const what = `resolve the ${site.language.title} dependencies`;
  const access = await accessFor(site, unlocked);
  for (let questions = 0; questions <= MOST_QUESTIONS; questions++) {
    const output = await runClient(site, work, unlocked, access, { what, previous });
    const asked = join(output, 'asked');
    if (!unlocked.apart || !lstat(asked)?.isDirectory()) return textsIn(output, what);
    const errand = { ...unlocked, job: unlocked.apart };
    const binds = [{ host: asked, guest: SEEDS }];
    const told = await runClient(site, work, errand, await offlineAccess(site, errand), { what, binds });
    previous = { ...textsIn(told, what), ...previous };
  }
  throw cannot(what, `more than ${MOST_QUESTIONS} of them would have to be built first`);
}

/** Has a client choose the versions. It gets the user's credentials at once: without them it might take a public package. */
export async function resolveNow(site: Site, unlocked: Unlocked, previous: Texts = {}): Promise<Texts> {
  const { steps, language } = site;
  if (steps.session.offline) throw notInStore(`the versions to use, since ${unlocked.why}`);
  steps.activity(`resolving the ${language.title} dependencies`);
  return steps.withWork('the resolution', (work) => answer(site, work, unlocked, previous));
}
