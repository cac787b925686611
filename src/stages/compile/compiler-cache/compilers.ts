/** A root's C and C++ compilers. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { findInStack, type Stack } from '../../../../layers/tree/stack.ts';
import { digestOf, type Digest } from '../../../../store/digest.ts';
import { listFolder, readStart } from '../../../../store/files.ts';
import { isElf } from '../../../package/elf.ts';
import { installedBy, type Root } from '../../../roots/root.ts';
import { sortedSet } from '../../../text/words.ts';

const DRIVER = /^([\w.]+-(\w+-)?linux(-\w+)?-)?(gcc|g\+\+|cc|c\+\+|clang|clang\+\+)(-[\d.]+)?$/;

/** The packages that have a say in an object's bytes, besides those with headers. */
const PARTS = /gcc|g\+\+|^cpp\b|binutils|clang|llvm|annobin|^(lib)?(gmp|isl|mpc|mpfr)/;

/** Equal for roots whose compilers are the same. */
export function compilerId(root: Root): Digest {
  const parts = installedBy(root).flatMap(({ name, sha256 }) => (PARTS.test(name) ? sha256 : []));
  return digestOf(JSON.stringify(['compiler cache', root.imported?.digest, sortedSet(parts)]));
}

/** The names in a folder of a stack. It follows no symlink. */
function namesIn(stack: Stack, folder: string): string[] {
  const layers = stack.filter((layer) => findInStack([layer], folder)?.stats.isDirectory());
  return sortedSet(layers.flatMap(({ path }) => listFolder(join(path, folder))));
}

/**
 * Fills `tree` as a layer in which each compiler is a script. The compiler gets a hidden name in the same folder,
 * because clang finds its headers from there.
 */
export function wrapCompilers(stack: Stack, tree: string, scriptFor: (real: string) => string): void {
  const llvm = ['usr/lib', 'usr/lib64'].flatMap((top) =>
    namesIn(stack, top).flatMap((name) => (/^llvm-?\d+$/.test(name) ? `${top}/${name}/bin` : [])),
  );
  for (const folder of ['usr/bin', ...llvm]) {
    for (const name of namesIn(stack, folder).filter((one) => DRIVER.test(one))) {
      const found = findInStack(stack, `${folder}/${name}`);
      if (!found?.stats.isFile() || !isElf(readStart(found.file, 4))) continue;
      const real = `/${folder}/.${name}.real`;
      fs.mkdirSync(dirname(join(tree, real)), { recursive: true });
      fs.copyFileSync(found.file, join(tree, real), fs.constants.COPYFILE_FICLONE);
      fs.writeFileSync(join(tree, folder, name), scriptFor(real), { mode: 0o755 });
    }
  }
}
