/** The keys of mplayer.toml. The parser, the JSON Schema and the tables of docs/mplayer-toml.md all come from here. */
import { MplayerError } from '../../../store/error.ts';
import { PASSES } from '../../package/passes/index.ts';
import { PACKAGE_NAME } from '../../project/readers/fields.ts';
import { asSpdx } from '../../text/licences.ts';
import { CHANNEL_NAME, SITE_NAME, siteUrl } from '../../text/site-names.ts';
import { suggest } from '../../text/suggest.ts';
import { parseTriplets } from '../../triplet.ts';
import { NO_SETTINGS, type Settings } from '../settings.ts';
import { BUILD, buildOf } from './build.ts';
import { ATTRIBUTES, FILE, file } from './files.ts';
import { each, either, flag, list, table, text, then, wholeNumber } from './kinds.ts';
import type { Fields, Keys, Kind, Value } from './kinds.ts';
import { ABSOLUTE, INSIDE, LINES, NAMES, SECTION_NAME, words } from './names.ts';
import { SCRIPTS, SERVICE, USER, serviceOf } from './services.ts';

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
  'pre-depends': [list('adduser'), 'Packages that its first script needs, before its files arrive'],
  recommends: [list('less'), 'Packages that are installed with it, unless the user declines'],
  suggests: [list('less'), 'Packages that are only named to the user'],
  provides: [list('editor'), 'Further names that it answers to'],
  conflicts: [list('other'), 'Packages that cannot be installed beside it'],
  breaks: [list('other < 2'), 'Versions of other packages that must be upgraded or removed with its arrival'],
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

function addressOfSite(given: string, value: Value): string {
  const url = siteUrl(given);
  if (url) return url;
  throw value.wrong('an http, https or file address, without a password or a query', '"https://example.org/packages"');
}

const PUBLISH = {
  to: [text('site'), "The site's folder, from that of this file"],
  url: [then(text('https://example.org/packages'), addressOfSite), 'The address at which users find that folder'],
  name: [
    text('hello', 'two or more of a-z, 0-9, +, . and -', SITE_NAME),
    "A new site's name, in place of its first package's",
  ],
  'sign-key': [text('you@example.org'), "A key's id, or its file from that of this file"],
  unsigned: [flag, '`true` lets a new site do without a key'],
  channel: [text('nightly', 'a name of a-z, 0-9, . and -', CHANNEL_NAME), 'The channel, in place of `stable`'],
  keep: [wholeNumber, 'How many versions of each package the channel keeps; 0 keeps all'],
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
  external: [
    words(list('docker-ce')),
    'Packages, commands and paths that your users get elsewhere, so that [no build fails or warns](check.md#in-every-build) for them',
  ],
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
  publish: [table(PUBLISH), 'The settings of `mplayer publish`, for all distributions alike'],
} satisfies Keys;

export const TABLES: Record<string, Keys> = { KEYS, BUILD, FILE, SCRIPTS, SERVICE, USER, PACKAGE, CHECK, PUBLISH };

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

export const SECTION: Kind<Settings> = then(table(KEYS), (fields, value) => {
  if (!fields.publish) return settingsIn(fields);
  throw value.fault(`${value.key}.publish has no effect: one site serves all distributions`, 'Write it as [publish].');
});
