/** The user's settings for reaching indexes: pip's, and uv's where pip has none. */
import { join } from 'node:path';
import { AUTHORITIES, type ClientSettings, type User } from '../../../contracts/language.ts';
import { at, tablesOf, textOf, textsOf } from '../manifests.ts';
import { tomlSettings } from '../toml.ts';
import { foldersIn, secretsIn, settingsIn, variables } from '../user.ts';

const NAMES =
  /^PIP_((EXTRA_)?INDEX_URL|NO_INDEX|FIND_LINKS|TRUSTED_HOST|(CLIENT_)?CERT|PROXY|RETRIES|(DEFAULT_)?TIMEOUT)$/;

/** As the variables that mean the same. */
function pipFile(file: string): Record<string, string> {
  const sections = settingsIn(file).match(/^\[(global|install|download)\].*(\n(?!\[).*)*/gm) ?? [];
  const entries = [...sections.join('\n').matchAll(/^([\w-]+)[ \t]*[=:](.*(?:\n[ \t].*)*)/gm)];
  return Object.fromEntries(
    entries.map(([, key, value]) => [
      `PIP_${key!.toUpperCase().replaceAll('-', '_')}`,
      value!.trim().replace(/\s+/g, ' '),
    ]),
  );
}

function uvSettings({ env, config }: User): User['env'] {
  const table = { ...tomlSettings('/etc/uv/uv.toml'), ...tomlSettings(join(config, 'uv/uv.toml')) };
  const urls = (isDefault: boolean): string[] =>
    textsOf(
      tablesOf(table.index)
        .filter((one) => !!one.default === isDefault)
        .map(({ url }) => url),
    );
  const unnamed = (text?: string): string | undefined => text?.replace(/(^|\s)[\w-]+=/g, '$1');
  return {
    PIP_INDEX_URL:
      unnamed(env.UV_DEFAULT_INDEX) ??
      env.UV_INDEX_URL ??
      urls(true)[0] ??
      textOf(table['index-url'] ?? at(table, 'pip', 'index-url')),
    PIP_EXTRA_INDEX_URL:
      unnamed(env.UV_INDEX) ??
      env.UV_EXTRA_INDEX_URL ??
      [...urls(false), ...textsOf(table['extra-index-url'])].join(' '),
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
  const env = variables({ ...user, env: Object.assign(uvSettings(user), ...files.map(pipFile), user.env) }, NAMES);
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
  };
}
