/** The files, links, folders, services and users of mplayer.toml, as things for the package to hold. */
import { posix } from 'node:path';
import type { Declared } from '../package/accounts.ts';
import type { Attributes, Listed } from '../package/model.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import type { Fill } from './variables.ts';
import { UNIT_ENDING, type ListedFile, type Settings } from './settings.ts';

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

type Service = Settings['services'][number];

const UNITS = '/usr/lib/systemd/system/';

const by = MANIFEST_FILE;

const text = (to: string, content: string): Listed[] => (content ? [{ kind: 'text', by, to, content }] : []);

/** A line that ends in a backslash would be joined to the next. */
const headOf = ({ name, description = name }: Service): string =>
  `[Unit]\nDescription=${description.replaceAll('%', '%%').replace(/(?<!\\)\\+$/, '')}\n`;

function unitOf(service: Service): string {
  const { command, user, timer } = service;
  const running = `[Service]\nExecStart=${commandLine(command!)}\n${user ? `User=${user}\n` : ''}`;
  const ending = timer ? 'Type=oneshot\n' : 'Restart=on-failure\n\n[Install]\nWantedBy=multi-user.target\n';
  return `${headOf(service)}After=network.target\n\n${running}${ending}`;
}

/** With its preset, which sorts before the project's own. */
function unitsOf(service: Service): Listed[] {
  const { name, unit = '', timer, enable } = service;
  const ending = UNIT_ENDING.test(name) ? '' : (UNIT_ENDING.exec(unit.replace(/\.in$/, ''))?.[0] ?? '.service');
  const [own, timed] = [name + ending, `${name.replace(UNIT_ENDING, '')}.timer`];
  const timing = `${headOf(service)}\n[Timer]\nOnCalendar=${timer}\nPersistent=true\n\n[Install]\nWantedBy=timers.target\n`;
  const lines = [
    // The project's own unit may ask to be started at boot, too.
    timer && unit ? `disable ${own}\n` : '',
    enable === undefined ? '' : `${enable ? 'enable' : 'disable'} ${timer ? timed : own}\n`,
  ];
  return [
    ...(unit ? [{ kind: 'matches' as const, by, pattern: unit, to: UNITS + own }] : text(UNITS + own, unitOf(service))),
    ...text(UNITS + timed, timer ? timing : ''),
    ...text(`/usr/lib/systemd/system-preset/40-${name}.preset`, lines.join('')),
  ];
}

const isOrdinary = (name?: string): name is string => !!name && !['root', 'nobody'].includes(name);

/** The described users, and then those that are only named. */
function withUsers(described: Settings['users'], names: (string | undefined)[]): Settings['users'] {
  const implied = names.filter(isOrdinary).filter((one) => !described.some(({ name }) => name === one));
  return [...described, ...[...new Set(implied)].map((name) => ({ name, groups: [] }))];
}

const usersOf = ({ users, services }: Settings): Settings['users'] =>
  withUsers(
    users,
    services.map(({ user }) => user),
  );

/** sysusers would create an account too late to own a file or to be there for a script, and only in one of several packages. */
export function declaredIn(settings: Settings): Declared {
  const owned = [...settings.programs, ...settings.files, ...settings.folders].filter(
    ({ owner, group }) => owner || group,
  );
  if (owned.length + Object.keys(settings.scripts).length + settings.packages.length === 0)
    return { users: [], groups: [] };
  return {
    users: withUsers(
      usersOf(settings),
      owned.map(({ owner }) => owner),
    ),
    groups: owned.flatMap(({ group }) => group ?? []),
  };
}

function attributesOf({ mode, owner, group, config }: Attributes): { attributes?: Attributes } {
  return mode !== undefined || owner || group || config
    ? { attributes: { mode, owner, group, ...(config && { config }) } }
    : {};
}

export function listedIn(settings: Settings, fill: Fill): Listed[] {
  const { files, programs, links, folders } = settings;
  const matching = (kind: 'matches' | 'program', { from, to, line, optional, ...more }: ListedFile): Listed => {
    const item = { kind, by: more.by ?? by, pattern: fill(from, line), to: fill(to, line), ...attributesOf(more) };
    return optional ? { ...item, yields: true } : item;
  };
  const users = usersOf(settings);
  const accounts = users.flatMap(({ name, home = '-', description = name, groups }) => [
    `u ${name} - "${description}" ${home}\n`,
    ...groups.map((group) => `m ${name} ${group}\n`),
  ]);
  const homes = users
    .filter(({ home }) => home?.startsWith('/var/') && !folders.some(({ to }) => posix.relative(to, home) === ''))
    .map(({ name, home }) => ({ to: home!, line: 0, mode: 0o750, owner: name, group: name }));
  const early = declaredIn(settings).users.length > 0 ? homes : [];
  return [
    ...programs.map((one) => matching('program', one)),
    ...files.map((one) => matching('matches', one)),
    ...[...early, ...folders].map(({ to, line, ...more }): Listed => {
      return {
        kind: 'folder',
        by,
        to: fill(to, line),
        attributes: {},
        ...attributesOf(more),
        ...('by' in more && { by: more.by }),
      };
    }),
    ...links.map(({ to, target, line, ...more }): Listed => {
      return {
        kind: 'link',
        by,
        ...(more.by && { by: more.by, yields: true }),
        to: fill(to, line),
        target: fill(posix.resolve(to, '..', target), line),
      };
    }),
    ...settings.services.flatMap(unitsOf),
    ...text('/usr/lib/sysusers.d/${name}.conf', accounts.join('')),
    ...text(
      '/usr/lib/tmpfiles.d/${name}.conf',
      homes.map(({ to, owner }) => `d ${to} 0750 ${owner} ${owner}\n`).join(''),
    ),
  ];
}
