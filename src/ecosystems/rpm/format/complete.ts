/** What pack.sh needs to know of the installed files. */
import type { Bytes } from '../../../../layers/tree/entry.ts';
import type { Stack } from '../../../../layers/tree/stack.ts';
import type { Completed } from '../../../contracts/format.ts';
import { capabilitiesOf } from '../../../package/capabilities.ts';
import { command } from '../../../package/commands.ts';
import { ownLoaderFiles } from '../../../package/loader-folders.ts';
import { PIECES } from '../../../package/pieces.ts';
import { asFile, stripping, survey, unusedControlFiles, type Abilities, type Survey } from '../../../package/survey.ts';
import { unitsAmong } from '../../../package/units.ts';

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
      ? `mplayer_first() (\n${body})\nmplayer_first "$@" || exit\n`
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

/** A scriptlet's argument is how many versions of the package will be installed. */
function serviceScripts({ tree }: Survey, functions: string): Record<'post' | 'preun' | 'postun', Bytes> {
  const { units, enabled, sysusers, tmpfiles } = unitsAmong(tree, tree.entries);
  const call = (start: string, names: Bytes[]): Bytes => (names.length > 0 ? `${start} ${command(...names)}` : '');
  const withFunctions = (text: Bytes): Bytes => text && functions + text;
  return {
    post: withFunctions(
      call('create_users', sysusers) +
        call('create_tmpfiles', tmpfiles) +
        call('[ "$1" != 1 ] || preset_units', enabled),
    ),
    preun: withFunctions(call('[ "$1" != 0 ] || remove_units', units)),
    postun: withFunctions(call('[ "$1" = 0 ] || restart_units', units)),
  };
}

export const surveyOf = (root: Stack, built: string): Survey => survey(root, built, ABILITIES);

export interface Wishes {
  strip: boolean;
  /** The text of services.sh, unless the spec sees to its services. */
  services?: string;
}

export function complete(found: Survey, wishes: Wishes): Completed {
  const services = wishes.services ? serviceScripts(found, wishes.services) : { post: '', preun: '', postun: '' };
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
    ...scriptlet('post', found.restore + ldconfig + services.post, 'first'),
    ...scriptlet('preun', services.preun, 'first'),
    ...scriptlet('postun', ldconfig + services.postun, 'first'),
    homes: '',
    licensed: '',
  };
  return {
    files: {
      adjustments: found.adjustments,
      strip: stripping(found, wishes.strip),
      ...Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, asFile(text)])),
    },
    warnings: [...found.warnings, ...unusedControlFiles(tree.aside)],
  };
}
