/** The files, services and users of mplayer.toml, as files for the build to install. */
import { command } from '../package/commands.ts';
import { FILES } from '../../layers/sandbox/job.ts';
import type { Settings } from './settings.ts';

function unitOf({ name, command, description, user }: Settings['services'][number]): string {
  // systemd would expand specifiers and variables, and join a line that ends in a backslash to the next.
  const plain = (text: string): string => text.replaceAll('%', '%%').replace(/(?<!\\)\\+$/, '');
  return [
    `[Unit]\nDescription=${plain(description ?? name)}\nAfter=network.target\n`,
    `[Service]\nExecStart=${plain(command!).replaceAll('$', '$$$$')}\n${user ? `User=${user}\n` : ''}Restart=on-failure\n`,
    '[Install]\nWantedBy=multi-user.target\n',
  ].join('\n');
}

/** Job files. `extras` has calls of the functions in place.sh and extras.sh, which install the others. */
export function extrasOf(name: string, { files, services, users: listed }: Settings): Record<string, string> {
  const implied = services.flatMap(({ user }) =>
    user && !['root', 'nobody', ...listed.map(({ name }) => name)].includes(user) ? [user] : [],
  );
  const users: Settings['users'] = [...listed, ...[...new Set(implied)].map((name) => ({ name, groups: [] }))];
  const accounts = users.flatMap(({ name, home = '-', description = name, groups }) => [
    `u ${name} - "${description}" ${home}\n`,
    ...groups.map((group) => `m ${name} ${group}\n`),
  ]);
  const homes = users.filter(({ home }) => home?.startsWith('/var/'));
  const unitPath = (service: string): string => `/usr/lib/systemd/system/${service.replace(/\.service$/, '')}.service`;
  const written = [
    ...services.filter(({ unit }) => !unit).map((service) => [unitPath(service.name), unitOf(service)] as const),
    [`/usr/lib/sysusers.d/${name}.conf`, accounts.join('')] as const,
    [
      `/usr/lib/tmpfiles.d/${name}.conf`,
      homes.map(({ name, home }) => `d ${home} 0750 ${name} ${name}\n`).join(''),
    ] as const,
  ].filter(([, text]) => text);
  const lines = [
    ...files.map(({ from, to }) => command('place_matches', from, to)),
    ...services.flatMap(({ name, unit }) => (unit ? command('place_matches', unit, unitPath(name)) : [])),
    ...written.map(([path], number) => command('place', 644, `${FILES}/extra.${number}`, path)),
  ];
  return {
    extras: lines.join(''),
    ...Object.fromEntries(written.map(([, text], number) => [`extra.${number}`, text])),
  };
}
