/** Cuts a project's own sentences to what distributions want of a summary and a description. */
import { wordCount, wrapped } from './lines.ts';

const MAX_SUMMARY = 72;
const [ENOUGH, MAX_DESCRIPTION] = [160, 700];

/** The full stops of other scripts, which no abbreviation has. */
const STOPS = '。！？｡।۔؟።။។';
const SENTENCE_END = new RegExp(
  String.raw`(?<=(?:[^A-Z ]|[A-Z/][A-Z])[.!?] )(?<!e\.g\. |i\.e\. )(?=[^a-z]|[a-z\d-]+ is )|(?<=[${STOPS}] ?)(?![${STOPS} 」』）”])`,
);
const LAST_MARKS = new RegExp(String.raw`[\s.,;:!，、；：${STOPS}]+$`);

/** Each keeps the space after it. */
const sentencesOf = (text: string): string[] => text.split(SENTENCE_END);

export const isPhrase = (text: string): boolean => wordCount(text) > 1;

const spellingsOf = (name: string): string => name.replace(/[+.]/g, '\\$&').replace(/-|(?<=[a-z])(?=\d)/g, '[-_ ]?');

/** The paragraphs from the one that says what the project is, to the end of its section. */
export function introductionIn(sections: string[][], name: string): string[] | undefined {
  const defines = new RegExp(
    String.raw`^(?:(?:the |gnu )*(?:lib)?${spellingsOf(name.replace(/^(lib|the-)/, ''))}\S*(?: \S+)?(?: \([^)]*\)|(?<=,)[^,.]{1,60},)? (?:is|are|(?!was|has|works)\w+s) |this (?:\w+ )?is |an? )`,
    'i',
  );
  for (const paragraphs of sections.slice(0, 4)) {
    const start = paragraphs.slice(0, 4).findIndex((text) => defines.test(text));
    if (start >= 0) return paragraphs.slice(start);
  }
  return undefined;
}

/** The start of a phrase that is too long, up to the end of a clause where it has one. */
function shortened(phrase: string): string {
  const start = [...phrase].slice(0, MAX_SUMMARY + 1).join('');
  const clause =
    /^(.{24,})(?:[,;:] | [-–—] | (?:that|which|with|written|and|based|using|for) )|^(.{12,})[，、；：]/.exec(start);
  const line =
    clause?.[1] ??
    clause?.[2] ??
    wrapped(phrase, MAX_SUMMARY)[0]!.replace(/( (an?|the|of|to|in|on|by|and|or|for|as|is))+$/, '');
  return [...line].length > MAX_SUMMARY ? '' : line.replace(/( (by|is|are|of|and))+$/, '');
}

/** Without the project's name at its start, an article or a full stop. Nothing when too little is left. */
export function summaryOf(text: string, name: string): string | undefined {
  const spelled = spellingsOf(name);
  const subject = String.raw`(?:(?:the |gnu )*(?:lib)?${spelled}(?: \([^)]*\)| library| program| project)?|this(?: \w+)?|it)`;
  let phrase = sentencesOf(text)[0]!
    .slice(0, 2000)
    .trim()
    .replace(new RegExp(String.raw`^(?:welcome to )?${subject}(?: is| are| ?[-–—:,]| stands for [^,]+,) `, 'i'), '')
    .replace(new RegExp(String.raw`^${spelled}(?: ?(?:是(?:一[个個款种種套])?|と?は、?)| )`, 'i'), '')
    .replace(/^(?:[\w.+-]+(?: \([^)]*\))? is (?=an? |the ))?(?:an?|the) /i, '');
  // Debian's policy forbids it at the start, whatever came before.
  phrase = phrase.replace(
    new RegExp(String.raw`^${spelled}(?![\w\p{sc=Latin}])[^\p{L}\p{N}]*(?:(?:that|which) )?`, 'iu'),
    '',
  );
  phrase = phrase.replace(/^(?=(?:for|to|with) )/, 'software ');
  if ([...phrase].length > MAX_SUMMARY) phrase = phrase.replace(/ ?\([^)]*\)|（[^）]*）/g, '');
  if ([...phrase].length > MAX_SUMMARY) phrase = shortened(phrase);
  phrase = phrase.replace(LAST_MARKS, '');
  return /\p{L}/u.test(phrase) &&
    !new RegExp(`^(the )?${spellingsOf(name.replace(/^the-/, ''))}$`, 'i').test(phrase) &&
    !/@\w+@|\b(documentation|manual page)\b.* (is|can be) |\$[{(]\w+[})]$/.test(phrase)
    ? phrase
    : undefined;
}

/** The first paragraphs, up to a sentence's end. Nothing when they only repeat the summary. */
export function descriptionOf(paragraphs: string[], summary = ''): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/^(an?|the) |[^\p{L}\d]/gu, '');
  const kept: string[] = [];
  for (const paragraph of paragraphs.slice(0, 4)) {
    if (kept.join('').length >= ENOUGH) break;
    let room = MAX_DESCRIPTION - kept.join('').length;
    // A sentence that ends in a colon leads to a list, which is not here.
    const sentences = sentencesOf(paragraph).filter(
      (sentence) =>
        (room -= sentence.trimEnd().length) >= 0 &&
        !/[:?：？] ?$|\b(I(?=[ '’])|my|was (created|written) by)\b/.test(sentence),
    );
    const text = sentences.join('').trim();
    if (text && plain(text) !== plain(summary)) kept.push(text);
  }
  return kept.join('\n\n') || undefined;
}
