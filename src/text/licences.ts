/** Tells licences by the phrases that set them apart. */
import type { FileContent } from '../../layers/sandbox/job.ts';

/** A project's licence, as its own files state it. */
export interface Licence {
  /** An SPDX expression, and the file that tells it. */
  id?: string;
  from?: string;
  /** By the names that they are installed under. */
  texts: Record<string, string>;
  /** Those of them that are no UTF-8, byte for byte. */
  originals?: Record<string, FileContent>;
  /** What follows the word Copyright. */
  holders: string[];
  warnings?: string[];
}

/** No more of a text is read. */
const MAX_LENGTH = 200_000;

/** Each is tried on the text's words in lower case. Of those in one row, the first that matches counts. */
const PHRASES: [id: string, pattern: RegExp][][] = [
  [['Apache-2.0', /apache license (version |v)2 0/]],
  [['MPL-2.0', /mozilla public license (version |v )2 0/]],
  [['EPL-2.0', /eclipse public license v 2 0/]],
  [['EUPL-1.2', /european union public licence v 1 2/]],
  [['BSL-1.0', /boost software license version 1 0/]],
  [['CC0-1.0', /cc0 1 0 universal/]],
  [['Unlicense', /free and unencumbered software released into the public domain/]],
  [['WTFPL', /do what the fuck you want to public license/]],
  [['Artistic-2.0', /the artistic license 2 0/]],
  [['Zlib', /altered source versions must be plainly marked as such/]],
  [
    ['MIT', /permission is hereby granted free of charge to any person obtaining a copy.{0,900}shall be included in/],
    ['MIT-0', /permission is hereby granted free of charge to any person obtaining a copy of this software/],
  ],
  [
    [
      'curl',
      /to use copy modify and distribute this software for any purpose with or without fee.{0,900}name of a copyright holder shall not/,
    ],
    [
      'ISC',
      /to use copy modify and (or )?distribute this software for any purpose with or without fee is hereby granted provided/,
    ],
    ['0BSD', /to use copy modify and or distribute this software for any purpose with or without fee/],
  ],
  [
    ['BSD-4-Clause', /redistribution and use in source and binary forms.{0,900}all advertising materials mentioning/],
    ['BSD-3-Clause', /redistribution and use in source and binary forms.{0,1000}used to endorse or promote/],
    ['BSD-2-Clause', /redistribution and use in source and binary forms/],
  ],
];

const GNU_KIND = String.raw`gnu (affero |lesser |library |)general public licen[cs]e`;
const GNU_TEXT = new RegExp(String.raw`${GNU_KIND} version (\d)( 1)? (\d+ )?[a-z]+ (19|20)\d\d`);
const GNU_NOTICE = new RegExp(
  String.raw`terms of (?:the |version (\d) of the )?${GNU_KIND}(?:.{0,90}?(?:version |v)(\d)( 1)?\b)?(.{0,90}later)?`,
);

const wordsOf = (text: string): string =>
  text
    .slice(0, MAX_LENGTH)
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, ' ');

function gnuName(kind: string, major: string, minor?: string): string {
  return `${{ 'affero ': 'AGPL', '': 'GPL' }[kind] ?? 'LGPL'}-${major}.${minor ? 1 : 0}`;
}

/** Where the whole text of a licence that every system has starts, or -1. */
export function startOfCommonText(text: string): number {
  const heading =
    /^[ \t#*]*(GNU (LESSER |LIBRARY )?GENERAL PUBLIC LICENSE|Apache License|GNU Free Documentation License)[\s#*=_-]{1,200}Version \d/im;
  return /TERMS AND CONDITIONS|0\. Additional Definitions|0\. PREAMBLE/i.test(text)
    ? text.slice(0, MAX_LENGTH).search(heading)
    : -1;
}

/** The licence that a notice at the top of a file grants. */
export function licenceInNotice(text: string): string | undefined {
  const tag = /SPDX-License-Identifier:[ \t]{0,40}([\w.+() -]{0,199}[\w+)])/.exec(text)?.[1];
  if (tag) return asSpdx(tag);
  const [, before, kind = '', major = before, minor, later] = GNU_NOTICE.exec(wordsOf(text)) ?? [];
  return major ? `${gnuName(kind, major, minor)}-${later ? 'or-later' : 'only'}` : licencesIn(text)[0];
}

/** The licences whose text is there, in its order. A GNU one lacks its ending, which only a notice can tell. */
export function licencesIn(text: string): string[] {
  const words = wordsOf(text);
  const gnu = GNU_TEXT.exec(words);
  const found = PHRASES.flatMap((row) => {
    const [id, pattern] = row.find(([, one]) => one.test(words)) ?? [];
    return id ? [{ id, at: words.search(pattern!) }] : [];
  });
  if (gnu) found.push({ id: gnuName(gnu[1]!, gnu[2]!, gnu[3]), at: gnu.index });
  return found
    .filter(({ id }) => id !== 'MIT-0' || !words.includes('boost software'))
    .sort((a, b) => a.at - b.at)
    .map(({ id }) => id);
}

const KNOWN = [...PHRASES.flat().map(([id]) => id), 'Python-2.0', 'PSF-2.0', 'PostgreSQL', 'X11', 'Ruby', 'MPL-1.1'];

/** A licence as build files name one, such as GPLv3+ or "MIT License". Nothing when that does not tell which it is. */
export function asSpdx(text: string): string | undefined {
  const names = text.slice(0, 200).split(/ (AND|OR|WITH) /);
  const spelled = names.map((name, place) => {
    if (place % 2 === 1 || names[place - 1] === 'WITH') return name;
    const [, open, bare = '', close] = /^(\(*)(.*?)(\)*)$/s.exec(name.trim())!;
    const plain = (id: string): string => id.toLowerCase().replace(/licen[cs]e|[^a-z0-9]/g, '');
    const [, kind, major, minor = '0', ending] =
      /^(?:GNU )?([AL]?GPL)[ -]?v?(\d)(?:\.(\d))?(\+|[ -]or[ -]later|-only)?$/i.exec(bare) ?? [];
    const id = kind
      ? `${kind.toUpperCase()}-${major}.${minor}-${ending && ending !== '-only' ? 'or-later' : 'only'}`
      : (KNOWN.find((known) => plain(known) === plain(bare)) ?? /^[A-Z][\w.]*(-[\w.]+)*-\d[\w.-]*$/.exec(bare)?.[0]);
    return id && open + id + close;
  });
  return spelled.every(Boolean) ? spelled.join(' ') : undefined;
}
