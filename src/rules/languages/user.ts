/** The settings of the person who runs mplayer that every client shares, and what helps to read the clients' own. */
import { join } from 'node:path';
import { stat } from '../../../store/files.ts';
import type { ClientSettings, User } from '../../contracts/language.ts';
import { usersHome } from '../../host.ts';
import { proxyEnv } from '../../net/url.ts';
import { readText } from '../../text/read.ts';

export function theUser(): User {
  const home = usersHome();
  return { home, config: process.env.XDG_CONFIG_HOME || join(home, '.config'), env: process.env };
}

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

/** One section of git's configuration, without what would reach any host that a project names. */
function forItsHost(section: string): string {
  if (/^\s*\[http\s*\]/i.test(section)) return section.replace(/\b(extraHeader|cookieFile)[ \t]*=.*/gi, '');
  // Without a slash after it, a host's name is the start of other hosts' names.
  const closed = section.replace(/^(\s*\[url\s+"\w+:\/\/[^/"]+@[^/"]+)"/i, '$1/"');
  return closed === section ? section : closed.replace(/(insteadOf[ \t]*=[ \t]*"?[^\s"]*[^\s":/])(?=["\s]|$)/gi, '$1/');
}

/** .netrc, and what git needs for a private server over HTTPS. */
export function commonSettings(user: User): ClientSettings {
  const netrc = settingsIn(user.env.NETRC || join(user.home, '.netrc'));
  const stored = settingsIn(join(user.home, '.git-credentials'));
  const configs = [join(user.config, 'git/config'), join(user.home, '.gitconfig')].map(settingsIn).join('\n');
  const sections = configs.match(/^[ \t]*\[(url|http)\b.*(\n(?![ \t]*\[).*)*/gim) ?? [];
  const git = sections.map(forItsHost).join('\n');
  const hosts = netrc.replace(NETRC_ENTRY, (entry) => (entry.startsWith('default') ? '' : entry));
  const values = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, value]) => value!);
  return {
    env: {},
    home: { '.netrc': hosts, '.git-credentials': stored, '.gitconfig': `${git}\n[credential]\nhelper = store\n` },
    paths: values(git, /^[ \t]*ssl(?:CAInfo|Cert|Key)\s*=\s*(\S+)/gim),
    secrets: [
      ...values(netrc, /\bpassword\s+(\S+)/g),
      ...values(git, /extraHeader\s*=.*\s([^\s"]+)/gi),
      ...secretsIn(stored, git, ...Object.values(proxyEnv())),
    ],
    withheld: [
      ...(/\bpassword\b/.test(netrc) && hosts !== netrc
        ? ['The `default` entry of .netrc names no host, so it is not used.']
        : []),
      ...(sections.some((one) => /^\s*\[http\s*\]/i.test(one) && forItsHost(one) !== one)
        ? ['git\'s http.extraHeader is used only under [http "URL"].']
        : []),
    ],
  };
}
