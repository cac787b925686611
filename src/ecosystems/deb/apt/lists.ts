/** Reads the archive's lists without apt: those of files, of packages, and of source packages. */
import fs from 'node:fs';
import { join } from 'node:path';
import { createGunzip } from 'node:zlib';
import { MplayerError } from '../../../../store/error.ts';
import type { ManagerWork, Origin, PublishedFile } from '../../../contracts/manager.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { sortedSet } from '../../../text/words.ts';
import { fetchTo, newFolder } from '../../manager-jobs.ts';
import { fieldIn } from '../syntax/control-file.ts';
import { refresh } from './refresh.ts';
import { suitesOf, type AptSetup, type IndexedSuite } from './setup.ts';

const MAX_BYTES = 512 << 20;

async function* unpacked(file: string, url: string): AsyncIterable<Buffer> {
  try {
    yield* fs.createReadStream(file, { highWaterMark: 1 << 18 }).pipe(createGunzip({ chunkSize: 1 << 20 }));
  } catch (cause) {
    throw new MplayerError('index-failed', `${withoutCredentials(url)} is damaged: ${(cause as Error).message}`, {
      hint: 'Try again later, or use another mirror.',
    });
  }
}

/**
 * The Contents files are not checked against the Release file, which caching mirrors often serve from another day: they
 * only suggest names, and each package is then taken from the signed lists.
 */
export async function* contentsOf(
  work: ManagerWork,
  suites: IndexedSuite[],
  architecture: string,
  locate: (origin: Origin) => string[],
): AsyncIterable<AsyncIterable<Buffer>> {
  const file = join(work.folder, 'contents.gz');
  // Updates bring new versions, and hardly a new file.
  for (const { repository, url, suite, components } of suites.filter(
    ({ suite }) => !/[-/](updates|security)$/.test(suite),
  )) {
    // Debian has lists for each component, and Ubuntu one for the suite.
    const folders = suite.endsWith('/')
      ? [suite]
      : [...components.map((name) => `dists/${suite}/${name}/`), `dists/${suite}/`];
    for (const path of folders.flatMap((folder) =>
      [architecture, 'all'].map((name) => `${folder}Contents-${name}.gz`),
    )) {
      const [address] = locate({ repository, url, path });
      if (address && (await fetchTo(work, address, file, MAX_BYTES))) yield unpacked(file, address);
    }
  }
}

const packageLists = (index: string): Buffer[] =>
  fs
    .readdirSync(join(index, 'lists'))
    .filter((list) => list.endsWith('_Packages'))
    .map((list) => fs.readFileSync(join(index, 'lists', list)));

/** The stanzas in which a field's first word is `name`. */
function stanzasWith(lists: Buffer[], field: string, name: string): string[] {
  const line = `${field}: ${name}`;
  return lists.flatMap((bytes) => {
    const stanzas: string[] = [];
    for (let at = -1; (at = bytes.indexOf(line, at + 1)) >= 0;) {
      if ((at > 0 && bytes[at - 1] !== 10) || bytes[at + line.length]! > 32) continue;
      const start = bytes.lastIndexOf('\n\n', at);
      stanzas.push(bytes.toString('latin1', start < 0 ? 0 : start + 2, at + 8192).split('\n\n')[0]!);
    }
    return stanzas;
  });
}

export const versionsIn = (index: string, name: string): string[] =>
  stanzasWith(packageLists(index), 'Package', name).map((stanza) => fieldIn(stanza, 'Version'));

export function kinIn(index: string, name: string): string[] {
  const lists = packageLists(index);
  const sources = stanzasWith(lists, 'Package', name).map((stanza) => fieldIn(stanza, 'Source').split(' ')[0] || name);
  const stanzas = sortedSet([name, ...sources]).flatMap((source) => stanzasWith(lists, 'Source', source));
  return sortedSet([...(sources.length > 0 ? [name] : []), ...stanzas.map((stanza) => fieldIn(stanza, 'Package'))]);
}

type Wanted = { name: string; version: string };

/** The stanza is of the source package, or of a binary one that was built from it. */
function isOf(stanza: string, { name, version }: Wanted): boolean {
  const [source, own = fieldIn(stanza, 'Version')] = (fieldIn(stanza, 'Source') || fieldIn(stanza, 'Package')).split(
    /[ ()]+/,
  );
  return source === name && own.replace(/^\d+:/, '').startsWith(version);
}

/** apt names each list after its address. */
function stanzaIn(folder: string, { suite }: IndexedSuite, kind: string, wanted: Wanted): string | undefined {
  return fs
    .readdirSync(join(folder, 'lists'))
    .filter((list) => list.includes(`_dists_${suite.replaceAll('/', '_')}_`) && list.endsWith(`_${kind}`))
    .flatMap((list) => fs.readFileSync(join(folder, 'lists', list), 'latin1').split('\n\n'))
    .find((stanza) => stanza.includes(`: ${wanted.name}`) && isOf(stanza, wanted));
}

/** The lists of source packages are large, so they are fetched only when a binary package points to one. */
export async function findSource(
  work: ManagerWork,
  setup: AptSetup,
  index: { path: string },
  wanted: Wanted,
): Promise<PublishedFile[]> {
  for (const holder of suitesOf(index).filter((suite) => stanzaIn(index.path, suite, 'Packages', wanted))) {
    if (work.offline)
      throw new MplayerError(
        'offline',
        `${holder.suite} has the source of ${wanted.name}, and --offline forbids fetching it`,
        { hint: 'Put its orig tarball beside the folder, or build once with the network.' },
      );
    const own = { ...work, folder: newFolder(work) };
    const { repository, url, suite } = holder;
    const sourcesOf = (one: IndexedSuite): boolean => one.suite === suite && one.repository === repository;
    const lists = await refresh(own, { ...setup, target: undefined, sourcesOf });
    const stanza = stanzaIn(lists, holder, 'Sources', wanted);
    if (!stanza) continue;
    return [...fieldIn(stanza, 'Checksums-Sha256').matchAll(/^ ([\da-f]{64}) +\d+ +(\w[^/\s]*)$/gm)].map(
      ([, sha256 = '', name = '']) => ({
        name,
        sha256,
        origin: { repository, url, path: `${fieldIn(stanza, 'Directory')}/${name}` },
      }),
    );
  }
  return [];
}
