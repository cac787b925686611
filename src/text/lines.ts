/** Joins and breaks lines of running text, in scripts with and without spaces between their words. */
import { stripVTControlCharacters } from 'node:util';

/** Chinese and Japanese, with their punctuation. A line may end between any two of these, and its end is no space. */
const CJK = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Bopomofo}\p{sc=Yi}\u3001-\u303f\u30fb\u30fc\uff01-\uff60]`;
/** These have spaces only between phrases, if at all. */
const RUN_ON = String.raw`[\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}\p{sc=Javanese}\p{sc=Balinese}\p{sc=Tai_Tham}\p{sc=New_Tai_Lue}]`;

/** A letter of a script that has no spaces between its words. */
const UNSPACED = new RegExp(`(?=\\p{L})(?:${CJK}|${RUN_ON})`, 'gu');

/**
 * The format characters that only steer a typesetter, or that reorder what follows them. The others are part of how a
 * word is spelled, as the joiners are in Persian and in emoji. Half a surrogate pair cannot be written as UTF-8.
 */
const INVISIBLE = /[\u00ad\u200b\u202a-\u202e\u2060-\u206f\ufeff\ufff9-\ufffb\p{Cs}]/gu;
const CJK_LINE_END = new RegExp(`(?<=${CJK})[ \\t]*\\n[ \\t]*(?=${CJK})`, 'gu');

export const oneLine = (text: string): string =>
  stripVTControlCharacters(text)
    .replace(INVISIBLE, '')
    .replace(CJK_LINE_END, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();

const WIDE = new RegExp(`${CJK}|[\\uac00-\\ud7a3]|\\p{Emoji_Presentation}`, 'u');

/** On a terminal. */
function columnsOf(text: string): number {
  return [...text].reduce((sum, char) => sum + (/[\p{Mn}\p{Me}\p{Cf}]/u.test(char) ? 0 : WIDE.test(char) ? 2 : 1), 0);
}

/** No line starts with a mark or with closing punctuation, and none ends with an opening one or a vowel that leads its syllable. */
const MAY_BREAK = String.raw`(?<![\p{Ps}\p{Pi}\p{Logical_Order_Exception}\u1039\u17d2\u200d])(?![\p{M}\p{Cf}\p{Pe}\p{Pf}\p{Po}\p{Lm}\u0e30-\u0e33\u0eb0-\u0eb3])`;
const BETWEEN_CJK = new RegExp(`(?<=${CJK})${MAY_BREAK}(?=${CJK})`, 'u');
const WITHIN_RUN = new RegExp(`(?:(?<=${RUN_ON}|${CJK})|(?=${CJK}))${MAY_BREAK}`, 'u');

/** Lines of at most `width` columns, but for a longer word. */
export function wrapped(paragraph: string, width: number): string[] {
  // Only a dictionary tells where a Thai word ends, so such a run is broken only when no line could hold it.
  const piecesOf = (word: string): string[] =>
    word.split(BETWEEN_CJK).flatMap((piece) => (columnsOf(piece) > width ? piece.split(WITHIN_RUN) : piece));
  const lines: string[] = [];
  let room = 0;
  for (const word of paragraph.match(/\S+/g) ?? [])
    for (const [place, piece] of piecesOf(word).entries()) {
      const joined = place === 0 ? ` ${piece}` : piece;
      room -= columnsOf(joined);
      if (room >= 0 && lines.length > 0) lines[lines.length - 1] += joined;
      else {
        lines.push(piece);
        room = width - columnsOf(piece);
      }
    }
  return lines;
}

/** Where words have no spaces between them, two letters count as one. */
export function wordCount(text: string): number {
  const others = text.replace(UNSPACED, ' ').match(/\S+/g)?.length ?? 0;
  return others + Math.floor((text.match(UNSPACED)?.length ?? 0) / 2);
}
