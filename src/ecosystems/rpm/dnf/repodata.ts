/** Fetches one repository's lists. */
import fs from 'node:fs';
import { extname, join } from 'node:path';
import { MplayerError, hasCode } from '../../../../store/error.ts';
import { readChunks } from '../../../../store/files.ts';
import type { ManagerWork } from '../../../contracts/manager.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { sumOf } from '../../../sums.ts';
import { fetchTo } from '../../manager-jobs.ts';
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
  work: ManagerWork,
  url: string,
  folder: string,
  name = 'repomd.xml',
): Promise<boolean> {
  return (await fetchTo(work, `${url}/repodata/${name}`, join(folder, name), MAX_REPOMD_BYTES)) !== undefined;
}

/**
 * The first address with a repository. Servers forbid a release's folder until its day, so a refusal does not end the
 * search. A server that is down is not asked again.
 */
export async function firstRepository(work: ManagerWork, urls: string[], folder: string): Promise<string | undefined> {
  const failures: unknown[] = [];
  const down = new Set<string>();
  for (const url of urls) {
    const { host } = new URL(url);
    try {
      if (!down.has(host) && (await fetchRepomd(work, url, folder))) return url;
    } catch (error) {
      if (!hasCode(error, 'download-failed')) throw error;
      if (!hasCode((error as Error).cause, 'refused', 'forbidden')) down.add(host);
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
  return undefined;
}

export function hasModules(folder: string): boolean {
  return entryOf(fs.readFileSync(join(folder, 'repomd.xml'), 'utf8'), 'modules') !== undefined;
}

/** Saves the lists that the folder's repomd.xml names. Dependencies on `paths` need the file lists. */
export async function fetchLists(
  work: ManagerWork,
  url: string,
  folder: string,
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
    if (!(await fetchTo(work, `${url}/${entry.path}`, join(folder, name)))) throw refuse(`${entry.path} is missing`);
    if (sumOf(entry.algorithm, readChunks(join(folder, name))) !== entry.hash)
      throw refuse(`${entry.path} does not match its hash`);
    return name;
  };
  const primary = await fetchList('primary');
  if (!primary) throw refuse('its repomd.xml names no package list');
  return { primary, filelists: paths ? await fetchList('filelists') : undefined };
}
