/** Finds a source package in the archive. Its lists are large, so they are fetched only when a binary package points to it. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError } from '../../../../store/error.ts';
import type { ManagerContext, PublishedFile } from '../../../contracts/manager.ts';
import { refresh } from './refresh.ts';
import { suitesOf, type AptSetup, type IndexedSuite } from './setup.ts';

type Wanted = { name: string; version: string; offline: boolean };

const fieldIn = (stanza: string, name: string): string =>
  new RegExp(String.raw`^${name}: ?(.*(?:\n .*)*)`, 'm').exec(stanza)?.[1] ?? '';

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

export async function findSource(
  work: Work,
  context: ManagerContext,
  setup: AptSetup,
  index: { path: string },
  wanted: Wanted,
): Promise<PublishedFile[]> {
  for (const holder of suitesOf(index).filter((suite) => stanzaIn(index.path, suite, 'Packages', wanted))) {
    if (wanted.offline)
      throw new MplayerError(
        'offline',
        `${holder.suite} has the source of ${wanted.name}, and --offline forbids fetching it`,
        { hint: 'Put its orig tarball beside the folder, or build once with the network.' },
      );
    const own = { ...work, folder: fs.mkdtempSync(join(work.folder, 'sources')) };
    const { repository, url, suite } = holder;
    const sourcesOf = (one: IndexedSuite): boolean => one.suite === suite && one.repository === repository;
    const lists = await refresh(own, context, { ...setup, target: undefined, sourcesOf });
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
