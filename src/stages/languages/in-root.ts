/** What a root has of a language: its client, and the distribution's own libraries. */
import fs from 'node:fs';
import { join } from 'node:path';
import { findInStack, type Stack } from '../../../layers/tree/stack.ts';
import type { Language } from '../../contracts/language.ts';
import { script } from '../../contracts/script.ts';
import plainNames from './plain-names.sh';
import type { Toolchain } from './toolchains.ts';

const hasFileBelow = (folder: string): boolean =>
  fs
    .readdirSync(folder, { withFileTypes: true })
    .some((entry) => entry.isFile() || (entry.isDirectory() && hasFileBelow(join(folder, entry.name))));

/** Fedora's cargo and Go bring the folder for libraries themselves, with no file in it. */
function hasLibraries(stack: Stack, folder: string): boolean {
  return stack.some((layer) => {
    const found = findInStack([layer], folder.slice(1));
    return found?.stats.isDirectory() && hasFileBelow(found.file.toString());
  });
}

/** Whether a build that calls a client has it, and does not take its libraries from the distribution. */
export function canCallIn(stack: Stack, { commands, distributed }: Language, toolchain?: Toolchain): boolean {
  const { folder = '/usr/bin', suffix = '' } = toolchain ?? {};
  const places = [`${folder}/${commands[0]}${suffix}`, `/usr/local/bin/${commands[0]}`];
  return places.some((path) => findInStack(stack, path.slice(1))) && !(distributed && hasLibraries(stack, distributed));
}

/** A script that puts a toolchain on the search path. */
export function pathTo({ commands }: Language, toolchain?: Toolchain): string {
  const { folder, suffix } = toolchain ?? {};
  if (suffix) return script({ TOOLCHAIN_COMMANDS: commands.join(' '), TOOLCHAIN_SUFFIX: suffix }, plainNames);
  return folder ? script({ TOOLCHAIN_FOLDER: folder }, 'PATH=$TOOLCHAIN_FOLDER:$PATH') + '\n' : '';
}
