/** The files, services and users of mplayer.toml, as things for the package to hold. */
import type { Listed } from '../package/model.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import { UNIT_ENDING, type Settings } from './settings.ts';

/** An apostrophe inside a word, a quote without its partner, a backslash at the end, and a semicolon alone are text. */
const SYNTAX =
  /(?<=\p{L})'(?=\p{L})|("(?:\\.|[^"\\])*"|'(?:[^']|(?<=\p{L})'(?=\p{L}))*'(?!\p{L})|\\.)|["'\\]|(?<=^|\s);(?=\s|$)/gu;

/** systemd would expand specifiers and variables, and take a semicolon for the start of another command. */
export function commandLine(command: string): string {
  const escaped = command.replace(SYNTAX, (found, kept?: string) =>
    kept === undefined ? `\\${found}` : kept.startsWith("'") ? `'${kept.slice(1, -1).replaceAll("'", "\\'")}'` : kept,
  );
  return escaped.replaceAll('%', '%%').replaceAll('$', '$$$$');
}

function unitOf({ name, command, description = name, user }: Settings['services'][number]): string {
  // A line that ends in a backslash would be joined to the next.
  return [
    `[Unit]\nDescription=${description.replaceAll('%', '%%').replace(/(?<!\\)\\+$/, '')}\nAfter=network.target\n`,
    `[Service]\nExecStart=${commandLine(command!)}\n${user ? `User=${user}\n` : ''}Restart=on-failure\n`,
    '[Install]\nWantedBy=multi-user.target\n',
  ].join('\n');
}

export function listedIn({ files, services, users: described }: Settings): Listed[] {
  const by = MANIFEST_FILE;
  const implied = services.flatMap(({ user }) =>
    user && !['root', 'nobody', ...described.map(({ name }) => name)].includes(user) ? [user] : [],
  );
  const users: Settings['users'] = [...described, ...[...new Set(implied)].map((name) => ({ name, groups: [] }))];
  const accounts = users.flatMap(({ name, home = '-', description = name, groups }) => [
    `u ${name} - "${description}" ${home}\n`,
    ...groups.map((group) => `m ${name} ${group}\n`),
  ]);
  const homes = users.flatMap(({ name, home }) =>
    home?.startsWith('/var/') ? `d ${home} 0750 ${name} ${name}\n` : [],
  );
  const text = (to: string, content: string): Listed[] => (content ? [{ kind: 'text', by, to, content }] : []);
  return [
    ...files.map(({ from, to }): Listed => ({ kind: 'matches', by, pattern: from, to })),
    ...services.flatMap((service): Listed[] => {
      const { name, unit = '' } = service;
      const ending = UNIT_ENDING.test(name) ? '' : (UNIT_ENDING.exec(unit.replace(/\.in$/, ''))?.[0] ?? '.service');
      const to = `/usr/lib/systemd/system/${name}${ending}`;
      return unit ? [{ kind: 'matches', by, pattern: unit, to }] : text(to, unitOf(service));
    }),
    ...text('/usr/lib/sysusers.d/${name}.conf', accounts.join('')),
    ...text('/usr/lib/tmpfiles.d/${name}.conf', homes.join('')),
  ];
}
