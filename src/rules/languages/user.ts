/** The settings of the person who runs mplayer that every client shares, and what helps to read the clients' own. */
import { join } from 'node:path';
import { stat } from '../../../store/files.ts';
import type { ClientSettings, User, Texts } from '../../contracts/language.ts';
import { proxyEnv } from '../../net/url.ts';
import { readText } from '../../text/read.ts';
import type { Setting } from '../../project/git/config-file.ts';
import { gitConfigOf } from '../../project/git/config.ts';
import { HostFiles } from '../../project/host-files.ts';

/** Empty for one that is not there. */
export const settingsIn = (file: string): string => (stat(file)?.isFile() ? readText(file) : '');

export function variables({ env }: User, names: RegExp): Record<string, string> {
  return Object.fromEntries(
    Object.entries(env).filter((pair): pair is [string, string] => names.test(pair[0]) && !!pair[1]),
  );
}

/** The credentials within addresses. */
export function secretsIn(...texts: string[]): string[] {
  const found = texts.flatMap((text) => [...text.matchAll(/:\/\/([^/\s@"']+)@/g)].map(([, both]) => both!));
  return found.flatMap((both) => [both, both.slice(both.indexOf(':') + 1)]);
}

/** The folders that file: addresses name. */
export function foldersIn(...texts: string[]): string[] {
  const urls = texts.flatMap((text) => text.match(/file:\/\/\/[^\s,|"']+/g) ?? []);
  return urls.filter((url) => URL.canParse(url)).map((url) => decodeURIComponent(new URL(url).pathname));
}

export function hidden(text: string, secrets: string[]): string {
  const forms = secrets.flatMap((one) => [one, encodeURIComponent(one), Buffer.from(one).toString('base64')]);
  // To hide a letter or two everywhere would hide the message.
  const long = forms.filter((one) => one.length > 3).sort((a, b) => b.length - a.length);
  return long.reduce((left, one) => left.replaceAll(one, '***'), text.replace(/(?<=:\/\/)[^/\s@]+@/g, '***@'));
}

const NETRC_ENTRY =
  /(?<!\S)(?:(?:machine|login|password|account)\s+\S+|default(?:\s+(?:login|password|account)\s+\S+)*(?!\S))/g;

/** These would reach any host that a project names. */
const FOR_ANY_HOST = /^http\.(extraheader|cookiefile)$/;

/** One setting as git reads it. Without a slash after it, a host's name is the start of other hosts' names. */
function written([key, value]: Setting): string {
  const [, section, inner = '', name] = /^(\w+)(?:\.(.*))?\.([^.]+)$/s.exec(key)!;
  const closes = section === 'url' && /^\w+:\/\/[^/]+@[^/]+$/.test(inner);
  const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
  const given = closes && name!.endsWith('insteadof') ? value.replace(/(?<=[^:/])$/, '/') : value;
  return `[${section}${inner && ` ${quoted(closes ? `${inner}/` : inner)}`}]\n${name} = ${quoted(given)}\n`;
}

/** .netrc, and what git needs for a private server over HTTPS. */
export function commonSettings(user: User): ClientSettings {
  const netrc = settingsIn(user.env.NETRC || join(user.home, '.netrc'));
  const stored = settingsIn(join(user.home, '.git-credentials'));
  const settings = gitConfigOf(new HostFiles(), undefined, user).filter(([key]) =>
    /^(url|http)\.[^\n]*[^.]$/.test(key),
  );
  const kept = settings.filter(([key]) => !FOR_ANY_HOST.test(key));
  const git = kept.map(written).join('');
  const hosts = netrc.replace(NETRC_ENTRY, (entry) => (entry.startsWith('default') ? '' : entry));
  const valuesOf = (name: RegExp): string[] => kept.filter(([key]) => name.test(key)).map(([, value]) => value);
  return {
    env: {},
    home: { '.netrc': hosts, '.git-credentials': stored, '.gitconfig': `${git}[credential]\nhelper = store\n` },
    paths: valuesOf(/\.ssl(cainfo|cert|key)$/),
    secrets: [
      ...[...netrc.matchAll(/\bpassword\s+(\S+)/g)].map(([, password]) => password!),
      ...valuesOf(/\.extraheader$/).map((header) => header.split(/\s/).at(-1)!),
      ...secretsIn(stored, git, ...Object.values(proxyEnv())),
    ],
    withheld: [
      ...(/\bpassword\b/.test(netrc) && hosts !== netrc
        ? ['The `default` entry of .netrc names no host, so it is not used.']
        : []),
      ...(kept.length < settings.length ? ['git\'s http.extraHeader is used only under [http "URL"].'] : []),
    ],
  };
}

const FILES = /(\.netrc|\.git-credentials|credentials\.toml|\.npmrc\.offered)$/;
const VARIABLES = /_(TOKEN|SECRET_KEY|CLIENT_CERT)$/;

/** In cargo's, npm's and git's configuration. */
const LINES =
  /^[ \t]*(\[.*\][ \t]*)?(token|secret-key|"?\/\/[^=\n]*|cert|key|extraHeader|sslCert|sslKey|cookieFile)[ \t]*=.*/gim;

const withoutLogins = (text: string): string => text.replace(/(?<=https?:\/\/)[^/\s"']+@/gi, '');

const givenBy = ({ env, home, project }: ClientSettings): string => JSON.stringify([env, home, project ?? {}]);

/** Without what proves who the user is, or nothing when they have no credentials anyway. A proxy's password opens no registry, and stays. */
export function anonymous(settings: ClientSettings): ClientSettings | undefined {
  const env = Object.entries(settings.env)
    .filter(([name]) => !VARIABLES.test(name))
    .map(([name, value]) => [name, /_proxy$/i.test(name) ? value : withoutLogins(value)]);
  const plain = (line: string): string =>
    /^[ \t]*[\w-]*proxy[ \t]*=/i.test(line) ? line : withoutLogins(line.replace(LINES, '$1'));
  const home: Texts = {};
  for (const [path, text] of Object.entries(settings.home))
    home[path] = FILES.test(path) && text.trim() ? '' : text.split('\n').map(plain).join('\n');
  // The project's own settings may have a token too. To cargo, an address with a login is another source.
  const project = settings.project && { ...settings.project };
  for (const [path, text] of Object.entries(project ?? {})) {
    if (path.endsWith('.npmrc')) project![path] = withoutLogins(text);
    else if (/\.cargo\/config(\.toml)?$/.test(path)) project![path] = text.replace(LINES, '$1');
  }
  const bare = { ...settings, env: Object.fromEntries(env), home, project };
  const [before, after] = [givenBy(settings), givenBy(bare)];
  if (before === after) return undefined;
  return { ...bare, paths: settings.paths.filter((path) => after.includes(path) || !before.includes(path)) };
}
