/**
 * What one triplet's pacman works with. An index is a folder with
 *
 *   sync/NAME.db       each repository's database, as the mirror has it
 *   keys/NAME.gpg      the public keys that may sign that repository's packages; absent when it is not checked
 *   repositories.json  their names and addresses, in pacman's order
 */
import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { stat } from '../../../../store/files.ts';
import type { ExtraRepository } from '../../../config/config.ts';
import type { Triplet } from '../../../triplet.ts';
import { readKeyring } from '../../keyrings.ts';
import { badLine } from '../../repositories.ts';

export interface Mirror {
  /** As in a mirrorlist, with $repo and $arch. */
  server: string;
  /** The day that it shows, as YYYY/MM/DD. Absent for one that moves on. */
  day?: string;
}

/** What sets one pacman-based distribution apart. */
export interface Vendor {
  /** pacman's name for it. */
  architecture: string;
  /** The day that the triplet asks for. */
  day?: string;
  /** The first that has the first repository is used. */
  mirrors: Mirror[];
  repositories: string[];
  /** Used where the mirror has them. */
  optional: string[];
  /** The package NAME-keyring holds usr/share/pacman/keyrings/NAME.gpg. */
  keyring: string;
  /** Set when no archive is known to keep what the mirror drops. */
  fleeting: boolean;
  /** A file's address in the archive of all versions. */
  snapshot(name: string, file: string): string | undefined;
}

export function repositoryUrl({ architecture }: Vendor, server: string, repository: string): string {
  return server.replaceAll('$repo', repository).replaceAll('$arch', architecture);
}

/** Some servers take a plus for a space. */
export function fileUrl(folder: string, file: string): string {
  return `${folder}/${encodeURIComponent(file).replaceAll('%3A', ':')}`;
}

/** A `repository:` line for pacman. */
export interface ExtraSource {
  name: string;
  /** As in a mirrorlist. Absent for a repository of the distribution's own mirror. */
  server?: string;
  keyring?: string;
  unsigned: boolean;
}

/** Reads `NAME [URL] [signed-by=FILE | trusted=yes]`. */
export function parseExtraSource(line: ExtraRepository): ExtraSource {
  const { words, where } = line;
  const bare = words.map((word) => word.replace(/^\[|\]$/g, '')).filter(Boolean);
  const keyring = bare.find((word) => word.startsWith('signed-by='))?.slice('signed-by='.length);
  const [name = '', server, ...rest] = bare.filter((word) => !/^(signed-by=.|trusted=(yes|no)$)/.test(word));
  const isName = /^\w[\w.+-]*$/.test(name) && !['options', 'local'].includes(name);
  if (!isName || rest.length > 0 || (server && !(/^(https?|file):/.test(server) && URL.canParse(server)))) {
    const hint = 'Write a name such as multilib, or NAME URL [signed-by=FILE], after the release.';
    throw badLine(line, 'this is not a pacman repository', hint);
  }
  return {
    name,
    server: server && new URL(server).href.replace(/\/+$/, ''),
    keyring: keyring && resolve(dirname(where), keyring),
    unsigned: bare.includes('trusted=yes'),
  };
}

/** pacman tells a package's compression by its content. */
export const EXTENSION = '.pkg.tar';

export interface PacmanSetup {
  triplet: Triplet;
  vendor: Vendor;
  extras: ExtraSource[];
  /** The files of `keyring:` lines. */
  keyrings: string[];
}

export interface IndexedRepository {
  name: string;
  /** Without credentials. */
  url: string;
}

export function repositoriesIn(index: { path: string }): IndexedRepository[] {
  return JSON.parse(fs.readFileSync(join(index.path, 'repositories.json'), 'utf8')) as IndexedRepository[];
}

/** For a pacman that downloads nothing. mplayer has checked each file's signature before it entered the store. */
export function pacmanConf(architecture: string, repositories: IndexedRepository[] = []): string {
  const sections = repositories.map(({ name }) => `[${name}]\nServer = file:///nonexistent\n`);
  return `[options]\nArchitecture = ${architecture}\nSigLevel = Never\nLogFile = /dev/null\nDisableSandbox\n${sections.join('')}`;
}

/** A keyring's files by their endings. As in Arch's own, NAME-trusted and NAME-revoked may lie beside NAME.gpg. */
export function keyringParts(file: string): Record<string, Buffer> {
  const beside = (ending: string): string => file.replace(/(\.(gpg|asc|pgp))?$/, ending);
  const lists = ['-trusted', '-revoked'].filter((ending) => stat(beside(ending)));
  return {
    '.gpg': readKeyring(file),
    ...Object.fromEntries(lists.map((ending) => [ending, readKeyring(beside(ending))])),
  };
}
