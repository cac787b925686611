/** The user's settings for reaching registries. The rest of cargo's configuration suits the host alone. */
import { dirname, join, resolve } from 'node:path';
import { stringify } from 'smol-toml';
import { AUTHORITIES, type ClientSettings, type User } from '../../../contracts/language.ts';
import { at, isTable, pick, tableOf, textOf, textsOf, type Table } from '../manifests.ts';
import { tomlSettings } from '../toml.ts';
import { foldersIn, secretsIn, settingsIn, variables } from '../user.ts';

function tablesIn(folder: string, name: string): Table {
  const file = [name, `${name}.toml`].map((one) => join(folder, one)).find(settingsIn);
  return file ? pick(tomlSettings(file), (key) => /^(source|registries|registry|http|net)$/.test(key)) : {};
}

const registriesIn = (table: Table): Table[] =>
  [table.registry, ...Object.values(tableOf(table.registries))].filter(isTable);

export function settingsOf(user: User): ClientSettings {
  const folder = user.env.CARGO_HOME || join(user.home, '.cargo');
  const [config, credentials] = [tablesIn(folder, 'config'), tablesIn(folder, 'credentials')];
  const env = variables(user, /^CARGO_(REGISTR(Y|IES)_(?!.*PROVIDER)|HTTP_|NET_(RETRY|GIT))/);
  // A provider is a program of the host's.
  for (const registry of registriesIn(config))
    for (const key of ['credential-provider', 'global-credential-providers']) delete registry[key];
  delete tableOf(config.net).offline;

  /** A path in the configuration starts above its folder. */
  function pathOf(table: Table, key: string): string[] {
    const path = textOf(table[key]);
    return path ? [(table[key] = resolve(dirname(folder), path)) as string] : [];
  }
  const local = Object.values(tableOf(config.source)).flatMap((source) => pathOf(tableOf(source), 'local-registry'));
  const authorities = ['cainfo', 'proxy-cainfo'].flatMap((key) => pathOf(tableOf(config.http), key));
  const text = stringify(config);
  const tokens = textsOf([config, credentials].flatMap(registriesIn).map(({ token }) => token));
  return {
    env: {
      ...(at(config, 'http', 'cainfo') ? {} : { CARGO_HTTP_CAINFO: AUTHORITIES }),
      CARGO_REGISTRY_GLOBAL_CREDENTIAL_PROVIDERS: 'cargo:token',
      RUSTC_WRAPPER: '',
      LOCAL_REGISTRIES: local.join(':'),
      ...env,
    },
    home: { '.cargo/config.toml': text, '.cargo/credentials.toml': stringify(credentials) },
    paths: [...local, ...authorities, ...textsOf([env.CARGO_HTTP_CAINFO]), ...foldersIn(text, ...Object.values(env))],
    secrets: [
      ...[...tokens, ...Object.values(variables(user, /^CARGO_.*TOKEN$/))].map((token) => token.replace(/^\w+ /, '')),
      ...secretsIn(text, ...Object.values(env)),
    ],
    needs: at(config, 'net', 'git-fetch-with-cli') || env.CARGO_NET_GIT_FETCH_WITH_CLI ? ['command(git)'] : [],
  };
}
