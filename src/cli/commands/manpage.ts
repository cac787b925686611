/** The manual page, made from the table of commands. */
import manifest from '../../../package.json' with { type: 'json' };
import { DEFAULT_CONFIG_FILE, USERS_CONFIG_FILE } from '../../config/parse.ts';
import type { CommandSpec, OptionSpec, Result } from '../syntax/command.ts';
import { COMMANDS, GLOBAL_OPTIONS } from '../syntax/commands.ts';

const DESCRIPTION = [
  `mplayer builds a project folder's packages for one or more triplets. A TRIPLET is a distribution, a release and an
architecture, as three words (debian bookworm amd64) or one (debian/bookworm/amd64).`,
  `Each build runs in a clean container, on layers that are kept in a local store and reused while their
inputs stay the same. A user needs subordinate ids, uidmap and bubblewrap, and root needs systemd-nspawn.`,
  `The program is also installed as multipackager, because mplayer is a media player's name too. With a folder in place
of a command, it does what build --skip-existing does.`,
];

const TABLES: Record<string, Record<string, string>> = {
  'EXIT STATUS': {
    '0': 'All was done.',
    '1': 'Something failed.',
    '2': 'The command line or the configuration is wrong.',
    '128 + N': 'Signal N ended the run.',
  },
  ENVIRONMENT: {
    'DEB_BUILD_OPTIONS, DEB_BUILD_PROFILES': 'Reach Debian and Ubuntu builds, and are part of their keys.',
    SOURCE_DATE_EPOCH: "The time in packages, in place of that of the changelog's top entry.",
    'http_proxy, https_proxy, no_proxy': 'Used for downloads.',
    'XDG_CACHE_HOME, XDG_CONFIG_HOME': 'Take the places of ~/.cache and ~/.config.',
    NO_COLOR: 'Turns colours off.',
  },
  FILES: {
    [DEFAULT_CONFIG_FILE]: 'The global configuration: key: value lines.',
    [`~/.config/${USERS_CONFIG_FILE}`]: "A user's own, in its place.",
    '~/.cache/multipackager/mplayer': "A user's store.",
    '/var/opt/multipackager/mplayer': "Root's store.",
    'FOLDER/multipackager.conf': 'Local packages to install as build dependencies.',
    'FOLDER/.mplayerignore': "What is not part of the project's source, in the syntax of .gitignore.",
    'FOLDER/mplayer.lock': 'The exact packages of each triplet.',
  },
};

/** Plain text as roff. Options and quotes stay ASCII, so that they can be pasted. */
function roff(text: string): string {
  const escapes: Record<string, string> = { '\\': '\\e', '-': '\\-', "'": '\\(aq', '~': '\\(ti', '…': '...' };
  return text.replace(/[\\'~…-]/g, (char) => escapes[char]!).replace(/^\./gm, '\\&.');
}

const item = (term: string, text: string): string[] => ['.TP', `\\fB${roff(term)}\\fR`, roff(text)];

function optionItems(options: Record<string, OptionSpec>): string[] {
  return Object.entries(options).flatMap(([name, { alias, value, repeats, describe }]) =>
    item(
      `${alias ? `-${alias}, ` : ''}--${name}${value ? ` ${value}` : ''}`,
      `${describe}.${repeats ? ' Repeats.' : ''}`,
    ),
  );
}

function commandSection([name, { usage, describe, options, examples }]: [string, CommandSpec]): string[] {
  const shown = examples.flatMap(([command, effect]) => [roff(`# ${effect}`), roff(`mplayer ${command}`)]);
  return [
    `.SS ${roff(name)}`,
    ...['.nf', ...usage.map((form) => `\\fBmplayer ${roff(form)}\\fR`), '.fi'],
    ...['.PP', roff(`${describe}.`)],
    ...optionItems(options),
    ...['.PP', '.EX', ...shown, '.EE'],
  ];
}

export function run(): Promise<Result> {
  const text = [
    `.TH MPLAYER 8 "" "${manifest.name} ${manifest.version}"`,
    ...['.nh', '.ad l'],
    ...['.SH NAME', 'mplayer, multipackager \\- build .deb, .rpm and Arch packages in clean containers'],
    ...['.SH SYNOPSIS', '.B mplayer', 'COMMAND [options]', '.br', '.B mplayer', 'FOLDER [TRIPLET]'],
    ...['.SH DESCRIPTION', DESCRIPTION.map(roff).join('\n.PP\n')],
    ...['.SH OPTIONS', 'Every command takes these.', ...optionItems(GLOBAL_OPTIONS)],
    ...['.SH COMMANDS', ...Object.entries(COMMANDS).flatMap(commandSection)],
    ...Object.entries(TABLES).flatMap(([title, rows]) => [
      `.SH ${title}`,
      ...Object.entries(rows).flatMap(([term, meaning]) => item(term, meaning)),
    ]),
    ...[
      '.SH SEE ALSO',
      '.BR systemd\\-nspawn (1),',
      '.BR mmdebstrap (1).',
      'The docs folder of the package has the whole manual.',
    ],
  ];
  return Promise.resolve({ json: { manpage: text.join('\n') }, text });
}
