/** Writes lines of shell in which every word stays text. */
import { toText, type Bytes } from '../../layers/tree/entry.ts';
import { shellWord, someOf } from '../text/words.ts';

const PATHS_IN_A_LINE = 100;

export function command(...words: (Bytes | number)[]): Bytes {
  return `${words.map((word) => shellWord(String(word))).join(' ')}\n`;
}

/** One command for many paths, each of which comes with the value of the command's last option. */
export function commandsFor(words: string[], paths: [value: string, path: Bytes][]): Bytes {
  const byValue = new Map<string, Bytes[]>();
  for (const [value, path] of paths)
    byValue
      .set(value, byValue.get(value) ?? [])
      .get(value)!
      .push(`./${path}`);
  let text = '';
  for (const [value, all] of byValue)
    for (let start = 0; start < all.length; start += PATHS_IN_A_LINE)
      text += command(...words, value, ...all.slice(start, start + PATHS_IN_A_LINE));
  return text;
}

/** With five digits, chmod clears a folder's setgid bit too. */
export function octal(mode: number): string {
  return mode.toString(8).padStart(5, '0');
}

/** For a warning. */
export function somePaths(paths: Bytes[], most?: number): string {
  return someOf(
    [...new Set(paths)].map((path) => `/${toText(path)}`),
    most,
  );
}
