/** Where the host gets a file that Maven or Gradle asks for, and with which credentials. */
import { join } from 'node:path';
import { MplayerError } from '../../../../store/error.ts';
import type { Address, Registry } from '../../../contracts/registry.ts';
import type { User } from '../../../host.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { settingsIn } from '../user.ts';
import { requestOf } from './artifacts.ts';
import { basic, settingsOf, type Settings } from './settings.ts';

/** A rehearsal has this for each repository of the user's, so that no address of theirs reaches it or its answer. */
const HIDDEN = 'https://settings.invalid';

const SETTINGS = '~/.m2/settings.xml';

const isLoopback = ({ hostname }: URL): boolean => /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);

/** As Maven has it: the patterns count from the left, and one with the id itself ends the list. */
export function isMirrorOf(patterns: string, id: string, url: URL): boolean {
  const isExternal = url.protocol !== 'file:' && !isLoopback(url);
  const general = ['*', ...(isExternal ? ['external:*', `external:${url.protocol === 'http:' ? 'http:' : ''}*`] : [])];
  const all = patterns.split(',').map((one) => one.trim());
  const own = all.find((one) => one === id || one === `!${id}`);
  return own ? own === id : all.some((one) => general.includes(one));
}

const loginIn = ({ username, password }: URL): Record<string, string> | undefined =>
  username ? basic(decodeURIComponent(username), decodeURIComponent(password)) : undefined;

function netrcLogins({ env, home }: User): Map<string, Record<string, string>> {
  const entries = settingsIn(env.NETRC || join(home, '.netrc')).split(/(?<!\S)(?=(?:machine|default)\s)/);
  const word = (entry: string, key: string): string =>
    new RegExp(String.raw`(?<!\S)${key}\s+(\S+)`).exec(entry)?.[1] ?? '';
  return new Map(
    entries
      .filter((one) => one.startsWith('machine'))
      .map((one) => [word(one, 'machine'), basic(word(one, 'login'), word(one, 'password'))]),
  );
}

function proxyFor({ proxies }: Settings, { protocol, hostname }: URL): string | undefined {
  const matches = (pattern: string): boolean =>
    new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*')}$`, 'i').test(hostname);
  const usable = proxies.filter(({ except }) => !except.some(matches));
  return (usable.find((one) => `${one.protocol}:` === protocol) ?? usable.find((one) => one.protocol === 'http'))?.url;
}

/** Settings that add the user's repositories to a project's. Central needs no entry, unless it is to serve snapshots. */
function hiddenRepositories({ repositories }: Settings): string {
  const added = repositories.filter(({ id, snapshots }) => id !== 'central' || snapshots === 'true');
  const policy = (name: string, enabled?: string): string =>
    enabled ? `<${name}><enabled>${enabled}</enabled></${name}>` : '';
  const list = (kind: string): string =>
    added
      .filter((one) => one.kind === kind && /^[^<&]+$/.test(one.id))
      .map(
        ({ id, releases, snapshots }) =>
          `<${kind}><id>${id}</id><url>${HIDDEN}</url>${policy('releases', releases)}${policy('snapshots', snapshots)}</${kind}>`,
      )
      .join('');
  const lists = `<repositories>${list('repository')}</repositories><pluginRepositories>${list('pluginRepository')}</pluginRepositories>`;
  return `<settings><profiles><profile><id>mplayer</id>${lists}</profile></profiles><activeProfiles><activeProfile>mplayer</activeProfile></activeProfiles></settings>`;
}

const refused = (why: string, hint: string): MplayerError => new MplayerError('fetch-failed', why, { hint });

function urlOf(text: string, id: string): URL {
  if (URL.canParse(text) && /^(https?|file):/i.test(text)) return new URL(text);
  throw refused(
    `the repository ${id} has the address ${withoutCredentials(text)}`,
    `Give it an https:, http: or file: address in ${SETTINGS}.`,
  );
}

export function registryOf(user: User): Registry {
  const settings = settingsOf(user);
  const { mirrors, repositories, servers } = settings;
  const logins = netrcLogins(user);
  const withheld = new Set<string>();
  const opts = `${user.env.MAVEN_OPTS} ${user.env.JAVA_TOOL_OPTIONS}`;
  if (/javax\.net\.ssl\.(trust|key)Store/.test(opts))
    withheld.add("Java's key stores are not read: SSL_CERT_FILE can name a file of further authorities.");

  /** The repository that stands for the project's. `isOwn` says that the user's settings name its address. */
  function placeOf(id: string, named: string): { id: string; url: URL; isOwn: boolean } {
    const own = repositories.find((one) => one.id === id);
    const url = urlOf(own?.url ?? named, id);
    const mirror = mirrors.find(({ of }) => of === id) ?? mirrors.find(({ of }) => isMirrorOf(of, id, url));
    if (mirror && !mirror.isBlocked) return { id: mirror.id, url: urlOf(mirror.url, mirror.id), isOwn: true };
    const hint = `Give ${id} a <mirror> in ${SETTINGS}.`;
    if (!own && named === HIDDEN)
      throw refused(`it was resolved with a repository ${id}, which your settings lack`, hint);
    if (mirror || (!own && url.protocol === 'http:' && !isLoopback(url)))
      throw refused(
        `the repository ${id} at ${withoutCredentials(url.href)} is ${mirror ? 'blocked' : 'not encrypted'}`,
        hint,
      );
    return { id, url, isOwn: !!own };
  }

  function credentialsFor({ id, url, isOwn }: ReturnType<typeof placeOf>): Record<string, string> | undefined {
    const isNamed =
      isOwn ||
      [...mirrors, ...repositories].some((one) => URL.canParse(one.url) && new URL(one.url).origin === url.origin);
    if (servers.has(id) && !isNamed)
      withheld.add(
        `The credentials for ${id} go only to a host that your settings name: give it a <mirror> with that id, or use .netrc.`,
      );
    const headers = (isNamed && servers.get(id)?.()) || {};
    return Object.keys(headers).length > 0 ? headers : (loginIn(url) ?? logins.get(url.hostname));
  }

  function addressOf(text: string): Address | undefined {
    const request = requestOf(text);
    if (!request) return undefined;
    const place = placeOf(decodeURIComponent(request.id), request.url);
    return {
      url: `${withoutCredentials(place.url.href).replace(/\/+$/, '')}/${request.path}`,
      credentials: credentialsFor(place),
      proxy: proxyFor(settings, place.url),
      changes: request.isList || /SNAPSHOT[^/]*$/.test(request.path) || place.url.protocol === 'file:',
      checksum: request.isChecksum || request.isList ? undefined : `${text}.sha1`,
      isAside: request.isChecksum,
      isBinding: place.isOwn,
    };
  }
  return { addressOf, files: { 'settings.xml': hiddenRepositories(settings) }, withheld };
}

/** For a file whose request is its address. */
export function plainRegistryOf(user: User): Registry {
  const [settings, logins] = [settingsOf(user), netrcLogins(user)];
  function addressOf(text: string): Address {
    const url = new URL(text);
    return {
      url: withoutCredentials(text),
      credentials: loginIn(url) ?? logins.get(url.hostname),
      proxy: proxyFor(settings, url),
    };
  }
  return { addressOf, files: {}, withheld: new Set() };
}
