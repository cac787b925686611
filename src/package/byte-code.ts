/** Python leaves byte code beside a module when root imports it. It would outlast the package, and may hide an upgrade. */
import { splitPath, type Bytes } from '../../layers/tree/entry.ts';
import { commandsFor } from './arrange.ts';
import { withoutComments } from './needs.ts';
import clearing from './scripts/byte-code.sh';
import type { Node } from './tree.ts';

/** Other packages have modules in these. */
const SHARED = /-packages$|^usr\/(s?bin|lib(exec)?|share)$/;

/** Shell that deletes it, in the folders for which the package ships none. */
export function clearingByteCode(nodes: readonly Node[]): Bytes {
  const compiled = new Set(nodes.flatMap(({ path }) => /^(.*)\/__pycache__\/./s.exec(path)?.[1] ?? []));
  const places = nodes.flatMap(({ path, type }) => {
    const [folder] = splitPath(path);
    if (type !== 'file' || !path.endsWith('.py') || compiled.has(folder)) return [];
    return /^usr\/share\/doc\/|\/node_modules\//.test(path) ? [] : SHARED.test(folder) ? `/${path}` : `/${folder}/`;
  });
  const calls = commandsFor([...new Set(places)].map((one) => [['clear_byte_code'], one]));
  return calls && withoutComments(clearing) + calls;
}
