/**
 * Fetches the Contents files. They are not checked against the Release file, which caching mirrors often serve from
 * another day: they only suggest names, and each package is then taken from the signed lists.
 */
import fs from 'node:fs';
import { join } from 'node:path';
import { createGunzip } from 'node:zlib';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError } from '../../../../store/error.ts';
import type { ManagerContext, Origin } from '../../../contracts/manager.ts';
import { download } from '../../../net/download.ts';
import { withoutCredentials } from '../../../net/url.ts';
import type { IndexedSuite } from './setup.ts';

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

export async function* contentsOf(
  work: Work,
  { transfer }: ManagerContext,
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
      if (address && (await download(address, file, { ...transfer, maxBytes: MAX_BYTES })))
        yield unpacked(file, address);
    }
  }
}
