/** A package's copyright file, in Debian's machine-readable format. */
import { startOfCommonText, type Licence } from '../../../text/licences.ts';

/** The texts that every Debian system has, which a package must name and not repeat. */
const COMMON: [mention: RegExp, name: string][] = [
  [/\bLGPL|GNU (Lesser|Library) (General )?Public Licen/i, 'LGPL'],
  [/(?<![AL])GPL|GNU General Public Licen/i, 'GPL'],
  [/Apache[- ](License|2)/i, 'Apache-2.0'],
  [/GFDL|GNU Free Documentation Licen/i, 'GFDL'],
  [/same terms as Perl|Artistic-1\.0-Perl/i, 'Artistic'],
];

const indented = (text: string): string =>
  text
    .replace(/[^\P{Cc}\n\t]/gu, '')
    .split('\n')
    .map((line) => (line.trim() ? ` ${line.trimEnd()}\n` : ' .\n'))
    .join('')
    .replace(/^( \.\n)+|(?<=\n)( \.\n)+$/g, '');

/** `id` is the licence that the package declares, where it has a way to. */
export function copyrightFile(
  name: string,
  { texts, holders, ...licence }: Licence,
  id = licence.id,
  homepage?: string,
): string {
  const own = Object.values(texts).map((text) =>
    startOfCommonText(text) < 0 ? text : text.slice(0, startOfCommonText(text)),
  );
  const said = [id, ...Object.values(texts).map((text, place) => text.slice(0, own[place]!.length + 200))]
    .join(' ')
    .replace(/\s+/g, ' ');
  const references = COMMON.filter(([mention]) => mention.test(said)).map(([, common]) => {
    const version = new RegExp(`\\b(?!Artistic)${common}-(\\d(\\.[1-9])?)`).exec(id ?? '')?.[1];
    return `On Debian systems, the whole text is in /usr/share/common-licenses/${common}${version ? `-${version}` : ''}.`;
  });
  const paragraphs = [...own.filter((text) => text.trim()), ...references];
  const short = id
    ?.replace(/-or-later/g, '+')
    .replace(/-only/g, '')
    .replace(/ (AND|OR|WITH) /g, (word) => word.toLowerCase());
  return [
    'Format: https://www.debian.org/doc/packaging-manuals/copyright-format/1.0/\n',
    `Upstream-Name: ${name}\n`,
    homepage ? `Source: ${homepage}\n` : '',
    `\nFiles: *\nCopyright:\n${indented(holders.join('\n') || `The authors of ${name}`)}`,
    `License: ${short ?? 'LicenseRef-Unknown'}\n`,
    indented(
      paragraphs.join('\n\n') || `The source has no file with ${licence.id ? "this licence's" : 'a licence'} text.`,
    ),
  ].join('');
}
