/** The headers of a project's own packaging files, which describe it to the other formats too. */
import { parseDeb822 } from '../../text/deb822.ts';
import { asSpdx } from '../../text/licences.ts';
import { expanded, type FileReader } from './fields.ts';
import { variablesIn } from './shell.ts';

const withoutEpoch = (version?: string): string | undefined => version?.replace(/^\d+:/, '');

/** An old name such as GPLv3 tells less than the licence file and the notices do. */
const ifExact = (licence?: string): string | undefined =>
  licence && asSpdx(licence) === licence ? licence : undefined;

export const debianControl: FileReader = {
  files: /^debian(32|64)?\/control$/i,
  read(path, { tree }) {
    const stanzas = parseDeb822(tree.text(path), tree.shown(path));
    /** The source's stanza and the first package's describe the project. dpkg fills in `${…}` while it builds. */
    function value(name: string): string | undefined {
      const own = stanzas.slice(0, stanzas.findIndex((stanza) => stanza.has('package')) + 1 || undefined);
      const line = own
        .findLast((stanza) => stanza.has(name))
        ?.get(name)!
        .value.split('\n')[0];
      return line?.includes('${') ? undefined : line;
    }
    return {
      name: value('package'),
      version: withoutEpoch(value('version')),
      summary: value('description'),
      homepage: value('homepage'),
      maintainer: value('maintainer'),
    };
  },
};

export const debianChangelog: FileReader = {
  files: /^debian\/changelog$/,
  read: (path, { source }) => ({ version: withoutEpoch(/^\s*\S+ \(([^)]+)\)/.exec(source.text(path))?.[1]) }),
};

export const pkgbuild: FileReader = {
  files: /^PKGBUILD$/,
  read(path, { tree }) {
    const variables = variablesIn(tree.text(path));
    const value = (name: string): string | undefined => variables.get(name)?.[0];
    return {
      name: value('pkgname'),
      version: value('pkgver'),
      summary: value('pkgdesc'),
      // A list of several does not say whether all apply.
      license: variables.get('license')?.length === 1 ? ifExact(value('license')) : undefined,
      homepage: value('url'),
    };
  },
};

const MACRO = /%(%)|%\{(\??\w+)\}|%([a-z_]\w*)|%[{([]/gi;

/** The main package's tags and the macros, by name. What a condition or an unknown macro decides is undefined. */
function preambleOf(text: string): Map<string, string | undefined> {
  const values = new Map<string, string | undefined>([['%', '%']]);
  const valueOf = (name: string): string | undefined =>
    name.startsWith('?') && !values.has(name.slice(1)) ? '' : values.get(name.replace('?', ''));
  let depth = 0;
  for (const line of text.split(/^%(?:package|description|prep|build|install|files|changelog)\b/im)[0]!.split('\n')) {
    depth += /^\s*%if/.test(line) ? 1 : /^\s*%endif/.test(line) ? -1 : 0;
    const [, macro, tag, value] = /^\s*(?:%(?:global|define)\s+(\w+)\s|(\w+)\s*:)(.*)/.exec(line) ?? [];
    if (value === undefined) continue;
    const known = depth > 0 ? undefined : expanded(value.trim(), MACRO, valueOf);
    values.set(macro ?? tag!.toLowerCase(), known);
  }
  return values;
}

export const spec: FileReader = {
  // In the top folder, the ending is also PyInstaller's.
  files: ({ source }) =>
    source
      .matching(/^((rpm|rpmbuild)\/)?(SPECS\/)?[^/.][^/]*\.specs?$/i)
      .filter((path) => !/\bAnalysis\(/.test(source.text(path)))
      .slice(0, 1),
  read(path, { tree }) {
    const tags = preambleOf(tree.text(path));
    return {
      name: tags.get('name'),
      version: tags.get('version'),
      summary: tags.get('summary'),
      license: ifExact(tags.get('license')),
      homepage: tags.get('url'),
    };
  },
};
