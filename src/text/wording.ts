/** Cuts a project's own sentences to what distributions want of a summary and a description. */

const MAX_SUMMARY = 72;
const [ENOUGH, MAX_DESCRIPTION] = [160, 700];

const sentencesOf = (text: string): string[] =>
  text.split(/(?<=(?:[^A-Z ]|[A-Z/][A-Z])[.!?])(?<!e\.g\.|i\.e\.) (?=[^a-z]|[a-z\d-]+ is )/);

const spellingsOf = (name: string): string => name.replace(/[+.]/g, '\\$&').replace(/-|(?<=[a-z])(?=\d)/g, '[-_ ]?');

/** The paragraphs from the one that says what the project is, to the end of its section. */
export function introductionIn(sections: string[][], name: string): string[] | undefined {
  const defines = new RegExp(
    String.raw`^(?:(?:the |gnu )*(?:lib)?${spellingsOf(name.replace(/^(lib|the-)/, ''))}\S*(?: \S+)?(?: \([^)]*\))? (?:is|are|(?!was|has|works)\w+s) |this (?:\w+ )?is |an? )`,
    'i',
  );
  for (const paragraphs of sections.slice(0, 4)) {
    const start = paragraphs.slice(0, 4).findIndex((text) => defines.test(text));
    if (start >= 0) return paragraphs.slice(start);
  }
  return undefined;
}

/** A phrase without the project's name at its start, an article or a full stop. Nothing when too little is left. */
export function summaryOf(text: string, name: string): string | undefined {
  const spelled = spellingsOf(name);
  const subject = String.raw`(?:(?:the |gnu )*(?:lib)?${spelled}(?: \([^)]*\)| library| program| project)?|this(?: \w+)?|it)`;
  let phrase = sentencesOf(text)[0]!
    .slice(0, 2000)
    .replace(new RegExp(String.raw`^(?:welcome to )?${subject}(?: is| are| ?[-–—:,]| stands for [^,]+,) `, 'i'), '')
    .replace(new RegExp(String.raw`^(?:${spelled} )`, 'i'), '')
    .replace(/^(?:[\w.+-]+(?: \([^)]*\))? is (?=an? |the ))?(?:an?|the) /i, '');
  // Debian's policy forbids it at the start, whatever came before.
  phrase = phrase.replace(new RegExp(String.raw`^${spelled}\b\W*(?:(?:that|which) )?`, 'i'), '');
  phrase = phrase.replace(/^(?=(?:for|to|with) )/, 'software ');
  if (phrase.length > MAX_SUMMARY) phrase = phrase.replace(/ ?\([^)]*\)/g, '');
  if (phrase.length > MAX_SUMMARY) {
    const start = phrase.slice(0, MAX_SUMMARY + 1);
    const clause = /^(.{24,})(?:[,;:] | [-–—] | (?:that|which|with|written|and|based|using|for) )/.exec(start)?.[1];
    phrase = clause ?? start.replace(/ ?\S*$/, '').replace(/( (an?|the|of|to|in|on|by|and|or|for|as|is))+$/, '');
    phrase = phrase.replace(/( (by|is|are|of|and))+$/, '');
  }
  phrase = phrase.replace(/[\s.,;:!]+$/, '');
  return phrase.includes(' ') &&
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
        (room -= sentence.length) >= 0 && !/[:?]$|\b(I(?=[ '’])|my|was (created|written) by)\b/.test(sentence),
    );
    if (sentences.length > 0 && plain(sentences.join(' ')) !== plain(summary)) kept.push(sentences.join(' '));
  }
  return kept.join('\n\n') || undefined;
}
