/** The user's settings.xml: mirrors, repositories, credentials and proxies. */
import { createDecipheriv, createHash } from 'node:crypto';
import { join, resolve } from 'node:path';
import type { User } from '../../../host.ts';
import { childAt, childrenAt, textAt, xmlOf, type Element } from './xml.ts';
import { badInput } from '../../../text/read.ts';
import { settingsIn } from '../user.ts';

export interface Repository {
  id: string;
  url: string;
  /** Its element's name: `repository` or `pluginRepository`. */
  kind: string;
  /** Whether it serves these, where the file says. */
  releases?: string;
  snapshots?: string;
}

export interface Settings {
  mirrors: { id: string; url: string; of: string; isBlocked: boolean }[];
  /** Of the active profiles. */
  repositories: Repository[];
  /** By a server's id. Each throws for a password that cannot be decrypted. */
  servers: Map<string, () => Record<string, string>>;
  proxies: { protocol: string; url: string; except: string[] }[];
}

/** Maven's own cipher: a salt, the length of some padding, and AES with a key from the password's hash. */
function decrypted(text: string, password: string): string {
  const bytes = Buffer.from(text, 'base64');
  const key = createHash('sha256').update(password).update(bytes.subarray(0, 8)).digest();
  const cipher = createDecipheriv('aes-128-cbc', key.subarray(0, 16), key.subarray(16));
  return Buffer.concat([cipher.update(bytes.subarray(9, bytes.length - bytes[8]!)), cipher.final()]).toString();
}

const cipherIn = (text: string): string | undefined => /(?<![\\$])\{([\w+/]{20,}=*)\}/.exec(text)?.[1];

const documentAt = (file: string): Element => xmlOf(settingsIn(file).trim() || '<settings/>', file);

/** Without a master password, Maven takes the text as it is. */
function passwordOf(text: string, { home }: User, file: string): string {
  const cipher = cipherIn(text);
  if (!cipher) return text;
  let security = documentAt(join(home, '.m2/settings-security.xml'));
  const moved = textAt(security, 'relocation');
  if (moved) security = documentAt(moved);
  const master = cipherIn(textAt(security, 'master') ?? '');
  try {
    return master ? decrypted(cipher, decrypted(master, 'settings.security')) : text;
  } catch {
    const hint = 'Encrypt it again with `mvn --encrypt-password`, or give it as ${env.NAME}.';
    throw badInput(file, undefined, 'a password does not fit the master password in settings-security.xml', hint);
  }
}

export const basic = (name: string, password: string): Record<string, string> => ({
  authorization: `Basic ${Buffer.from(`${name}:${password}`).toString('base64')}`,
});

function settingsAt(file: string, user: User): Settings {
  const document = documentAt(file);
  const filled = (text?: string): string =>
    (text ?? '').replace(/\$\{(?:env\.(\w+)|user\.home)\}/g, (all, name?: string) =>
      name ? (user.env[name] ?? all) : user.home,
    );
  const value = (element: Element, ...path: string[]): string => filled(textAt(element, ...path));
  const password = (element: Element): string => passwordOf(value(element, 'password'), user, file);

  function headersOf(server: Element): Record<string, string> {
    const headers = childrenAt(server, 'configuration', 'httpHeaders').map((one) => [
      value(one, 'name').toLowerCase(),
      value(one, 'value'),
    ]);
    return {
      ...(value(server, 'username') && basic(value(server, 'username'), password(server))),
      ...Object.fromEntries(headers),
    };
  }
  function proxyOf(proxy: Element): Settings['proxies'][number] {
    const name = value(proxy, 'username');
    const login = name && `${encodeURIComponent(name)}:${encodeURIComponent(password(proxy))}@`;
    const url = `http://${login}${value(proxy, 'host')}:${value(proxy, 'port') || 8080}`;
    return {
      protocol: value(proxy, 'protocol') || 'http',
      url,
      except: value(proxy, 'nonProxyHosts').match(/[^|,\s]+/g) ?? [],
    };
  }
  const active = childrenAt(document, 'activeProfiles').map((one) => value(one));
  const profiles = childrenAt(document, 'profiles').filter(
    (one) => active.includes(value(one, 'id')) || value(one, 'activation', 'activeByDefault') === 'true',
  );
  const repositories = profiles.flatMap((one) => [
    ...childrenAt(one, 'repositories'),
    ...childrenAt(one, 'pluginRepositories'),
  ]);
  const policy = (one: Element, name: string): string | undefined =>
    childAt(one, name) && String(value(one, name, 'enabled') !== 'false');
  return {
    mirrors: childrenAt(document, 'mirrors').map((one) => ({
      id: value(one, 'id'),
      url: value(one, 'url'),
      of: value(one, 'mirrorOf'),
      isBlocked: value(one, 'blocked') === 'true',
    })),
    repositories: repositories.map((one) => ({
      id: value(one, 'id'),
      url: value(one, 'url'),
      kind: one.name,
      releases: policy(one, 'releases'),
      snapshots: policy(one, 'snapshots'),
    })),
    servers: new Map(childrenAt(document, 'servers').map((one) => [value(one, 'id'), () => headersOf(one)])),
    proxies: childrenAt(document, 'proxies')
      .filter((one) => value(one, 'active') !== 'false')
      .map(proxyOf),
  };
}

/** The user's file stands above that of the host's Maven. MAVEN_ARGS may name others, as it does for Maven. */
export function settingsOf(user: User): Settings {
  const { MAVEN_ARGS = '', MAVEN_HOME, M2_HOME } = user.env;
  function named(options: string): string | undefined {
    const file = new RegExp(String.raw`(?:^|\s)(?:${options})[\s=]+(\S+)`).exec(MAVEN_ARGS)?.[1];
    if (file && !settingsIn(file))
      throw badInput(file, undefined, 'MAVEN_ARGS names it, and it is missing or empty', 'Correct the variable.');
    return file && resolve(file);
  }
  const installed = MAVEN_HOME || M2_HOME;
  const own = settingsAt(named('-s|--settings') ?? join(user.home, '.m2/settings.xml'), user);
  const global = settingsAt(
    named('-gs|--global-settings') ?? join(installed ? `${installed}/conf` : '/etc/maven', 'settings.xml'),
    user,
  );
  return {
    mirrors: [...own.mirrors, ...global.mirrors],
    repositories: [...own.repositories, ...global.repositories],
    servers: new Map([...global.servers, ...own.servers]),
    proxies: [...own.proxies, ...global.proxies],
  };
}
