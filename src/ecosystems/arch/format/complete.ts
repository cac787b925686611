/** What package.sh needs to know of the installed files. */
import { toBytes, type Bytes } from '../../../../layers/tree/entry.ts';
import type { Stack } from '../../../../layers/tree/stack.ts';
import type { Completion } from '../../../contracts/format.ts';
import { PIECES } from '../../../installed/pieces.ts';
import {
  alsoCreatedBy,
  asFile,
  createdEarlier,
  survey,
  unusedControlFiles,
  type Abilities,
} from '../../../installed/survey.ts';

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

/** `own` is the project's install script. */
export function complete(root: Stack, built: string, own: string): Awaited<ReturnType<Completion['run']>> {
  const { tree, owners, adjustments, accounts, restore, warnings } = survey(root, built, ABILITIES);
  const twice = alsoCreatedBy(own, owners);
  const first = accounts + restore;
  const install = installScript((twice.length > 0 ? PIECES.existingAccounts : '') + toBytes(own), first);
  return {
    files: { adjustments, ...(first ? { install: asFile(install) } : {}) },
    warnings: [...warnings, ...unusedControlFiles(tree.aside), ...createdEarlier('post_install', twice)],
  };
}
