/** Asks the AUR for a package's recipe. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError } from '../../../../store/error.ts';
import { download, type DownloadOptions } from '../../../net/download.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { PACKAGE_NAME } from '../syntax/srcinfo.ts';

export const DEFAULT_AUR = 'https://aur.archlinux.org';
const MAX_BYTES = 8 << 20;

export interface AurRecipe {
  /** The package that was found, and its package base. */
  name: string;
  base: string;
  /** The package base's files: a gzipped tar, in base64. */
  snapshot: string;
}

interface Result {
  Name: string;
  PackageBase: string;
  NumVotes?: number;
}

/** The package of that name, or else the one with most votes that provides it. Nothing when there is neither. */
export async function findInAur(
  { folder }: Work,
  transfer: DownloadOptions,
  aur: string,
  name: string,
): Promise<AurRecipe | undefined> {
  const file = join(folder, 'answer');
  const strange = (cause: string): MplayerError =>
    new MplayerError('aur-failed', `The AUR at ${withoutCredentials(aur)} ${cause}`, {
      hint: 'Try again later, and check any `mirror: aur` line of the configuration.',
    });

  async function get(path: string): Promise<Buffer | undefined> {
    if (!(await download(`${aur}/${path}`, file, { ...transfer, maxBytes: MAX_BYTES }))) return undefined;
    return fs.readFileSync(file);
  }

  async function ask(question: string): Promise<Result[]> {
    const bytes = await get(`rpc/v5/${question}`);
    if (!bytes) return [];
    let answer: { results?: (Result | null)[]; error?: string } | null;
    try {
      answer = JSON.parse(bytes.toString()) as typeof answer;
    } catch {
      throw strange(`did not answer in JSON when asked for ${name}`);
    }
    if (answer?.error || !Array.isArray(answer?.results)) throw strange(`refused to look up ${name}: ${answer?.error}`);
    const isName = (word: unknown): boolean => typeof word === 'string' && PACKAGE_NAME.test(word);
    return answer.results.filter((result): result is Result => isName(result?.Name) && isName(result?.PackageBase));
  }

  const word = encodeURIComponent(name);
  const [exact] = await ask(`info/${word}`);
  const byVotes = (a: Result, b: Result): number => (b.NumVotes ?? 0) - (a.NumVotes ?? 0) || (a.Name < b.Name ? -1 : 1);
  const found = exact ?? (await ask(`search/${word}?by=provides`)).sort(byVotes)[0];
  if (!found) return undefined;
  const snapshot = await get(`cgit/aur.git/snapshot/${encodeURIComponent(found.PackageBase)}.tar.gz`);
  if (!snapshot) throw strange(`has no files for ${found.PackageBase}`);
  return { name: found.Name, base: found.PackageBase, snapshot: snapshot.toString('base64') };
}
