/**
 * Joins and breaks lines of running text, in scripts with and without spaces between their words. A pattern with Unicode
 * properties takes about a millisecond to compile, so a cached build of a project in English meets none.
 */
import { stripVTControlCharacters } from 'node:util';

/** Chinese and Japanese, with their punctuation. A line may end between any two of these, and its end is no space. */
const CJK = String.raw`[\u2e80-\u2fdf\u3001-\u312f\u31a0-\u31ff\u3400-\u4dbf\u4e00-\ua4cf\uf900-\ufaff\uff01-\uff9f\u{20000}-\u{3ffff}]`;
/** Thai, Lao, Tibetan, Burmese, Khmer, the Tai scripts, Balinese and Javanese have spaces only between phrases, if at all. */
const RUN_ON = String.raw`[\u1b00-\u1b7f\u0e00-\u109f\u1780-\u17ff\u1980-\u19df\u1a20-\u1aaf\ua984-\ua9df]`;

const isAscii = (text: string): boolean => !/[^ -~\n\t]/.test(text);

/**
 * The format characters that only steer a typesetter, or that reorder what follows them. The others are part of how a
 * word is spelled, as the joiners are in Persian and in emoji. Half a surrogate pair cannot be written as UTF-8.
 */
const INVISIBLE = /[\u00ad\u200b\u202a-\u202e\u2060-\u206f\ufeff\ufff9-\ufffb\ud800-\udfff]/gu;

export function oneLine(text: string): string {
  if (isAscii(text)) return text.replace(/\s+/g, ' ').trim();
  return stripVTControlCharacters(text)
    .replace(INVISIBLE, '')
    .replace(new RegExp(`(?<=${CJK})[ \\t]*\\n[ \\t]*(?=${CJK})`, 'gu'), '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
}

/** On a terminal. */
function columnsOf(text: string): number {
  if (isAscii(text)) return text.length;
  const wide = text.match(new RegExp(`${CJK}|[\\uac00-\\ud7a3]|\\p{Emoji_Presentation}`, 'gu')) ?? [];
  return [...text.replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, '')].length + wide.length;
}

/** No line starts with a mark or with closing punctuation, and none ends with an opening one or a vowel that leads its syllable. */
const MAY_BREAK = String.raw`(?<![\p{Ps}\p{Pi}\p{Logical_Order_Exception}]|\u1039|\u17d2|\u200d)(?![\p{M}\p{Cf}\p{Pe}\p{Pf}\p{Po}\p{Lm}\u0e30-\u0e33\u0eb0-\u0eb3])`;

/** The parts of a word between which a line may end. */
function piecesOf(word: string, width: number): string[] {
  if (isAscii(word)) return [word];
  const between = new RegExp(`(?<=${CJK})${MAY_BREAK}(?=${CJK})`, 'u');
  // Only a dictionary tells where a Thai word ends, so such a run is broken only when no line could hold it.
  const within = new RegExp(`(?:(?<=${RUN_ON}|${CJK})|(?=${CJK}))${MAY_BREAK}`, 'u');
  return word.split(between).flatMap((piece) => (columnsOf(piece) > width ? piece.split(within) : piece));
}

/** Lines of at most `width` columns, but for a longer word. */
export function wrapped(paragraph: string, width: number): string[] {
  const lines: string[] = [];
  let room = 0;
  for (const word of paragraph.match(/\S+/g) ?? [])
    for (const [place, piece] of piecesOf(word, width).entries()) {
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
  const unspaced = new RegExp(`(?=\\p{L})(?:${CJK}|${RUN_ON})`, 'gu');
  const others = text.replace(unspaced, ' ').match(/\S+/g)?.length ?? 0;
  return others + Math.floor((text.match(unspaced)?.length ?? 0) / 2);
}
