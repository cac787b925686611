/** A project's licence, as its own files state it. */
import { isUtf8 } from 'node:buffer';
import { basename } from 'node:path';
import { fileContent } from '../../../layers/sandbox/job.ts';
import { licenceInNotice, licencesIn, startOfCommonText, type Licence } from '../../text/licences.ts';
import type { SourceView } from '../source-view.ts';

const LICENCE_FILE =
  /^((UN)?LICEN[CS]E|COPYING|COPYRIGHT)[\w.-]*$|^[A-Z0-9]+[_-]LICEN[CS]E[\w.]*$|^LICENSES\/[\w.+-]+$/i;
const NO_DOCUMENT = /\.(sh|py|pl|[ch]|cpp|js|json|in|html|rtf|pdf|spdx|toml)$/i;
const CODE = /^((src|lib|bin|source)\/)?([^/.]+|[^/]+\.(c|h|cc|cpp|cxx|hpp|py|pl|sh|rb|lua))$/;

const MOST_FILES = 40;
const NOTICE_LENGTH = 3000;

/** The commonest first. */
function byCount(items: string[]): string[] {
  const counts = new Map<string, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)!);
}

function holdersIn(text: string): string[] {
  const start = startOfCommonText(text);
  const own =
    /Everyone is permitted to copy and distribute verbatim/.test(text) || start >= 0
      ? text.slice(0, Math.max(start, 0))
      : text;
  const lines = own.matchAll(
    /^[\s#*/;-]{0,20}(?:Copyright|©)[ \t:]{0,40}(?:\(c\)|©)?[ \t]{0,40}([^\n]{0,80}?\b(?:19|20)\d\d\b[^\n]{0,120})/gim,
  );
  return [...lines].map(([, line]) =>
    line!
      .replace(/\*\/|all rights reserved\.?/gi, '')
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim(),
  );
}

export function licenceOf(source: SourceView): Licence {
  const named = source.matching(LICENCE_FILE).filter((path) => !NO_DOCUMENT.test(path) && source.text(path).trim());
  const files = named.sort((a, b) => a.replace(/\.\w+$/, '').length - b.replace(/\.\w+$/, '').length).slice(0, 10);
  const others = [
    ...source.matching(/^README[^/]*$/i),
    ...source.matching(CODE).filter((path) => !files.includes(path)),
  ];
  const heads = others
    .slice(0, MOST_FILES)
    .map((path) => ({ path, text: source.text(path).slice(0, /^README/i.test(path) ? undefined : NOTICE_LENGTH) }))
    // What a tool copied in has that tool's licence.
    .filter(({ text }) => !/special exception to the GNU General|unlimited permission to copy/.test(text));
  const notices = heads.map(({ path, text }) => ({ path, id: licenceInNotice(text) }));
  const noticed = byCount(notices.flatMap(({ id }) => id ?? []));

  const withEnding = (id: string): string =>
    /GPL-[\d.]+$/.test(id) ? (noticed.find((one) => one.startsWith(id)) ?? `${id}-only`) : id;
  const stated = files.map((path) => {
    const text = source.text(path);
    const start = startOfCommonText(text);
    const before =
      start === 0 || /AFFERO/.test(text.slice(0, 200)) ? '' : text.slice(0, start < 0 ? NOTICE_LENGTH : start);
    return { path, id: licenceInNotice(before) ?? licencesIn(text)[0] };
  });
  const known = stated.flatMap(({ path, id }) => (id ? [{ path, id: withEnding(id) }] : []));
  // The Lesser GPL's third version comes with the GPL's text.
  const lesser = known.find(({ id }) => id.startsWith('LGPL') && !noticed[0]?.startsWith('GPL'));
  const chosen = lesser ?? known[0] ?? notices.find(({ id }) => id && id === noticed[0]);

  const own = files.flatMap((path) => holdersIn(source.text(path)));
  const holders = byCount(own.length > 0 ? own : heads.flatMap(({ text }) => holdersIn(text))).slice(0, 8);
  const texts = Object.fromEntries(files.map((path) => [basename(path), source.text(path)]));
  const garbled = files.filter((path) => !isUtf8(source.project.bytes(path)));
  const originals = Object.fromEntries(
    garbled.map((path) => [basename(path), fileContent(source.project.bytes(path))]),
  );
  const isGarbled = (holder: string): boolean => holder.includes('\uFFFD') && holders.includes(holder);
  const marred = [...garbled, ...heads.filter(({ text }) => holdersIn(text).some(isGarbled)).map(({ path }) => path)];
  const warnings = marred.map(
    (path) => `${path} is not UTF-8, so a .deb's copyright file lacks some of its letters. Save it as UTF-8.`,
  );
  return { id: chosen?.id, from: chosen?.path, texts, originals, holders, warnings };
}
