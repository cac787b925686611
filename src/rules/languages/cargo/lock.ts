/** Reads Cargo.lock. */
import type { Tree } from '../../../contracts/language.ts';
import { damaged, tableOf, tablesOf, textOf } from '../../../project/manifests.ts';
import { tomlIn } from '../../../project/toml.ts';
import { isGit, type Crate } from './sources.ts';

export interface CargoLock {
  version: number;
  crates: Crate[];
  /** The project's own packages, as NAME:VERSION. */
  own: string[];
}

export function readLock(tree: Tree, path: string): CargoLock {
  const table = tomlIn(tree, path);
  const lock: CargoLock = { version: typeof table.version === 'number' ? table.version : 1, crates: [], own: [] };
  for (const entry of [...tablesOf(table.package), ...tablesOf([table.root])]) {
    const [name = '', version = '', whole] = [entry.name, entry.version, entry.source].map(textOf);
    if (!/^[\p{L}_][\p{L}\w-]*$/u.test(name) || !/^\d[\w.+-]*$/.test(version))
      throw damaged(tree, path, `a package has the name "${name}" and the version "${version}"`);
    if (whole === undefined) {
      lock.own.push(`${name}:${version}`);
      continue;
    }
    const [source = '', commit = ''] = whole.split('#');
    const sum = textOf(entry.checksum ?? tableOf(table.metadata)[`checksum ${name} ${version} (${whole})`]) ?? '';
    if (!/^(git|registry|sparse)\+[^\s"\\]+$/.test(source))
      throw damaged(tree, path, `${name} has the source "${source}"`);
    if (isGit(source) ? !/^[0-9a-f]{40,64}$/.test(commit) : !/^[0-9a-f]{64}$/.test(sum))
      throw damaged(tree, path, `${name} ${version} has no ${isGit(source) ? 'commit' : 'checksum'}`);
    const held = isGit(source)
      ? { sum: `commit:${commit}`, path: `git/${commit}/${name}-${version}` }
      : { sum: `sha256:${sum}`, path: `${sum}.crate` };
    lock.crates.push({ name, version, source, ...held });
  }
  return lock;
}
