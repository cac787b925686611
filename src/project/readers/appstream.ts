/** Reads an application's AppStream file, also as the template that its build translates. */
import { posix } from 'node:path';
import { ASIDE } from '../source-view.ts';
import type { FileReader } from './fields.ts';

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** These have a summary, a description or an address of their own. */
const OF_OTHERS = ['releases', 'screenshots', 'developer', 'agreement', 'provides', 'reviews'];

function plain(markup: string): string {
  return markup
    .replace(/<[^<>]*>/g, '')
    .replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(\w+));/gi, (whole, code?: string, name?: string) =>
      code
        ? String.fromCodePoint(Number(code.replace(/^x/i, '0x')))
        : Object.hasOwn(ENTITIES, name!)
          ? ENTITIES[name!]!
          : whole,
    );
}

/** The contents of the elements that are not translations. intltool marks a name with an underscore. */
function elementsIn(xml: string, name: string, attribute = /^/): string[] {
  const [, ...parts] = xml.split(new RegExp(`<_?${name}(?=[\\s>])`));
  return parts.flatMap((part) => {
    const [start, end] = [part.indexOf('>'), part.search(new RegExp(`</_?${name}\\s*>`))];
    const attributes = part.slice(0, start);
    return end > start && attribute.test(attributes) && !/xml:lang=(?!["'](C|en)["'])/.test(attributes)
      ? part.slice(start + 1, end)
      : [];
  });
}

function withoutAll(xml: string, start: string, end: string): string {
  const [first, ...parts] = xml.split(start);
  return (
    first +
    parts
      .map((part) => (part.includes(end) ? part.slice(part.indexOf(end) + end.length) : part.replace(/^[^>]*>/, '')))
      .join('')
  );
}

export const appStream: FileReader = {
  /** Those that are named after the project, or else the only one. */
  files({ source, name }) {
    const all = source.matching(/\.(metainfo|appdata)\.xml(\.in|\.cmake){0,2}$/).filter((path) => !ASIDE.test(path));
    const bare = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, '');
    const own = all.filter((path) => bare(posix.basename(path).replace(/\.\w+\.xml.*/, '')).endsWith(bare(name)));
    return own.length > 0 || all.length > 1 ? own : all;
  },
  read(path, { source }) {
    const whole = withoutAll(source.text(path), '<!--', '-->');
    if (/<component[^<>]*type=["']addon/.test(whole)) return {};
    const xml = OF_OTHERS.reduce((rest, name) => withoutAll(rest, `<${name}`, `</${name}>`), whole);
    const text = (name: string, attribute?: RegExp): string[] =>
      elementsIn(xml, name, attribute)
        .map(plain)
        .filter((one) => !/@\w+@/.test(one));
    const paragraphs = elementsIn(elementsIn(xml, 'description')[0] ?? '', 'p').map((one) =>
      plain(one).replace(/\s+/g, ' '),
    );
    return {
      summary: text('summary'),
      description: paragraphs.filter((one) => !/@\w+@/.test(one)).join('\n\n'),
      license: text('project_license').map((one) => one.replace(/ (and|or) /g, (word) => word.toUpperCase())),
      homepage: text('url', /type=["']homepage/),
    };
  },
};
