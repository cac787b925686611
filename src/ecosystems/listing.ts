/** Reads another's repository, only to learn its packages' addresses. */
import { decompressed } from '../../layers/tar/decompress.ts';
import type { Fetch } from '../contracts/trying.ts';
import { badInput } from '../text/read.ts';

const MAX_BYTES = 400 << 20;

/** The unpacked text of the first of some files that is there, with its place in the list. */
export async function firstText(urls: string[], fetch: Fetch): Promise<{ text: string; place: number } | undefined> {
  for (const [place, url] of urls.entries()) {
    const file = await fetch(url);
    if (!file) continue;
    let text = '';
    for await (const chunk of decompressed(file)) {
      text += chunk.toString('latin1');
      if (text.length > MAX_BYTES)
        throw badInput(
          url.replace(/.*\//, ''),
          undefined,
          'it is over the limit of 400 MiB',
          'Name a folder of packages.',
        );
    }
    return { text, place };
  }
  return undefined;
}

export const addressesIn = (text: string, pattern: RegExp, top: string): string[] =>
  [...text.matchAll(pattern)].map(([, path]) => `${top}/${path!.replace(/^\.\//, '')}`);
