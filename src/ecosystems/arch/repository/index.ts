/** pacman's repositories. */
import { basename } from 'node:path';
import { BLOCK } from '../../../../layers/tar/header.ts';
import { SIGNATURE_ENDING } from '../../../contracts/handover.ts';
import { REPOSITORY_NAME } from '../../../contracts/repository.ts';
import type { Index, Listed, RepositoryFormat, Shelf, ShelfLayout, Signature } from '../../../contracts/repository.ts';
import { INSTALLABLE, signPackages } from '../handover.ts';
import { PACMAN_ARCHITECTURES } from '../syntax/makepkg.ts';
import { clientsOf, sectionOf } from './clients.ts';
import { compare } from './order.ts';
import { describe, identify } from './read.ts';

const KINDS = ['files', 'db'];

/** A database has one version of each name. `stem` is its path without an ending. */
function databasesOf(stem: string, all: Listed[]): Index[] {
  const newest = new Map<string, Listed>();
  for (const one of all)
    if (compare(one.version, newest.get(one.name)?.version ?? one.version) >= 0) newest.set(one.name, one);
  const packages = all.filter((one) => newest.get(one.name) === one);
  return KINDS.map((kind) => ({ kind, packages, tail: '\0'.repeat(2 * BLOCK), gzipped: `${stem}.${kind}` }));
}

const signed = (files: string[]): Signature[] =>
  files.map((file) => ({ file, name: file + SIGNATURE_ENDING, form: 'binary' }));

const filesOf = (stem: string): string[] => KINDS.map((kind) => `${stem}.${kind}`);

/** Arch has no releases, and a folder for each architecture. */
function onSite(shelf: Shelf): ShelfLayout {
  const { id, channel, triplet } = shelf;
  const architecture = PACMAN_ARCHITECTURES[triplet.architecture] ?? triplet.architecture;
  const folder = `arch/${channel}/${architecture}`;
  const stems = { debug: `${folder}/debug/${id}-debug`, binary: `${folder}/${id}` };
  return {
    folder,
    setUpFolder: `arch-${architecture}`,
    title: `arch ${architecture}`,
    // Some hosts refuse a name with an epoch's colon.
    pathOf: (one, fileName) =>
      `${folder}/${one.kind === 'debug' ? 'debug/' : ''}${one.name}-${one.version.replace(':', '_')}-${one.architecture}` +
      INSTALLABLE.exec(fileName)![0],
    hrefOf: basename,
    indexes: (packages) =>
      Object.entries(stems).flatMap(([kind, stem]) =>
        databasesOf(
          stem,
          packages.filter((one) => one.kind === kind),
        ),
      ),
    tops: () => ({}),
    signatures: signed(Object.values(stems).flatMap(filesOf)),
    ...clientsOf(shelf, architecture),
  };
}

export const repository: RepositoryFormat = {
  ending: INSTALLABLE,
  identify,
  describe,
  compare,
  signPackages,
  onSite,
  flat: (_, names) => ({
    indexes: (packages) => databasesOf(REPOSITORY_NAME, packages),
    tops: () => ({}),
    signatures: signed([...names, ...filesOf(REPOSITORY_NAME)]),
  }),
  flatSource: (url, key) =>
    (key ? `# First: pacman-key --add ${key}, and --lsign-key\n` : '') +
    sectionOf(REPOSITORY_NAME, key ? 'Required' : 'Never', url).trimEnd(),
  indexFiles: [`${REPOSITORY_NAME}.db`],
};
