/** The user's settings for a client, without what proves who they are. A proxy's password opens no registry, and stays. */
import type { ClientSettings, Texts } from '../../contracts/language.ts';

const FILES = /(\.netrc|\.git-credentials|credentials\.toml|\.npmrc\.offered)$/;
const VARIABLES = /_(TOKEN|SECRET_KEY|CLIENT_CERT)$/;

/** In cargo's, npm's and git's configuration. */
const LINES =
  /^[ \t]*(\[.*\][ \t]*)?(token|secret-key|"?\/\/[^=\n]*|cert|key|extraHeader|sslCert|sslKey|cookieFile)[ \t]*=.*/gim;

const withoutLogins = (text: string): string => text.replace(/(?<=https?:\/\/)[^/\s"']+@/gi, '');

const textOf = ({ env, home, project }: ClientSettings): string => JSON.stringify([env, home, project ?? {}]);

/** Nothing when they have no credentials anyway. */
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
  const [before, after] = [textOf(settings), textOf(bare)];
  if (before === after) return undefined;
  return { ...bare, paths: settings.paths.filter((path) => after.includes(path) || !before.includes(path)) };
}
