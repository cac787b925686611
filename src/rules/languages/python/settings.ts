/** The user's settings for reaching indexes: pip's and uv's. indexes.py puts them in order. */
import { join } from 'node:path';
import { AUTHORITIES, type ClientSettings, type User } from '../../../contracts/language.ts';
import { asText, at, tablesOf, textsOf, type Table } from '../../../project/manifests.ts';
import { tomlOf } from '../../../project/toml.ts';
import { foldersIn, secretsIn, settingsIn, variables } from '../user.ts';
import { parsePythonIni } from '../../../text/python-ini.ts';

const NAMES =
  /^PIP_((EXTRA_)?INDEX_URL|NO_INDEX|FIND_LINKS|TRUSTED_HOST|(CLIENT_)?CERT|PROXY|RETRIES|(DEFAULT_)?TIMEOUT)$/;

/** As the variables that mean the same. */
function pipFile(file: string): Record<string, string> {
  const sections = parsePythonIni(settingsIn(file), file);
  const entries = ['global', 'install', 'download'].flatMap((name) => [...(sections.get(name) ?? [])]);
  const variable = (key: string): string => `PIP_${key.toUpperCase().replaceAll('-', '_')}`;
  return Object.fromEntries(entries.map(([key, { value }]) => [variable(key), value.replace(/\s+/g, ' ')]));
}

/** uv's indexes by their part. Each has the login that uv's variables give its name. */
function uvIndexes({ env, config }: User): Record<'first' | 'extra' | 'usual' | 'explicit', string[]> {
  const files = [...textsOf([env.UV_CONFIG_FILE]), join(config, 'uv/uv.toml'), '/etc/uv/uv.toml'].map((file) =>
    tomlOf(settingsIn(file), file),
  );
  function urlOf({ name, url }: Table): string {
    const login = ['USERNAME', 'PASSWORD'].map((part) =>
      encodeURIComponent(env[`UV_INDEX_${asText(name).toUpperCase().replace(/\W/g, '_')}_${part}`] ?? ''),
    );
    return login[1]
      ? asText(url).replace(/^(https?:\/\/)(?![^/]*@)/, (start) => `${start}${login.join(':')}@`)
      : asText(url);
  }
  const inVariables = (...names: string[]): string[] =>
    names
      .flatMap((name) => env[name]?.match(/\S+/g) ?? [])
      .map((text) => urlOf(/^(?:(?<name>[\w.-]+)=)?(?<url>.*)/.exec(text)!.groups!));
  const listed = (test: (index: Table) => unknown): string[] =>
    files.flatMap(({ index }) => tablesOf(index).filter(test).map(urlOf));
  const under = (key: string): string[] =>
    textsOf(files.flatMap((table) => [table[key], at(table, 'pip', key)].flat()));
  const usual = [
    ...inVariables('UV_DEFAULT_INDEX', 'UV_INDEX_URL'),
    ...listed((one) => one.default && !one.explicit),
    ...under('index-url'),
  ];
  return {
    first: inVariables('UV_INDEX', 'UV_EXTRA_INDEX_URL'),
    extra: [...listed((one) => !one.default && !one.explicit), ...under('extra-index-url')],
    usual: usual.slice(0, 1),
    explicit: listed((one) => one.explicit),
  };
}

export function settingsOf(user: User): ClientSettings {
  const files = [
    '/etc/xdg/pip/pip.conf',
    '/etc/pip.conf',
    join(user.home, '.pip/pip.conf'),
    join(user.config, 'pip/pip.conf'),
    ...textsOf([user.env.PIP_CONFIG_FILE]),
  ];
  const pip = variables({ ...user, env: Object.assign({}, ...files.map(pipFile), user.env) }, NAMES);
  const uv = uvIndexes(user);
  // Where both have a default index, uv's comes first.
  const usual = [...uv.usual, ...textsOf([pip.PIP_INDEX_URL])];
  const indexes = {
    PIP_INDEX_URL: usual.pop(),
    PIP_EXTRA_INDEX_URL: [...uv.extra, ...textsOf([pip.PIP_EXTRA_INDEX_URL]), ...usual].join(' '),
    FIRST_INDEXES: uv.first.join(' '),
    EXPLICIT_INDEXES: uv.explicit.join(' '),
  };
  const env = { ...pip, ...variables({ ...user, env: indexes }, /./) };
  const values = Object.values(env);
  return {
    env: {
      PIP_CERT: AUTHORITIES,
      PIP_DISABLE_PIP_VERSION_CHECK: '1',
      PIP_NO_INPUT: '1',
      PIP_BREAK_SYSTEM_PACKAGES: '1',
      ...env,
    },
    home: {},
    paths: [...values.flatMap((value) => value.split(' ')), ...foldersIn(...values)],
    secrets: secretsIn(...values),
    withheld: Object.keys(variables(user, /^(UV_INDEX|POETRY_HTTP_BASIC)_.*_PASSWORD$/))
      .filter((name) => !values.some((value) => value.includes(`:${encodeURIComponent(user.env[name]!)}@`)))
      .map(
        (name) =>
          `${name} names no host, so it is not used: put the login in .netrc, or name the index in your uv.toml.`,
      ),
  };
}
