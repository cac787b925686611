/** Finds what a starter packaging file needs in the files that a project already has. It runs none of them. */
import { homedir } from 'node:os';
import { basename, join } from 'node:path';
import { decode } from 'ini';
import { readTextIfPresent, stat } from '../../../store/files.ts';
import type { Project } from '../../project/project.ts';
import { readText } from '../../text/read.ts';
import { librariesOf, type Needs } from './libraries.ts';

export interface About {
  name: string;
  version: string;
  summary: string;
  maintainer: string;
  license: string;
  libraries: Needs;
}

type Fact = Exclude<keyof About, 'libraries'>;
type Found = Partial<Record<Fact, string>>;

export const PACKAGE_NAME = /^[a-z0-9][a-z0-9+.-]{1,127}$/;
export const PLACEHOLDER_MAINTAINER = 'Your Name <you@example.org>';

/** What such files say of themselves is near their start. */
const HEAD = 20_000;

const field = (name: string): RegExp => new RegExp(`^${name}:[ \\t]*(.+)`, 'im');
const setting = (name: string): RegExp => new RegExp(`(?:^|[\\s(,{])"?${name}"? ?[:=] ?(?:"([^"\\n]+)"|'([^'\\n]+)')`);
const cmake = (tail: string): RegExp => new RegExp(`^[ \\t]*project\\s*\\(${tail}`, 'im');

const SETTINGS = {
  name: setting('name'),
  version: setting('version'),
  summary: setting('description'),
  license: setting('license'),
};

/** The first file that has an answer gives it. */
const SOURCES: Record<string, Partial<Record<Fact, RegExp>>> = {
  'debian/control': {
    name: field('Package'),
    version: field('Version'),
    summary: field('Description'),
    maintainer: field('Maintainer'),
  },
  'debian/changelog': { version: /^\S+ \((?:\d+:)?([^)]+)\)/ },
  PKGBUILD: { name: /^pkgname=["']?([\w.+-]+)/m, version: /^pkgver=["']?([\w.+]+)/m, summary: setting('pkgdesc') },
  'meson.build': { name: /^project\s*\(\s*'([^']+)'/m, version: /^project\s*\([^)]*?\bversion\s*:\s*'([^']+)'/m },
  'CMakeLists.txt': {
    name: cmake('\\s*"?([\\w.+-]+)'),
    version: cmake('[^)]*?\\bVERSION\\s+"?([\\w.]+)'),
    summary: cmake('[^)]*?\\bDESCRIPTION\\s+"([^"]+)"'),
  },
  'configure.ac': {
    name: /^AC_INIT\(\s*\[?(?:GNU )?([\w.+ -]+)\]?\s*,/m,
    version: /^AC_INIT\([^,]+,\s*\[?(\d[\w.+~-]*)/m,
  },
  'pyproject.toml': SETTINGS,
  'setup.py': SETTINGS,
  'Cargo.toml': SETTINGS,
  'package.json': SETTINGS,
  Makefile: { version: /^VERSION[ \t]*[:?]?=[ \t]*(\S+)/m },
  VERSION: { version: /^(\S+)/ },
};

function foundIn(project: Project): Found[] {
  return Object.entries(SOURCES).flatMap(([file, patterns]) => {
    const text = project.has(file) ? project.text(file, true).slice(0, HEAD) : '';
    const found = Object.entries(patterns).map(([key, pattern]) => [key, pattern.exec(text)?.slice(1).find(Boolean)]);
    return [Object.fromEntries(found) as Found];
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

export function guessAbout(project: Project, given: Found): About {
  // An unpacked release is in a folder such as hello-2.12.
  const [, folder = '', release] = /^(.*?)(?:[-_]v?(\d+\.[\w.]+))?$/s.exec(basename(project.folder))!;
  const all = [given, ...foundIn(project), { name: folder, version: release }];
  const first = (key: Fact, accept = (text: string): string | undefined => text): string | undefined =>
    all.map((found) => accept((found[key] ?? '').replace(/[\s\p{Cc}]+/gu, ' ').trim())).find(Boolean);
  const name = first('name', packageName) ?? 'project';
  return {
    name,
    version: first('version', (text) => /^v?(\d[a-z0-9.+]{0,40})/i.exec(text)?.[1]) ?? '0.1.0',
    summary: first('summary') ?? `The ${name} program`,
    maintainer: first('maintainer') ?? person(project)?.replace(/\s+/g, ' ') ?? PLACEHOLDER_MAINTAINER,
    license: first('license') ?? 'LicenseRef-Unknown',
    libraries: librariesOf(project),
  };
}
