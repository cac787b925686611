/** Fetches one repository's lists. */
import fs from 'node:fs';
import { extname, join } from 'node:path';
import { MplayerError } from '../../../../store/error.ts';
import { readChunks } from '../../../../store/files.ts';
import { download, type DownloadOptions } from '../../../net/download.ts';
import { withoutCredentials } from '../../../net/url.ts';
import type { IndexedRepository } from './setup.ts';

const MAX_REPOMD_BYTES = 4 << 20;

interface ListEntry {
  path: string;
  algorithm: string;
  hash: string;
}

function entryOf(repomd: string, kind: string): ListEntry | undefined {
  const data = new RegExp(`<data\\s+type=["']${kind}["']\\s*>(.*?)</data>`, 's').exec(repomd)?.[1] ?? '';
  const [, path] = /<location\s[^>]*href=["']([^"']+)["']/.exec(data) ?? [];
  const [, algorithm, hash] = /<checksum\s+type=["'](sha(?:1|224|256|384|512)?)["']\s*>\s*([0-9a-f]+)/.exec(data) ?? [];
  return path && algorithm && hash ? { path, algorithm: algorithm === 'sha' ? 'sha1' : algorithm, hash } : undefined;
}

/** Saves repomd.xml, or its signature, in `folder`, and says whether there is one. */
export async function fetchRepomd(
  url: string,
  folder: string,
  transfer: DownloadOptions,
  name = 'repomd.xml',
): Promise<boolean> {
  return (
    (await download(`${url}/repodata/${name}`, join(folder, name), { ...transfer, maxBytes: MAX_REPOMD_BYTES })) !==
    undefined
  );
}

export function hasModules(folder: string): boolean {
  return entryOf(fs.readFileSync(join(folder, 'repomd.xml'), 'utf8'), 'modules') !== undefined;
}

/** Saves the lists that the folder's repomd.xml names. Dependencies on `paths` need the file lists. */
export async function fetchLists(
  url: string,
  folder: string,
  transfer: DownloadOptions,
  paths: boolean,
): Promise<IndexedRepository['lists']> {
  const refuse = (cause: string): MplayerError =>
    new MplayerError('index-failed', `The repository at ${withoutCredentials(url)} is refused: ${cause}`, {
      hint: 'A mirror that is being updated does this for a while. Try again later, or use another mirror.',
    });
  const repomd = fs.readFileSync(join(folder, 'repomd.xml'), 'utf8');
  const fetchList = async (kind: string): Promise<string | undefined> => {
    const entry = entryOf(repomd, kind);
    if (!entry) return undefined;
    // libsolv tells the compression by the name's ending.
    const name = kind + extname(entry.path).replace(/[^\w.]/g, '');
    if (!(await download(`${url}/${entry.path}`, join(folder, name), transfer)))
      throw refuse(`${entry.path} is missing`);
    const { sumOf } = await import('../../../sums.ts');
    if (sumOf(entry.algorithm, readChunks(join(folder, name))) !== entry.hash)
      throw refuse(`${entry.path} does not match its hash`);
    return name;
  };
  const primary = await fetchList('primary');
  if (!primary) throw refuse('its repomd.xml names no package list');
  return { primary, filelists: paths ? await fetchList('filelists') : undefined };
}
