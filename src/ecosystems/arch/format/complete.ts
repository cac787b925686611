/** What package.sh needs to know of the installed files. */
import { toBytes, type Bytes } from '../../../../layers/tree/entry.ts';
import type { Stack } from '../../../../layers/tree/stack.ts';
import type { Completed } from '../../../contracts/format.ts';
import { PIECES } from '../../../package/pieces.ts';
import { splitOf } from '../../../package/split.ts';
import {
  alsoCreatedBy,
  asFile,
  createdEarlier,
  stripping,
  survey,
  unusedControlFiles,
  type Abilities,
  type Survey,
} from '../../../package/survey.ts';
import { assignments } from '../syntax/srcinfo.ts';

/** pacman knows owners only by number. It runs ldconfig by itself. Stripping may lose a file's capabilities. */
const ABILITIES: Abilities = {
  owners: ['fixed', 'bare'],
  capabilities: false,
  libraryFolders: { 32: 'usr/lib', 64: 'usr/lib' },
};

const OTHER_FUNCTIONS = ['pre_install', 'pre_upgrade', 'pre_remove', 'post_remove'];

/** The project's script is read in a subshell, where its functions take the place of these. It does not run if `first` fails. */
function installScript(own: Bytes, first: Bytes): Bytes {
  return [
    `mplayer_first() (\n${first})\n`,
    `mplayer_own() (\neval "$1() { :; }"\n${own}\n"$@"\n)\n`,
    ...['post_install', 'post_upgrade'].map((name) => `${name}() { mplayer_first && mplayer_own ${name} "$@"; }\n`),
    // pacman looks for a function's name in the text.
    ...OTHER_FUNCTIONS.filter((name) => own.includes(name)).map((name) => `${name}() { mplayer_own ${name} "$@"; }\n`),
  ].join('');
}

/** What an inferred description leaves to the installed files: lines for the PKGBUILD, and the root's libraries that they load. */
function fromFiles(found: Survey, carch: string): { variables: Bytes; libraries: Bytes } {
  const { entries } = found.tree;
  const bits = /^(i\d86|arm.*)$/.test(carch) ? 32 : 64;
  const variables = assignments({
    arch: [splitOf(found).independent ? 'any' : carch],
    backup: entries.filter(({ type, path }) => type === 'file' && path.startsWith('etc/')).map(({ path }) => path),
    provides: found.libraries.exported.flatMap((soname) =>
      /^[\w+-]+\.so\.[\d.]+$/.test(soname) ? `${soname.replace('.so.', '.so=')}-${bits}` : [],
    ),
  });
  return { variables, libraries: [...found.libraries.borrowed].map((path) => `/${path}\0`).join('') };
}

/** `own` is the project's install script. `carch` is given for an inferred description. */
export function complete(
  root: Stack,
  built: string,
  own: string,
  { strip, carch }: { strip: boolean; carch?: string },
): Completed {
  const found = survey(root, built, ABILITIES);
  const { tree, owners, adjustments, accounts, restore, warnings } = found;
  const { variables = '', libraries = '' } = carch ? fromFiles(found, carch) : {};
  const twice = alsoCreatedBy(own, owners);
  const first = accounts + restore;
  const install = installScript((twice.length > 0 ? PIECES.existingAccounts : '') + toBytes(own), first);
  return {
    files: {
      adjustments,
      strip: stripping(found, strip),
      variables: asFile(variables),
      libraries: asFile(libraries),
      ...(first ? { install: asFile(install) } : {}),
    },
    warnings: [...warnings, ...unusedControlFiles(tree.aside), ...createdEarlier('post_install', twice)],
  };
}
