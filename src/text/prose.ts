/** Takes plain sentences out of a README or a manual page. */
import { oneLine, wordCount } from './lines.ts';

/** What a document says of its project is near its start. */
const MAX_LENGTH = 30_000;

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', nbsp: ' ', mdash: '-', ndash: '-' };

function withoutMarkup(text: string): string {
  return text
    .replace(
      /!\[[^\]]{0,300}\](\([^)]{0,500}\)|\[[^\]]{0,100}\])?|image:[^\s[]{1,300}\[[^\]]{0,200}\]|\|[\w -]{1,40}\|_?|<\/?[a-z][^<>:]{0,20}( [^<>]{0,500})?>/gi,
      '',
    )
    .replace(/\[([^\]]{0,300})\](\([^)]{0,500}\)|\[[^\]]{0,100}\])/g, '$1')
    .replace(/`([^`<]{1,200}) <[^>]{1,500}>`_+|https?:\/\/[^\s[]{1,300}\[([^\]]{1,200})\]/g, '$1$2')
    .replace(/(?<!\w)(\*{1,3}|_{1,2})(?=\S)([^*_]{1,200})\1(?!\w)/g, '$2')
    .replace(
      /(?<=\b[A-Z]\w{1,40})_(?!\w)|`+_?|(?<!\S):[a-z_+]{2,30}:(?!\S)|\p{Extended_Pictographic}[\p{Emoji_Modifier}\uFE0F]?\u200d?|\uFE0F/gu,
      '',
    )
    .replace(/\[([\w .+-]{1,60})\]/g, '$1')
    .replace(/&(\w+);/g, (_, name: string) => ENTITIES[name] ?? ' ');
}

const NO_PROSE =
  /^(\s{4}|\t|\s*([|:=$>]|[-*+] |\d+\. |\.\. |\[[^\]]*\]:))|^\W*(copyright|\(c\)|©|note|warning|see |read (our|the) |please|welcome|table of|contents|licen[cs]e|this (is the )?(file|document|readme|directory)|to (build|install|compile)|install|if you|you |for more|permission is|the above copyright|the software is provided|feel free)/i;

/** Its text may have a picture or brackets in it. No other part has a [, so one that is never closed ends at the next. */
const LINK = /\[(?:[^[\]]|\[[^[\]]*\]){0,900}\]\([^)[]*\)|<a\b.{0,600}?<\/a>/gs;

function proseIn(section: string): string[] {
  return (
    section
      .trimEnd()
      .split(/\n\s*\n(?=.)/)
      .map((block) => block.replace(/^\n+/, ''))
      .filter((block) => !NO_PROSE.test(block) || /^\s*</.test(block))
      // A row of links is a menu.
      .filter((block) => wordCount(withoutMarkup(block.replace(LINK, '')).replace(/[^\p{L}\p{M}]+/gu, ' ')) > 1)
      .map((block) => oneLine(withoutMarkup(block.split(/\n(?:[^\S\n]*[-*+] |[^\p{L}\d\n]{12})/u)[0]!)))
      .filter(
        (line) =>
          wordCount(line) >= 3 &&
          !NO_PROSE.test(line) &&
          !/^\S*:\/\/|[{}]|[=_-]{4}|please see|[-–—] ?@\w+$/i.test(line),
      )
  );
}

/** The paragraphs of running text under each heading, each as one line. Badges, lists and code are left out. */
export function sectionsOf(document: string): string[][] {
  return document
    .slice(0, MAX_LENGTH)
    .replace(
      /<!--.*?(-->|$)|(?<=^|\n)(```|~~~).*?(\n(```|~~~)|$)|<(h\d|pre|table|details|ul|blockquote)\b.*?(<\/\5>|$)/gs,
      '\n\n',
    )
    .replace(/^> ?(?!\[!)/gm, '')
    .split(/^(?:#|=+ ).*|^.*\n[=~^*#-]{3,}[ \t]*$/m)
    .map(proseIn)
    .filter((paragraphs) => paragraphs.length > 0);
}

/** What follows a name in the first heading, as in `# name - what it is`. */
export function subtitleOf(document: string): string | undefined {
  const [title = ''] = /^[#=]+ .*|^.+(?=\n={3})/m.exec(document.slice(0, 2000)) ?? [];
  return /(?:(?: [-–—]+|:) |：|——)(.{4,})/.exec(oneLine(withoutMarkup(title)))?.[1];
}

const withoutRoff = (text: string): string =>
  oneLine(
    text
      .replace(/^\.(?:BR|IR|RB|RI) (.*)/gm, (_, words: string) => words.replaceAll(' ', ''))
      .replace(/^\.(\\".*|IX .*|\w+)|\\$/gm, '')
      .replace(/\\f(\[\w*\]|\w)|\\[&,/]|"/g, '')
      .replace(/\\\(aq/g, "'")
      .replace(/\\\(..|\\\[\w*\]/g, ' ')
      .replace(/\\(.)/g, '$1'),
  );

/** The first paragraph of a manual page's DESCRIPTION. */
export function descriptionInManual(page: string): string | undefined {
  const text = /^\.SH[ \t]+"?DESCRIPTION"?[ \t]*\n(?:\.[LP]?P\n)?(.{20,1500}?)\n(\.(S[HS]|[LPTI]?P|sp|br)\b|\n)/ms.exec(
    page.slice(0, MAX_LENGTH),
  )?.[1];
  return text && withoutRoff(text);
}

/** What a manual page's NAME section says after the dash. */
export function purposeInManual(page: string): string | undefined {
  const text = page.slice(0, MAX_LENGTH);
  const name = /^\.SH[ \t]+"?NAME"?[ \t]*\n(.{0,1000}?)\n\.S[HS]/ims
    .exec(text)?.[1]
    ?.replace(/^\.(\\".*|IX .*|\w+)/gm, '');
  const purpose = /^\.Nd (.*)/m.exec(text)?.[1] ?? /\s(?:\\?-+|\\\((?:em|en)|[–—])\s(.*)/s.exec(name ?? '')?.[1];
  return purpose && withoutRoff(purpose);
}
