/** All the settings that git would have in a checkout: the system's, the user's, its own, and what those include. */
import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import ignore from 'ignore';
import { ACCOUNTS, homeOf, theUser, type User } from '../../host.ts';
import { badInput } from '../../text/read.ts';
import type { HostFiles } from '../host-files.ts';
import type { Checkout } from './checkout.ts';
import { isTrue, lastOf, configFile, type Setting } from './config-file.ts';

/** git's own limit on the depth of includes. */
const MAX_DEPTH = 10;
const MAX_FILES = 1000;

const REMOTE = /^remote\..+\.url$/;

/** With `~` or `~name` spelled out. */
export function expanded(host: HostFiles, user: User, path: string): string {
  return path
    .replace(/^%\(prefix\)(?=\/)/, '/usr')
    .replace(/^~([^/]*)/, (whole, name: string) => (name ? (host.stat(ACCOUNTS) && homeOf(name)) || whole : user.home));
}

/** A pattern of ignore files also takes all that is below its match. A last name that no file has prevents that. */
function matches(pattern: string, text: string, ignorecase = false): boolean {
  const whole = `/top/${pattern.replace(/\/\*\*$/, '/**/*')}/\x01`.replace(/\/+/g, '/');
  return ignore({ ignorecase, allowRelativePaths: true }).add(whole).ignores(`top/${text}/\x01`.replace(/\/+/g, '/'));
}

const withAllBelow = (pattern: string): string => pattern.replace(/\/$/, '/**');

function fromVariables({ env }: User): Setting[] {
  const counted = Array.from({ length: Math.min(Number(env.GIT_CONFIG_COUNT), MAX_FILES) }, (_, number) =>
    ['KEY', 'VALUE'].map((part) => env[`GIT_CONFIG_${part}_${number}`] ?? ''),
  );
  // `git -c` leaves these for its aliases and hooks.
  const passed = [...(env.GIT_CONFIG_PARAMETERS ?? '').matchAll(/'([^']*)'='([^']*)'/g)].map((match) => match.slice(1));
  const plain = (key: string): string => key.replace(/^[^.]*|[^.]*$/g, (part) => part.toLowerCase());
  return [...counted, ...passed].map(([key, value]) => [plain(key!), value!]);
}

function filesOf(host: HostFiles, { home, config, env }: User, checkout?: Checkout): string[] {
  const { GIT_CONFIG_NOSYSTEM, GIT_CONFIG_SYSTEM = '/etc/gitconfig', GIT_CONFIG_GLOBAL } = env;
  const users = [join(config, 'git/config'), join(home, '.gitconfig')];
  const general = [
    ...(isTrue(GIT_CONFIG_NOSYSTEM) ? [] : [GIT_CONFIG_SYSTEM]),
    ...(GIT_CONFIG_GLOBAL === undefined ? users : [GIT_CONFIG_GLOBAL]),
  ];
  if (!checkout) return general;
  const shared = join(checkout.common, 'config');
  const hasOwn = isTrue(lastOf(configFile(host, shared), 'extensions.worktreeconfig'));
  return [...general, shared, ...(hasOwn ? [join(checkout.own, 'config.worktree')] : [])];
}

/** In git's order, in which the last value counts. */
export function gitConfigOf(host: HostFiles, checkout?: Checkout, user = theUser()): Setting[] {
  let files = 0;

  function isInFolder(given: string, file: string, ignorecase: boolean): boolean {
    const literal = (path: string): string => fs.realpathSync(path).replace(/[\\*?[]/g, '\\$&');
    const pattern = withAllBelow(expanded(host, user, given))
      .replace(/^\.(?=\/)/, () => dirname(literal(file)))
      .replace(/^(?!\/)/, '**/');
    // A folder of the pattern may be a link to the one that the checkout is in.
    const [, start = '', rest] = /^(\/[^\\*?[]*\/)?(.*)/s.exec(pattern)!;
    const patterns = [pattern, ...(start && host.stat(start) ? [`${literal(start)}/${rest}`] : [])];
    return patterns.some((one) => matches(one, fs.realpathSync(checkout!.own), ignorecase));
  }

  function holds(condition: string, file: string, remotes: string[]): boolean {
    const [, kind, pattern = ''] = /^(gitdir(?:\/i)?|onbranch|hasconfig:remote\.\*\.url):(.+)/.exec(condition) ?? [];
    if (!kind || !checkout) return false;
    if (kind.startsWith('gitdir')) return isInFolder(pattern, file, kind !== 'gitdir');
    if (kind !== 'onbranch') return remotes.some((url) => matches(pattern, url));
    const branch = /^ref: refs\/heads\/(.+)/.exec(host.text(join(checkout.own, 'HEAD')))?.[1];
    return branch !== undefined && matches(withAllBelow(pattern), branch);
  }

  function withIncluded(settings: Setting[], file: string, remotes: string[], depth = 0): Setting[] {
    if (depth > MAX_DEPTH || files++ > MAX_FILES)
      throw badInput(file, undefined, 'its includes go in a circle', 'Take one of them out.');
    return settings.flatMap(([key, value]): Setting[] => {
      const condition = /^includeif\.(.+)\.path$/.exec(key)?.[1];
      if (key !== 'include.path' && !(condition && holds(condition, file, remotes))) return [[key, value]];
      const other = resolve(dirname(file), expanded(host, user, value));
      return withIncluded(configFile(host, other), other, remotes, depth + 1);
    });
  }

  const all = (remotes: string[]): Setting[] => [
    ...filesOf(host, user, checkout).flatMap((file) => withIncluded(configFile(host, file), file, remotes)),
    ...withIncluded(fromVariables(user), '/', remotes),
  ];
  // A condition on the remotes sees those that come after it too.
  const first = all([]);
  const asks = first.some(([key]) => key.startsWith('includeif.hasconfig:'));
  return asks ? all(first.filter(([key]) => REMOTE.test(key)).map(([, url]) => url)) : first;
}
