/** The keys of mplayer.toml. The parser, the JSON Schema and the tables of docs/mplayer-toml.md all come from here. */
import { MplayerError } from '../../../store/error.ts';
import type { Event, OwnScript } from '../../package/model.ts';
import { PASSES } from '../../package/passes/index.ts';
import { PACKAGE_NAME } from '../../project/readers/fields.ts';
import { RULES } from '../../rules/index.ts';
import { asSpdx } from '../../text/licences.ts';
import { suggest } from '../../text/suggest.ts';
import { parseTriplets } from '../../triplet.ts';
import { NO_SETTINGS, UNIT_ENDING, type Located, type Settings } from '../settings.ts';
import { each, either, flag, isTable, list, oneOf, table, text, then, wholeNumber } from './kinds.ts';
import type { Fields, Keys, Kind, Value } from './kinds.ts';

const LINES = /^[^\0]+$/;
export const INSIDE = /^(?!\/|(.*\/)?\.\.(\/|$))[^\p{Cc}]+$/u;
export const ABSOLUTE = /^\/(?!(.*\/)?\.\.(\/|$))[^\p{Cc}]+$/u;
export const SECTION_NAME = /^([a-z-]+\/)?[a-z][a-z0-9-]*$/;
export const ACCOUNT = /^[a-z_][a-z0-9_-]{0,30}$/;

const SYSTEMS = [
  ...RULES.map(({ name }) => name).filter((name) => !['script', 'bundle'].includes(name)),
  'scripts',
  'none',
];

const NAMES = {
  file: { pattern: INSIDE, what: 'a file of the project', hint: 'Name it from the top folder, without "..".' },
  path: {
    pattern: ABSOLUTE,
    what: 'a path in the package',
    hint: 'Write it from the root, in quotes: "/usr/bin/app".',
  },
  service: { pattern: /^\w[\w.-]{0,99}$/, what: "a service's name", hint: 'Use letters, digits, - and _.' },
  package: {
    pattern: /^([a-z0-9]|\$\{name\})[a-z0-9+.-]{1,127}$/,
    what: "a package's name",
    hint: 'Use two or more of a-z, 0-9, +, . and -.',
  },
  account: { pattern: ACCOUNT, what: "an account's name", hint: 'Use a-z, 0-9, - and _.' },
  variable: {
    pattern: /^(?!MPLAYER_)[A-Za-z_]\w*$/,
    what: "a variable's name",
    hint: 'Use letters, digits and _, and do not start with MPLAYER_.',
  },
};

const words = (kind: Kind<Located[]>): Kind<string[]> => then(kind, (items) => items.map((item) => item.text));
const located = (kind: Kind<string>): Kind<Located> => then(kind, (read, { line }) => ({ text: read, line }));
const account = text('backup', "an account's name", ACCOUNT);
const place = text('/etc/app/', 'a path from the root', ABSOLUTE);

/** A number would be ambiguous: 640 and 0o640 are not the same. */
const mode = then(text('640', 'three or four octal digits', /^0?[0-7]{3,4}$/), (digits) => parseInt(digits, 8));

const variable = then(
  either(
    (given) => ['number', 'boolean'].includes(typeof given),
    { read: ({ given }) => String(given), schema: { type: ['number', 'boolean'] } },
    text('0', 'text', /^[^\0]*$/),
  ),
  (given, { key, line }) => ({ name: key, text: given, line }),
);

