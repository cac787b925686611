/** The settings for reaching registries: the user's, from .npmrc and the environment, and the project's. pnpm reads the same. */
import { posix, join } from 'node:path';
import { parse, stringify } from 'ini';
import { dump, loadAll } from 'js-yaml';
import type { Texts, User, ClientSettings } from '../../contracts/language.ts';
import { badInput } from '../../text/read.ts';
import { yamlIn } from '../../project/yaml.ts';
import { at, isTable, pick, tableOf, textsOf, type Table } from '../../project/manifests.ts';
import { npmRegistries, REGISTRY_KEY, registriesIn } from './registries.ts';
import { stat } from '../../../store/files.ts';
import { sortedSet } from '../../text/words.ts';
import { secretsIn, settingsIn, variables } from '../languages/user.ts';

/** The settings that bear on which versions are chosen, and on the lock file. */
const CHOOSING = new Set(
  `before engine-strict force global-style include install-links install-strategy legacy-bundling legacy-peer-deps
  lockfile-version min-release-age omit prefer-dedupe strict-peer-deps tag
  allow-non-applied-patches allow-unused-patches allowed-deprecated-versions auto-install-peers block-exotic-subdeps catalog
  catalog-mode catalogs dedupe-direct-deps dedupe-injected-deps dedupe-peer-dependents dedupe-peers exclude-links-from-lockfile
  ignored-optional-dependencies inject-workspace-packages link-workspace-packages minimum-release-age
  minimum-release-age-exclude never-built-dependencies node-linker only-built-dependencies overrides package-extensions packages
  patched-dependencies peer-dependency-rules peers-suffix-max-length prefer-workspace-packages resolution-mode
  resolve-peers-from-workspace-root shared-workspace-lockfile strict-peer-dependencies supported-architectures trust-policy
  trust-policy-exclude`.split(/\s+/),
);

/** The clients put their own variables in place of ${NAME}, and those have passwords. */
const choosing = (settings: Table): Table =>
  pick(
    settings,
    (key) =>
      CHOOSING.has(key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)) &&
      !JSON.stringify(settings[key]).includes('${'),
  );

/** A variable may say where a registry is. It cannot be part of an address that the project chooses. */
function addressOf(file: string, key: string, written: string, { env }: User): string {
  if (!written.includes('${')) return written;
  const [, name = '', rest = ''] = /^\$\{(\w+)\??\}(\/[^$]*)?$/.exec(written) ?? [];
  const start = /NPM|NODE|REGISTRY/i.test(name) ? (env[name] ?? '') : '';
  if (/^https?:\/\/[^/$][^$]*$/.test(start)) return start + rest;
  throw badInput(
    file,
    undefined,
    `${key} has a variable that gives no registry's address`,
    'Only a variable with NPM, NODE or REGISTRY in its name counts, when it is set and starts the address with http. Or write the address out.',
  );
}

function npmrc(path: string, text: string, user: User): string {
  const settings: Table = parse(text);
  const registries = Object.entries(npmRegistries(text)).filter(([, value]) => value !== '');
  return stringify({
    ...Object.fromEntries(registries.map(([key, value]) => [key, addressOf(path, key, String(value), user)])),
    ...pick(choosing(settings), (key) => !isTable(settings[key])),
  });
}

function manifest(text: string): string {
  const { pnpm, ...rest } = JSON.parse(text) as Table;
  return JSON.stringify({ ...rest, pnpm: pnpm && choosing(tableOf(pnpm)) });
}

/** What npm and pnpm see of a project while they have the user's tokens. Most settings name a program or a way to a host. */
function forFetching(files: Texts, user: User): Texts {
  const kept = Object.entries(files).flatMap(([path, text]) => {
    const name = posix.basename(path);
    if (name === '.npmrc') return [[path, npmrc(path, text, user)]];
    if (name === 'package.json') return [[path, manifest(text)]];
    if (name === 'pnpm-workspace.yaml') return [[path, dump(choosing(tableOf(loadAll(text).at(-1))))]];
    return name === '.pnpmfile.cjs' ? [] : [[path, text]];
  });
  return Object.fromEntries(kept);
}

/** With always-auth, an earlier npm would send a token to any address. */
const KEYS =
  /^((@[^:]+:)?registry|\/\/.*|(https-|no)?proxy|ca(file)?|cert|key|strict-ssl|_auth\w*|_password|username|fetch-\S+|maxsockets)$/;
const TOKEN_KEY = /^\/\/[^\s$]*:(_auth\w*|_password|username)$/;

/** npm refuses credentials that are for no registry in particular. */
function scoped(settings: Table): Table {
  const registry = String(settings.registry ?? '').replace(/^https?:|\/$/g, '');
  const entries = Object.entries(settings).filter(([key]) => registry || !/^(_|username)/.test(key));
  return Object.fromEntries(
    entries.map(([key, value]) => [/^(_|username)/.test(key) ? `${registry}/:${key}` : key, value]),
  );
}

const expanded = (text: string, env: User['env']): string =>
  text.replace(/\$\{(\w+)\??\}/g, (_, name: string) => env[name] ?? '');

