/** What pack.sh needs to know of the installed files. */
import type { Bytes } from '../../../../layers/tree/entry.ts';
import type { Stack } from '../../../../layers/tree/stack.ts';
import type { Completion } from '../../../contracts/format.ts';
import { capabilitiesOf } from '../../../installed/capabilities.ts';
import { ownLoaderFiles } from '../../../installed/loader-folders.ts';
import { PIECES } from '../../../installed/pieces.ts';
import { asFile, survey, unusedControlFiles, type Abilities, type Survey } from '../../../installed/survey.ts';

/** rpm knows owners only by name. It drops a setuid or setgid bit whose account is missing. */
const ABILITIES: Abilities = {
  owners: ['fixed', 'named'],
  capabilities: true,
  libraryFolders: { 32: 'usr/lib', 64: 'usr/lib64' },
};

/** A scriptlet to stand alone, and to go at the top of the spec's own. */
function scriptlet(section: string, body: Bytes, when: 'first' | 'last'): Record<string, Bytes> {
  if (body === '') return {};
  const joined =
    when === 'first'
      ? `mplayer_first() (\n${body})\nmplayer_first || exit\n`
      : `mplayer_last() (\n${body})\nmplayer_self() { "\${BASH:-/bin/sh}" "$0" "$@"; }\n${PIECES.ownFirst}`;
  return { [section]: joined.replaceAll('%', '%%'), [`${section}.alone`]: body.replaceAll('%', '%%') };
}

function attributes({ tree, restored }: Survey): Bytes {
  const rows = tree.entries.map((entry) => {
    const capabilities = capabilitiesOf(entry);
    if (restored.has(entry.path)) return `/${entry.path}\0%verify(not user group mode caps)\0`;
    return capabilities ? `/${entry.path}\0%caps(${capabilities})\0` : '';
  });
  return rows.join('');
}

/** rpm takes a library for provided only when its name and mode are the usual ones. */
function withoutOwnLibraries({ libraries }: Survey): Bytes {
  const names = [...libraries.supplied.keys()].filter((name) => /^[\w./+-]+$/.test(name));
  const pattern = names.map((name) => name.replace(/[.+]/g, '[$&]')).join('|');
  return pattern && `%global __requires_exclude %{?__requires_exclude:%{__requires_exclude}|}^(${pattern})([(]|$)\n`;
}

export function complete(root: Stack, built: string): Awaited<ReturnType<Completion['run']>> {
  const found = survey(root, built, ABILITIES);
  const { tree, owners, libraries } = found;
  // Fedora's own triggers see libraries in the usual folders, and no others.
  const ldconfig = libraries.ldconfig && ownLoaderFiles(tree).length > 0 ? '/sbin/ldconfig\n' : '';
  const texts = {
    attributes: attributes(found),
    preamble: [
      ...owners.users.map(({ name }) => `Provides: user(${name})\n`),
      ...owners.groups.map(({ name }) => `Provides: group(${name})\n`),
      ...(found.accounts ? ['OrderWithRequires: shadow-utils\n'] : []),
    ].join(''),
    ending: withoutOwnLibraries(found),
    ...scriptlet('pre', found.accounts, 'last'),
    ...scriptlet('post', found.restore + ldconfig, 'first'),
    ...scriptlet('postun', ldconfig, 'first'),
  };
  return {
    files: {
      adjustments: found.adjustments,
      ...Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, asFile(text)])),
    },
    warnings: [...found.warnings, ...unusedControlFiles(tree.aside)],
  };
}
