/** What a language's client works with: a root, and the user's settings. */
import { AUTHORITIES, type ClientSettings, type Errand } from '../../contracts/language.ts';
import { packagesFor, type Need } from '../../contracts/need.ts';
import { Building } from '../../engine/ways/building.ts';
import { proxyEnv } from '../../net/url.ts';
import { addBase } from '../../roots/base.ts';
import { requirementsOf } from '../../roots/request.ts';
import { emptyRoot, layersOf, withOnlyPackages, type Root } from '../../roots/root.ts';
import { addTier } from '../../roots/tier.ts';
import { anonymous } from '../../rules/languages/anonymous.ts';
import { commonSettings, secretsIn, theUser } from '../../rules/languages/user.ts';
import { isInRoot } from '../dependencies/wants.ts';
import type { Site } from './site.ts';

const TRUST = ['SSL_CERT_FILE', 'GIT_SSL_CAINFO', 'CURL_CA_BUNDLE', 'REQUESTS_CA_BUNDLE', 'NODE_EXTRA_CA_CERTS'];

export interface Access {
  root: Root;
  network: boolean;
  settings: ClientSettings;
  /** The same without the user's credentials, where they have any. */
  anonymous?: ClientSettings;
}

async function settingsFor({ run, language, use }: Site, { files }: Errand): Promise<ClientSettings> {
  const [common, own] = [
    commonSettings(theUser()),
    await language.settings(theUser(), run.project.path(use.top), files),
  ];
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
async function trustedRoot({ run, root }: Site, hasSecrets: boolean): Promise<Root> {
  const isUnsigned = ({ parts }: Root['tiers'][number]): boolean =>
    parts.some(({ change }) => change.install.some(({ origin }) => !origin));
  const { tiers } = withOnlyPackages(root);
  const first = hasSecrets && run.empty.lock ? 0 : tiers.findIndex(isUnsigned);
  if (first < 0) return root;
  const steps = run.steps.aside(Building);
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

async function withPrograms({ run, language }: Site, root: Root, needs: Need[] = []): Promise<Root> {
  await run.steps.bring(layersOf(root));
  const lacking = needs.filter((need) => !isInRoot(root, need));
  const required = requirementsOf(packagesFor(lacking, run.format.providers), `fetching for ${language.title}`);
  if (required.length === 0) return root;
  return addTier(run.steps.aside(Building), { ...root, lock: undefined }, { role: 'deps', request: { required } });
}

/** Without the network and the user's settings. */
export async function offlineAccess(site: Site, { needs }: Errand): Promise<Access> {
  const settings = { env: {}, home: {}, paths: [], secrets: [] };
  return { root: await withPrograms(site, site.root, needs), network: false, settings };
}

export async function accessFor(site: Site, errand: Errand): Promise<Access> {
  const settings = await settingsFor(site, errand);
  if (site.run.steps.session.offline) {
    const bare = await offlineAccess(site, errand);
    return { ...bare, settings: { ...bare.settings, project: settings.project } };
  }
  const bare = anonymous(settings);
  const hasSecrets = !!bare || secretsIn(...Object.values({ ...settings.env, ...settings.home })).length > 0;
  const needs = [...(errand.needs ?? []), ...(settings.needs ?? [])];
  const root = await withPrograms(site, await trustedRoot(site, hasSecrets), needs);
  return { root, network: true, settings, anonymous: bare };
}
