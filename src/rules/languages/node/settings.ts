/** The user's settings for reaching registries, from .npmrc and the environment. pnpm reads the same. */
import { join } from 'node:path';
import { parse, stringify } from 'ini';
import type { ClientSettings, User } from '../../../contracts/language.ts';
import { pick, textsOf } from '../manifests.ts';
import { secretsIn, settingsIn, variables } from '../user.ts';

const KEYS =
  /^((@[^:]+:)?registry|\/\/.*|(https-|no)?proxy|ca(file)?|cert|key|strict-ssl|always-auth|_auth\w*|_password|username|fetch-\S+|maxsockets)$/;

/** npm refuses credentials that are for no registry in particular. */
function scoped(settings: Record<string, unknown>): Record<string, unknown> {
  const registry = String(settings.registry ?? '').replace(/^https?:|\/*$/g, '');
  const entries = Object.entries(settings).filter(([key]) => registry || !/^(_|username)/.test(key));
  return Object.fromEntries(
    entries.map(([key, value]) => [/^(_|username)/.test(key) ? `${registry}/:${key}` : key, value]),
  );
}

export function settingsOf(user: User, projectFolder: string): ClientSettings {
  const given = Object.entries(variables(user, /^npm_config_/i)).map(([name, value]) => {
    const key = name.slice('npm_config_'.length);
    return [key.startsWith('//') ? key : key.toLowerCase().replace(/(?!^)_/g, '-'), value];
  });
  const env = Object.fromEntries(given) as Record<string, string>;
  const read = (file: string, names = /./): Record<string, unknown> =>
    parse(settingsIn(file).replace(/\$\{(\w+)\??\}/g, (_, name: string) => (names.test(name) && user.env[name]) || ''));
  const files = [
    '/etc/npmrc',
    '/usr/etc/npmrc',
    '/usr/local/etc/npmrc',
    join(user.config, 'pnpm/rc'),
    env.userconfig ?? join(user.home, '.npmrc'),
  ];
  // The project chooses where these go, so it may not ask for any variable that it likes.
  const tokens = pick(read(join(projectFolder, '.npmrc'), /NPM|NODE/i), (key) =>
    /^\/\/.*:(_auth\w*|_password|username)$/.test(key),
  );
  const settings = scoped(
    pick(Object.assign({}, ...files.map((file) => read(file)), tokens, env), (key) => KEYS.test(key)),
  );
  const valuesOf = (pattern: RegExp): string[] => textsOf(Object.values(pick(settings, (key) => pattern.test(key))));
  const text = stringify(settings);
  return {
    // The environment comes before the project's own .npmrc.
    env: env.registry ? { npm_config_registry: env.registry } : {},
    home: { '.npmrc': text },
    paths: valuesOf(/(ca|cert|key)file$/),
    secrets: [...valuesOf(/(_auth\w*|_password|^key)$/), ...secretsIn(text)],
  };
}