const BUILD = {
  system: [
    oneOf('cmake', SYSTEMS),
    `${SYSTEMS.slice(0, -1)
      .map((name) => `\`${name}\``)
      .join(', ')}, or \`none\` for \`[files]\` alone`,
  ],
  folder: [text('src', 'a folder inside the project', INSIDE), 'The folder that has the build files'],
  options: [
    words(list('--enable-feature')),
    "More arguments for `configure`, `cmake`, `meson setup`, `make`, `python3 -m build` or a language's client. Each item is one word.",
  ],
  env: [each(NAMES.variable, variable), 'Variables for the build, such as `{ CGO_ENABLED = "0" }`'],
  bundle: [flag, '`true` gives a Python project a private environment from its lock file'],
  script: [text('make && make install', 'a shell script', LINES), 'Bash commands, in place of a system'],
  after: [
    text('./make-completions', 'a shell script', LINES),
    'Bash commands that run after the install, such as one that generates completions',
  ],
  test: [
    either((given) => typeof given === 'boolean', flag, text('make check', 'true, false or a shell script', LINES)),
    "`true` runs the build system's own tests, and Bash commands run in their place. A failure fails the build.",
  ],
  without: [words(list('pkgconfig(zlib)')), 'Optional features that stay off, each as the report names it'],
} satisfies Keys;

function buildOf(build: Fields<typeof BUILD>, value: Value): Partial<Settings> {
  const { script, system, options, bundle } = build;
  if (script && (system || options))
    throw value.fault('a script takes the place of a system and its options', 'Put the options in the script.');
  if (bundle && (script || (system ?? 'python') !== 'python'))
    throw value.fault(
      'bundle is for a Python project that mplayer builds',
      'Take out the script or the system, or bundle.',
    );
  return build;
}

const ATTRIBUTES = {
  mode: [
    mode,
    'In octal and in quotes, such as `"640"`. A listed folder\'s files get it, and its folders can be entered by those who may read them.',
  ],
  owner: [account, "A user's name. The package creates one that a system may lack."],
  group: [account, "A group's name, likewise"],
} satisfies Keys;

const FILE = {
  to: [place, 'The path in the package'],
  ...ATTRIBUTES,
  config: [flag, "`true` keeps the administrator's changes in an upgrade, as for every file in `/etc`"],
  optional: [flag, '`true` only warns when nothing matches, and gives way to what the build installs there'],
} satisfies Keys;

/** TOML takes `a.conf = "/etc/"` for a table. */
const fileTable: Kind<Fields<typeof FILE>> = {
  ...table(FILE),
  read(value) {
    if (value.children().some(({ key }) => key === 'to')) return table(FILE).read(value);
    throw value.children().some(({ key }) => key in FILE)
      ? value.fault(`${value.key} has no place in the package`, 'Add to = "/etc/app/"')
      : value.fault('a name with a dot needs quotes', 'Write it like "app.conf" = "/etc/"');
  },
};

const file = then(either(isTable, fileTable, place), (given, { key, line }): Settings['files'][number] => {
  const { to, ...attributes } = typeof given === 'string' ? { to: given } : given;
  return { from: key, to: to!, line, ...attributes };
});

const SERVICE = {
  command: [
    text('/usr/bin/app --serve', 'a command that starts with its path', /^\/[^\p{Cc}]+$/u),
    "A program's path and its arguments, for `ExecStart`. Quotes group words. `$`, `%`, `;` and an apostrophe stay text.",
  ],
  description: [text('What it does'), 'For the unit'],
  user: [account, 'Who runs it. One that no table describes is created too.'],
  unit: [
    text('app.service', 'a file inside the project', INSIDE),
    "In place of those three: the project's own unit file. A `.timer` or a `.socket` keeps its kind.",
  ],
  timer: [
    text('daily', 'a time as OnCalendar has it', /^[\w*:,.~/ +-]+$/),
    "When it runs, as systemd's `OnCalendar` has it: `daily`, `Mon 04:00`. A command then runs once each time.",
  ],
  enable: [flag, "Whether installing enables it, or its timer. Without this, each distribution's custom decides."],
} satisfies Keys;

function serviceOf(service: Fields<typeof SERVICE>, value: Value): Settings['services'][number] {
  const [name, { command, description, user, unit, timer }] = [value.key, service];
  const [kind, given] = [name, unit ?? '.service'].map((one) => UNIT_ENDING.exec(one)?.[1]);
  if (kind && given && kind !== given)
    throw value.fault(
      `${name} is a ${kind}, and what it is given is a ${given}`,
      `Write unit = "FILE.${kind}", or take the ending off the name.`,
    );
  if (timer && (kind ?? given ?? 'service') !== 'service')
    throw value.fault(`${name} is no service, so it cannot have a timer`, 'Give the timer to its service.');
  if (unit ? !(command || description || user) : command) return { name, ...service };
  throw value.fault(`the service ${name} needs either a command, or a unit alone`, 'Write command = "/usr/bin/app"');
}

