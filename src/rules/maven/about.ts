import { applicationName, Pom } from './pom.ts';
import { childrenAt, textAt } from '../languages/java/xml.ts';
import type { FileReader } from '../../project/readers/fields.ts';

/** A POM has a licence's title, in any of its usual wordings. */
function identifierOf(title: string): string {
  const [, kind] = /\b(Affero|Lesser|General) (?:General )?Public Licen[cs]e/i.exec(title) ?? [];
  const version = /(?:\b|v)(\d(?:\.\d)?)\b/i.exec(title)?.[1];
  const numbered = (name: string): string => (version ? `${name}-${version.replace(/^\d$/, '$&.0')}` : title);
  if (kind)
    return numbered({ a: 'AGPL', l: 'LGPL', g: 'GPL' }[kind[0]!.toLowerCase()]!) + (/later|\+/.test(title) ? '+' : '');
  if (/^(The )?(Apache|ASL)\b/i.test(title)) return numbered('Apache');
  if (/^(The )?Eclipse Public/i.test(title)) return numbered('EPL');
  if (/^(The )?Mozilla Public/i.test(title)) return numbered('MPL');
  return title.replace(/^The | \(\w+\)$/gi, '').replace(/^(New|Revised|Modified) BSD.*/i, 'BSD-3-Clause');
}

export const pomXml = (file: string): FileReader => ({
  files: () => [file],
  read(path, { tree }) {
    const pom = new Pom(tree, path);
    const value = (...names: string[]): string | undefined => pom.filled(pom.inherited(...names)?.text.trim());
    const licences = pom.inherited('licenses');
    const titles = (licences ? childrenAt(licences) : []).map((one) => pom.filled(textAt(one, 'name')) ?? '');
    // Maven's archetypes leave this address in a new project.
    const url = value('url')?.replace(/^https?:\/\/(maven\.apache\.org|www\.example\.com)\/?$/, '');
    return {
      name: applicationName(pom),
      version: pom.filled('${project.version}'),
      summary: value('description'),
      description: value('description'),
      // Maven's reference says that users may choose among several.
      license: titles.map(identifierOf).join(' OR '),
      homepage: [url, value('scm', 'url')],
    };
  },
});
