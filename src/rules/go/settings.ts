/** The user's settings for reaching modules, from the environment and from what `go env -w` writes. */
import { join } from 'node:path';
import type { ClientSettings, User } from '../../contracts/language.ts';
import { foldersIn, secretsIn, settingsIn, variables } from '../languages/user.ts';

const NAMES = /^GO(PROXY|PRIVATE|NOPROXY|SUMDB|NOSUMDB|INSECURE|VCS)$/;

export function settingsOf(user: User): ClientSettings {
  const lines = settingsIn(user.env.GOENV || join(user.config, 'go/env')).matchAll(/^(\w+)=(.*)/gm);
  const written = Object.fromEntries([...lines].map(([, name, value]) => [name!, value!]));
  const env = { ...variables({ ...user, env: written }, NAMES), ...variables(user, NAMES) };
  const isDirect = env.GOPRIVATE || env.GONOPROXY || env.GOPROXY?.startsWith('direct');
  const values = Object.values(env);
  return {
    env,
    home: {},
    paths: foldersIn(...values),
    secrets: secretsIn(...values),
    needs: isDirect ? ['command(git)'] : [],
  };
}
