/**
 * What one triplet's pacman works with, and how its jobs are run. An index is a folder with
 *
 *   sync/NAME.db       each repository's database, as the mirror has it
 *   keys/NAME.gpg      the public keys that may sign that repository's packages; absent when it is not checked
 *   repositories.json  their names and addresses, in pacman's order
 */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Triplet } from '../../../triplet.ts';
import type { ExtraSource } from './extra-source.ts';
import type { Vendor } from './vendor.ts';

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
