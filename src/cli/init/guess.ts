/** Finds what a starter packaging file needs in the files that a project already has. It runs none of them. */
import { homedir } from 'node:os';
import { basename, join } from 'node:path';
import { decode } from 'ini';
import { readTextIfPresent, stat } from '../../../store/files.ts';
import type { Clue, Facts, Starter } from '../../contracts/starter.ts';
import type { Project } from '../../project/project.ts';
import { RULES } from '../../rules/index.ts';
import { readText } from '../../text/read.ts';
import { MANIFEST_SETTINGS } from '../../text/settings.ts';
import { withTildes } from '../../text/version.ts';
import { librariesOf } from './libraries.ts';

type Found = Partial<Facts>;

export const PACKAGE_NAME = /^[a-z0-9][a-z0-9+.-]{1,127}$/;
export const PLACEHOLDER_MAINTAINER = 'Your Name <you@example.org>';

const VERSION = /^v?(\d[a-z0-9.+~]{0,40})/i;

/** What such files say of themselves is near their start. */
const HEAD = 20_000;

/** The files that no build rule reads. */
const OTHER_CLUES: Clue[] = [
  { file: 'Cargo.toml', rank: 60, patterns: MANIFEST_SETTINGS },
  { file: 'package.json', rank: 70, patterns: MANIFEST_SETTINGS },
  { file: 'VERSION', rank: 90, patterns: { version: /^(\S+)/ } },
];

/** What each file says, the most believed first. */
function foundIn(project: Project, packaging: Clue[]): Found[] {
  const clues = [...packaging, ...RULES.flatMap(({ clues = [] }) => clues), ...OTHER_CLUES];
  return clues
    .sort((a, b) => a.rank - b.rank)
    .map(({ file, patterns }) => {
      const text = project.has(file) ? project.text(file, true).slice(0, HEAD) : '';
      const found = Object.entries(patterns).map(([key, pattern]) => [key, pattern.exec(text)?.slice(1).find(Boolean)]);
      return Object.fromEntries(found) as Found;
    });
}

/** A name that dpkg, rpm and pacman all take. */
function packageName(text: string): string | undefined {
  const ascii = basename(text).normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  const name = ascii.replace(/[^a-z0-9+.]+/g, '-').replace(/^[+.-]+|[.-]+$/g, '');
  return PACKAGE_NAME.test(name) ? name : undefined;
}

/** Under sudo, the person is the one who called it. */
function home(): string {
  const accounts = (readTextIfPresent('/etc/passwd') ?? '').split('\n').map((line) => line.split(':'));
  return accounts.find(([user]) => user === process.env.SUDO_USER)?.[5] ?? homedir();
}

function person(project: Project): string | undefined {
  const { DEBFULLNAME, DEBEMAIL = '' } = process.env;
  if (DEBEMAIL.includes('<')) return DEBEMAIL;
  const texts = [
    project.has('.git/config') ? project.text('.git/config', true) : '',
    ...['.gitconfig', '.config/git/config']
      .map((file) => join(home(), file))
      .map((file) => (stat(file)?.isFile() ? readText(file) : '')),
  ];
  const users = texts.map((text) => (decode(text).user ?? {}) as { name?: string; email?: string });
  const name = DEBFULLNAME || users.find((user) => user.name)?.name;
  const email = DEBEMAIL || users.find((user) => user.email)?.email;
  return name && email ? `${name} <${email}>` : undefined;
}

export interface About extends Facts {
  /** The packages of the libraries that it uses, by ecosystem. */
  libraries: Record<string, string[]>;
}

export function guessAbout(project: Project, starters: Map<string, Starter>, given: Found): About {
  // An unpacked release is in a folder such as hello-2.12.
  const [, folder = '', release] = /^(.*?)(?:[-_]v?(\d+\.[\w.]+))?$/s.exec(basename(project.folder))!;
  const packaging = [...starters.values()].flatMap(({ clues }) => clues);
  const all = [given, ...foundIn(project, packaging), { name: folder, version: release }];
  const first = (key: keyof Facts, accept = (text: string): string | undefined => text): string | undefined =>
    all.map((found) => accept((found[key] ?? '').replace(/[\s\p{Cc}]+/gu, ' ').trim())).find(Boolean);
  const name = first('name', packageName) ?? 'project';
  const headers = librariesOf(project);
  return {
    name,
    version: first('version', (text) => VERSION.exec(withTildes(text.replace(/^v/i, '')) ?? text)?.[1]) ?? '0.1.0',
    summary: first('summary') ?? `The ${name} program`,
    maintainer: first('maintainer') ?? person(project)?.replace(/\s+/g, ' ') ?? PLACEHOLDER_MAINTAINER,
    license: first('license') ?? 'LicenseRef-Unknown',
    libraries: Object.fromEntries([...starters].map(([kind, starter]) => [kind, starter.libraries(headers)])),
  };
}
