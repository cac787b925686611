/** Puts a script in the place of each of a root's compilers, so that a build finds the same names and paths. */
import fs from 'node:fs';
import { join, dirname } from 'node:path';
import { findInStack, type Stack } from '../../../layers/tree/stack.ts';
import type { Work } from '../../../layers/work/work.ts';
import { listFolder, readStart } from '../../../store/files.ts';
import { script } from '../../contracts/script.ts';
import { isElf } from '../../package/elf.ts';
import { sortedSet } from '../../text/words.ts';

const driversOf = (names: string): RegExp =>
  new RegExp(String.raw`^([\w.]+-(\w+-)?linux(-\w+)?-)?(${names})(-[\d.]+)?$`);
const C_NAMES = 'gcc|g[+][+]|cc|c[+][+]|clang|clang[+][+]';
export const C_DRIVER = driversOf(C_NAMES);
export const ANY_DRIVER = driversOf(`${C_NAMES}|gfortran`);

/** The names in a folder of a stack. It follows no symlink. */
function namesIn(stack: Stack, folder: string): string[] {
  const layers = stack.filter((layer) => findInStack([layer], folder)?.stats.isDirectory());
  return sortedSet(layers.flatMap(({ path }) => listFolder(join(path, folder))));
}

/**
 * Returns a layer in which each compiler is the script `wrapper`, which finds it in REAL. That is a hidden name in the
 * same folder, because clang finds its headers from there.
 */
export function wrapCompilers(work: Work, stack: Stack, driver: RegExp, wrapper: string): { path: string } {
  const tree = fs.mkdtempSync(join(work.folder, 'compilers'));
  const llvm = ['usr/lib', 'usr/lib64'].flatMap((top) =>
    namesIn(stack, top).flatMap((name) => (/^llvm-?\d+$/.test(name) ? `${top}/${name}/bin` : [])),
  );
  for (const folder of ['usr/bin', ...llvm]) {
    for (const name of namesIn(stack, folder).filter((one) => driver.test(one))) {
      const found = findInStack(stack, `${folder}/${name}`);
      if (!found?.stats.isFile() || !isElf(readStart(found.file, 4))) continue;
      const REAL = `/${folder}/.${name}.real`;
      fs.mkdirSync(dirname(join(tree, REAL)), { recursive: true });
      fs.copyFileSync(found.file, join(tree, REAL), fs.constants.COPYFILE_FICLONE);
      // Without -p, bash would run what BASH_ENV names.
      fs.writeFileSync(join(tree, folder, name), `#!/bin/bash -p\n${script({ REAL })}${wrapper}`, { mode: 0o755 });
    }
  }
  return { path: tree };
}
