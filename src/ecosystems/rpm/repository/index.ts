/** dnf's repositories. */
import { relative } from 'node:path';
import { REPOSITORY_NAME } from '../../../contracts/repository.ts';
import type {
  Index,
  Layout,
  Listed,
  RepositoryFormat,
  Shelf,
  ShelfLayout,
  Written,
} from '../../../contracts/repository.ts';
import { linesOf } from '../../../text/words.ts';
import { signRpms } from '../header.ts';
import { PARTS, clientsOf, trustOf } from './clients.ts';
import { compare } from './order.ts';
import { LISTS, describe, identify } from './read.ts';

const XML = '<?xml version="1.0" encoding="UTF-8"?>';

/** `named` gives a list's names from its plain one. */
const listsOf = (packages: Listed[], named: (name: string) => Partial<Index>): Index[] =>
  Object.entries(LISTS).map(([kind, element]) => ({
    kind,
    packages,
    head: linesOf([XML, `<${element} packages="${packages.length}">`]),
    tail: `</${element.split(' ')[0]}>\n`,
    ...named(`${kind}.xml.gz`),
  }));

/** `folder` is empty, or ends with a slash. */
function repomd(folder: string, written: Written[]): string {
  const time = Math.floor(Math.max(...written.map(({ date }) => date)) / 1000);
  const data = written.flatMap(({ kind, gzipped, lasting, sums }) => [
    `  <data type="${kind}">`,
    `    <checksum type="sha256">${sums.gzipped.sha256}</checksum>`,
    `    <open-checksum type="sha256">${sums.plain.sha256}</open-checksum>`,
    `    <location href="${relative(folder, gzipped ?? lasting!(sums.gzipped.sha256))}"/>`,
    `    <timestamp>${time}</timestamp>`,
    `    <size>${sums.gzipped.size}</size>`,
    `    <open-size>${sums.plain.size}</open-size>`,
    '  </data>',
  ]);
  const start = '<repomd xmlns="http://linux.duke.edu/metadata/repo" xmlns:rpm="http://linux.duke.edu/metadata/rpm">';
  return linesOf([XML, start, `  <revision>${time}</revision>`, ...data, '</repomd>']);
}

/** The repositories in some folders, whose lists are written in that order. */
function repomdIn(folders: string[]): Omit<Layout, 'indexes'> {
  const [files, each] = [folders.map((folder) => `${folder}repodata/repomd.xml`), Object.keys(LISTS).length];
  return {
    tops: (written) =>
      Object.fromEntries(
        files.map((file, place) => [file, repomd(folders[place]!, written.slice(place * each, (place + 1) * each))]),
      ),
    signatures: files.map((file) => ({ file, name: `${file}.asc`, form: 'armor' })),
  };
}

/** One repository has all the architectures, so a package for any processor is there once, and reaches every client. */
function onSite(shelf: Shelf): ShelfLayout {
  const { channel, triplet } = shelf;
  const folderOf = (release: string): string => `rpm/${triplet.type}/${release}/${channel}`;
  const folder = folderOf(triplet.release);
  const kinds = Object.keys(PARTS) as Listed['kind'][];
  const partOf = (kind: Listed['kind']): string => `${folder}/${PARTS[kind][0]}/`;
  return {
    folder,
    setUpFolder: `${triplet.type}-${triplet.release}`,
    title: `${triplet.type} ${triplet.release}`,
    pathOf: ({ name, version, architecture, kind }) =>
      `${partOf(kind)}Packages/${name[0]!.toLowerCase()}/${name}-${version.replace(/^\d+:/, '')}.${architecture}.rpm`,
    hrefOf: (path) => path.slice(path.lastIndexOf('Packages/', path.lastIndexOf('/'))),
    indexes: (packages) =>
      kinds.flatMap((kind) =>
        listsOf(
          packages.filter((one) => one.kind === kind),
          (name) => ({ lasting: (sha256) => `${partOf(kind)}repodata/${sha256}-${name}` }),
        ),
      ),
    ...repomdIn(kinds.map(partOf)),
    ...clientsOf(shelf, folderOf),
  };
}

export const repository: RepositoryFormat = {
  ending: /\.rpm$/,
  identify,
  describe,
  compare,
  signPackages: signRpms,
  onSite,
  flat: () => ({
    indexes: (packages) => listsOf(packages, (name) => ({ gzipped: `repodata/${name}` })),
    ...repomdIn(['']),
  }),
  flatSource: (url, key) =>
    [`[${REPOSITORY_NAME}]`, `baseurl=${url}`, ...trustOf(key && `file://${key}`, true)].join('\n'),
  indexFiles: ['repodata/repomd.xml'],
};