const USER = {
  home: [
    text('/var/lib/app', 'a path from the root', /^(\/(?!\.)[\w.+-]+)+$/),
    'One below `/var` is created, with mode 750',
  ],
  description: [text('What it is for', 'text without :, % or quotes', /^[^\p{Cc}:%"\\]+$/u), 'Its comment'],
  groups: [words(list('video', "groups' names", ACCOUNT)), 'The groups that it joins'],
} satisfies Keys;

const hook = located(
  either(
    (given) => typeof given === 'string' && given.trim().includes('\n'),
    text('#!/bin/sh\\nldconfig', 'a shell script', /^[^\0]*\n[^\0]*$/),
    text('packaging/installed.sh', 'a file inside the project', INSIDE),
  ),
);

const SCRIPTS = {
  'before-install': [hook, 'Runs before the files arrive, when no version is installed'],
  'after-install': [hook, 'Runs after that, and before any service starts'],
  'before-upgrade': [hook, "Runs before the files replace another version's"],
  'after-upgrade': [hook, 'Runs after that, and before any service restarts'],
  'before-remove': [hook, 'Runs before the services stop and the files go, but not in an upgrade'],
  'after-remove': [hook, 'Runs after that'],
  preinst: [hook, "Runs as the format's own script does, with its arguments: `preinst`, `%pre` or `pre_install`"],
  postinst: [hook, 'Likewise: `postinst`, `%post` or `post_install`'],
  prerm: [hook, 'Likewise: `prerm`, `%preun` or `pre_remove`'],
  postrm: [hook, 'Likewise: `postrm`, `%postun` or `post_remove`'],
  config: [hook, "A .deb's script for debconf"],
  templates: [hook, "A .deb's questions for debconf"],
} satisfies Record<Event | OwnScript, Keys[string]>;

function knownPasses(names: string[], value: Value): string[] {
  const known = PASSES.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw value.fault(`there is no pass named "${unknown}"`, suggest(unknown, known));
  return names;
}

function wholeTriplets(names: string[], value: Value): string[] {
  try {
    for (const name of names) parseTriplets([name]);
  } catch (error) {
    throw error instanceof MplayerError ? value.fault(error.message, error.hint ?? '') : error;
  }
  return names;
}

const TOLD = {
  summary: [text('What it does, in one line'), 'One line'],
  description: [text('What it does, at more length.', 'text', LINES), 'Paragraphs, parted by an empty line'],
  section: [
    text('net', "a section's name", SECTION_NAME),
    "A .deb's section, such as `net`. The other formats use none.",
  ],
} satisfies Keys;

const RELATED = {
  depends: [list('command(curl)'), 'What the installed package needs, besides what mplayer finds'],
  recommends: [list('less'), 'Packages that are installed with it, unless the user declines'],
  suggests: [list('less'), 'Packages that are only named to the user'],
  provides: [list('editor'), 'Further names that it answers to'],
  conflicts: [list('other'), 'Packages that cannot be installed beside it'],
  replaces: [list('old-name'), 'Packages whose place it takes'],
} satisfies Keys;

const scripts = [table(SCRIPTS), 'What runs on the system that installs, upgrades or removes it'] as const;

const PACKAGE = {
  files: [
    words(list('/usr/bin/app-gui', 'paths from the root', ABSOLUTE)),
    'Paths and patterns, as on the installed system, each with what it holds',
  ],
  ...TOLD,
  ...RELATED,
  scripts,
} satisfies Keys;

const CHECK = {
  commands: [
    words(list('app --self-test', 'shell commands', LINES)),
    'Each runs in `sh` as root, on the bare system with the packages installed, and must end with status 0',
  ],
} satisfies Keys;

const KEYS = {
  name: [text('hello', 'two or more of a-z, 0-9, +, . and -', PACKAGE_NAME), 'Two or more of `a-z 0-9 + . -`'],
  version: [
    text('1.2', 'a version that starts with a digit', /^v?\d[\w.+~-]{0,60}$/),
    "As the project spells it: `1.2`, `1.3-rc1`. It takes the place of git's tags.",
  ],
  epoch: [wholeNumber, 'A number that counts before the version, for when that has gone backwards'],
  ...TOLD,
  license: [
    // One that mplayer knows gets its proper spelling.
    then(text('MIT', 'an SPDX expression', /^[\w(][\w.+() :-]{0,199}$/), (given) => asSpdx(given) ?? given),
    'An SPDX expression',
  ],
  homepage: [text('https://example.org/hello', 'an address', /^[a-z]+:\/\/[^\s\p{Cc}]+$/u), 'An address'],
  maintainer: [
    text('Your Name <you@example.org>', 'a name and an address', /^[^<>\p{Cc}]+ <[^<>\s@]+@[^<>\s]+>$/u),
    '`Name <address>`',
  ],
  targets: [
    then(words(list('debian/trixie/amd64')), wholeTriplets),
    'The triplets to build when the command line names none. They count before the configured ones.',
  ],
  'build-depends': [list('pkgconfig(zlib)'), 'What the build needs, besides what mplayer finds'],
  ...RELATED,
  exclude: [
    words(list('/usr/bin/*-test', 'paths from the root', ABSOLUTE)),
    'Paths and patterns that are left out, each with what it holds and the links to it',
  ],
  nostrip: [flag, "`true` keeps the programs' symbols"],
  'skip-passes': [then(words(list('strip')), knownPasses), 'The passes that do not run'],
  'release-file': [
    either(
      (given) => given === false,
      { read: (): false => false, schema: { const: false } },
      text('packaging/nfpm.yaml', 'false, or a file inside the project', INSIDE),
    ),
    "The makers' file for nfpm, GoReleaser or Cargo that lies beneath this one, or `false` for none",
  ],
  build: [then(table(BUILD), buildOf), 'How it is built'],
  files: [each(NAMES.file, file), "The project's files for the package"],
  programs: [
    each(NAMES.file, file),
    'The built programs that ship, each by its name and with its whole path in the package. The others are left out.',
  ],
  links: [
    each(
      NAMES.path,
      then(text('app'), (target, { key, line }) => ({ to: key, target, line })),
    ),
    'Symbolic links, each with its target',
  ],
  folders: [
    each(
      NAMES.path,
      then(table(ATTRIBUTES), (attributes, { key, line }) => ({ to: key, line, ...attributes })),
    ),
    'Folders, each with its mode and owners',
  ],
  scripts,
  services: [each(NAMES.service, then(table(SERVICE), serviceOf)), 'Units for systemd'],
  users: [
    each(
      NAMES.account,
      then(table(USER), (user, { key }) => ({ name: key, groups: [], ...user })),
    ),
    'System accounts',
  ],
  packages: [
    each(
      NAMES.package,
      then(table(PACKAGE), (further, { key }) => ({ name: key, files: [], ...further })),
    ),
    'Further packages, each with some of the files',
  ],
  check: [table(CHECK), 'What `mplayer check` tries besides'],
} satisfies Keys;

export const TABLES: Record<string, Keys> = { KEYS, BUILD, FILE, SCRIPTS, SERVICE, USER, PACKAGE, CHECK };

export const settingsIn = ({
  build,
  check,
  'build-depends': buildDepends = [],
  'skip-passes': skipPasses = [],
  'release-file': releaseFile,
  ...others
}: Fields<typeof KEYS>): Settings => ({
  ...NO_SETTINGS,
  ...others,
  ...build,
  ...check,
  buildDepends,
  skipPasses,
  ...(releaseFile !== undefined && { releaseFile }),
});

export const SECTION: Kind<Settings> = then(table(KEYS), settingsIn);
