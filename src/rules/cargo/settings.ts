/** The settings for reaching registries, the user's and the project's. The rest of cargo's configuration can name programs. */
import { dirname, join, resolve } from 'node:path';
import { parse, stringify } from 'smol-toml';
import { AUTHORITIES, type ClientSettings, type Texts, type User } from '../../contracts/language.ts';
import { sortedSet } from '../../text/words.ts';
import { at, isTable, pick, tableOf, textOf, textsOf, type Table } from '../../project/manifests.ts';
import { tomlOf } from '../../project/toml.ts';
import { foldersIn, secretsIn, settingsIn, variables } from '../languages/user.ts';

function tablesIn(folder: string, name: string): Table {
  const file = [name, `${name}.toml`].map((one) => join(folder, one)).find(settingsIn);
  return file ? pick(tomlOf(settingsIn(file), file), (key) => /^(source|registries|registry|http|net)$/.test(key)) : {};
}

/** Each by its name as a variable spells it. */
const registriesIn = (table: Table): [string, Table][] =>
  Object.entries(tableOf(table.registries)).map(([name, one]) => [
    name.toUpperCase().replace(/\W/g, '_'),
    tableOf(one),
  ]);

/** Of one of the project's files: where its crates are, and nothing that says how they are reached. */
function sourcesIn(text: string): Table {
  const config = parse(text, { integersAsBigInt: 'asNeeded' });
  const registries = Object.entries(tableOf(config.registries)).map(([name, one]) => [
    name,
    pick(tableOf(one), (key) => /^(index|protocol|token)$/.test(key)),
  ]);
  return {
    ...pick(config, (key) => /^(source|patch|paths|resolver)$/.test(key)),
    registries: Object.fromEntries(registries),
    net: pick(tableOf(config.net), (key) => /^(retry|git-fetch-with-cli)$/.test(key)),
  };
}

/**
 * A token is for a registry's name, and the project could give that name to any address. So a token stays only where
 * the user's own settings have the address, and the project has no other. Returns the names of those that went.
 */
function keepTokensHome(own: Table[], env: Record<string, string>, project: Table[]): string[] {
  const [ours, theirs] = [own.flatMap(registriesIn), project.flatMap(registriesIn)];
  const variable = (name: string, key: string): string => `CARGO_REGISTRIES_${name}_${key}`;
  const addresses = (all: [string, Table][], name: string): string[] =>
    textsOf(all.filter(([other]) => other === name).map(([, { index }]) => index)).map((url) => url.replace(/\/$/, ''));
  for (const [name, registry] of theirs) if (env[variable(name, 'INDEX')]) delete registry.index;
  const names = sortedSet([
    ...ours.filter(([, one]) => one.token ?? one['secret-key']).map(([name]) => name),
    ...Object.keys(env).flatMap((name) => /^CARGO_REGISTRIES_(.+)_(?:TOKEN|SECRET_KEY)$/.exec(name)?.[1] ?? []),
  ]);
  const astray = names.filter((name) => {
    const known = addresses(ours, name);
    if (env[variable(name, 'INDEX')]) return false;
    return known.length === 0 || addresses(theirs, name).some((url) => !known.includes(url));
  });
  for (const name of astray) for (const key of ['TOKEN', 'SECRET_KEY']) delete env[variable(name, key)];
  for (const [name, registry] of ours)
    for (const key of astray.includes(name) ? ['token', 'secret-key'] : []) delete registry[key];
  return astray;
}

export function settingsOf(user: User, files: Texts = {}): ClientSettings {
  const folder = user.env.CARGO_HOME || join(user.home, '.cargo');
  const [config, credentials] = [tablesIn(folder, 'config'), tablesIn(folder, 'credentials')];
  const env = variables(user, /^CARGO_(REGISTRIES_(?!.*PROVIDER)|HTTP_|NET_(RETRY|GIT))/);
  const registries = [config, credentials].flatMap(registriesIn).map(([, one]) => one);
  const tokens = textsOf(
    [config.registry, credentials.registry, ...registries].filter(isTable).map(({ token }) => token),
  );
  // A provider is a program of the host's. The usual registry wants its token only for publishing.
  for (const registry of registries) delete registry['credential-provider'];
  for (const table of [config, credentials]) delete table.registry;
  delete tableOf(config.net).offline;

  const paths = Object.keys(files).filter((path) => /(^|\/)\.cargo\/config(\.toml)?$/.test(path));
  const project = paths.map((path) => sourcesIn(files[path]!));
  const astray = keepTokensHome([config, credentials], env, project);
  const hasTokens = registriesIn(credentials).some(([, one]) => Object.keys(one).length > 0);

  /** A path in the configuration starts above its folder. */
  function pathOf(table: Table, key: string): string[] {
    const path = textOf(table[key]);
    return path ? [(table[key] = resolve(dirname(folder), path)) as string] : [];
  }
  const local = Object.values(tableOf(config.source)).flatMap((source) => pathOf(tableOf(source), 'local-registry'));
  const authorities = ['cainfo', 'proxy-cainfo'].flatMap((key) => pathOf(tableOf(config.http), key));
  const text = stringify(config);
  const usesGit = [config, ...project].some((one) => at(one, 'net', 'git-fetch-with-cli'));
  return {
    env: {
      ...(at(config, 'http', 'cainfo') ? {} : { CARGO_HTTP_CAINFO: AUTHORITIES }),
      CARGO_REGISTRY_GLOBAL_CREDENTIAL_PROVIDERS: 'cargo:token',
      LOCAL_REGISTRIES: local.join(':'),
      ...env,
    },
    home: { '.cargo/config.toml': text, '.cargo/credentials.toml': hasTokens ? stringify(credentials) : '' },
    paths: [...local, ...authorities, ...textsOf([env.CARGO_HTTP_CAINFO]), ...foldersIn(text, ...Object.values(env))],
    secrets: [
      ...[...tokens, ...Object.values(variables(user, /^CARGO_.*TOKEN$/))].map((token) => token.replace(/^\w+ /, '')),
      ...secretsIn(text, ...Object.values(env)),
    ],
    needs: usesGit || env.CARGO_NET_GIT_FETCH_WITH_CLI ? ['command(git)'] : [],
    project: { ...files, ...Object.fromEntries(paths.map((path, place) => [path, stringify(project[place]!)])) },
    withheld: [
      ...astray.map(
        (name) =>
          `Your token for ${name.toLowerCase()} goes only to the index that your own settings have for it: name that in your config.toml, or in CARGO_REGISTRIES_${name}_INDEX.`,
      ),
      ...paths
        .filter((path) => /^[ \t]*\[?http\b|credential-provider/m.test(files[path]!))
        .map((path) => `[http] and the credential providers of ${path} are not used.`),
    ],
  };
}