/** Yarn's and Bun's scopes hold for any project, and their registry for their own projects. */
function othersRegistries({ home, env }: User, projectFolder: string): Table {
  const text = (name: string): string => expanded(settingsIn(join(home, name)), env);
  const all = registriesIn(
    { paths: [], has: (name) => !!text(name), text, head: text, shown: (name) => join(home, name) },
    '',
  );
  const isTheirs = ['yarn.lock', 'bun.lock', 'bun.lockb'].some((name) => stat(join(projectFolder, name)));
  return pick(all, (key) => isTheirs || key !== 'registry');
}

/** What pnpm 11 keeps in its config.yaml, under npm's names. */
function pnpmSettings({ config, env }: User): Table {
  const [path, name] = [join(config, 'pnpm/config.yaml'), 'pnpm-workspace.yaml'];
  const text = (): string => expanded(settingsIn(path), env);
  const tree = { paths: [], has: (one: string) => one === name, text, head: text, shown: () => path };
  const { httpProxy, httpsProxy, noProxy, strictSsl } = yamlIn(tree, name);
  const network = { proxy: httpProxy, 'https-proxy': httpsProxy, noproxy: noProxy, 'strict-ssl': strictSsl };
  return { ...registriesIn(tree, ''), ...pick(network, (key) => at(network, key) !== undefined) };
}

const hostOf = (address: string): string | undefined => /\/\/(?:[^/]*@)?([^/]*)/.exec(address)?.[1];

/**
 * The credentials in the project's .npmrc. It could ask for the user's variables on behalf of any host, so those are
 * `given` only for a host of the user's own settings, and else `offered`.
 */
function projectsTokens(user: User, folder: string, own: Table): { given: Table; offered: Table } {
  const hosts = textsOf(Object.values(pick(own, (key) => REGISTRY_KEY.test(key)))).map(hostOf);
  const [given, offered]: [Table, Table] = [{}, {}];
  for (const [key, written] of Object.entries(parse(settingsIn(join(folder, '.npmrc'))))) {
    if (!TOKEN_KEY.test(key) || typeof written !== 'string') continue;
    const value = expanded(written, variables(user, /NPM|NODE/i));
    // What is left of a variable, the client would expand.
    if (value && !value.includes('${'))
      (value === written || hosts.includes(hostOf(key)) ? given : offered)[key] = value;
  }
  return { given, offered };
}

export function settingsOf(user: User, projectFolder: string, files: Texts = {}): ClientSettings {
  const named = Object.entries(variables(user, /^npm_config_/i)).map(([name, value]) => {
    const key = name.slice('npm_config_'.length);
    return [key.startsWith('//') ? key : key.toLowerCase().replace(/(?!^)_/g, '-'), value];
  });
  const env = Object.fromEntries(named) as Record<string, string>;
  const saved = [
    '/etc/npmrc',
    '/usr/etc/npmrc',
    '/usr/local/etc/npmrc',
    join(user.config, 'pnpm/rc'),
    join(user.config, 'pnpm/auth.ini'),
    env.userconfig ?? join(user.home, '.npmrc'),
  ].map((file) => parse(expanded(settingsIn(file), user.env)));
  const own = pick(Object.assign(othersRegistries(user, projectFolder), pnpmSettings(user), ...saved, env), (key) =>
    KEYS.test(key),
  );
  const { given, offered } = projectsTokens(user, projectFolder, own);
  const settings = scoped({ ...own, ...given, ...pick(env, (key) => KEYS.test(key)) });
  const valuesOf = (pattern: RegExp): string[] => textsOf(Object.values(pick(settings, (key) => pattern.test(key))));
  const [text, project] = [stringify(settings), forFetching(files, user)];
  const mirror = (user.env.NODEJS_ORG_MIRROR || user.env.NVM_NODEJS_ORG_MIRROR)?.replace(/\/$/, '') ?? '';
  return {
    // The environment comes before the project's own .npmrc.
    env: { ...(env.registry && { npm_config_registry: env.registry }), ...(mirror && { NODEJS_ORG_MIRROR: mirror }) },
    home: { '.npmrc': text, '.npmrc.offered': own.registry ? '' : stringify(offered) },
    paths: valuesOf(/(ca|cert|key)file$/),
    secrets: [
      ...valuesOf(/(_auth\w*|_password|^key)$/),
      ...textsOf(Object.values(offered)),
      ...secretsIn(text, mirror, ...textsOf(Object.values(pick(project, (path) => path.endsWith('.npmrc'))))),
    ],
    project,
    withheld: [
      ...sortedSet(Object.keys(offered).map((key) => hostOf(key)!)).map(
        (host) =>
          `A variable in the project's .npmrc goes only to a registry that you use: if ${host} is to have it, move that line to your own .npmrc.`,
      ),
      ...(Object.entries(files).some(([path, one]) => path.endsWith('.npmrc') && /proxy|strict-ssl|^ca/m.test(one))
        ? ["The proxies and certificates of the project's .npmrc are not used."]
        : []),
    ],
  };
}
