/** Each program, library and plugin finds its libraries and its symbols. The loader is asked. */
import { splitPath, toBytes, type Bytes } from '../../../layers/tree/entry.ts';
import { scanTree } from '../../../layers/tree/scan.ts';
import type { Stack } from '../../../layers/tree/stack.ts';
import { COMMAND, IN_LIBRARY_FOLDER, nodesOf, shown, type File, type Node } from '../../package/tree.ts';
import { symbolsOf } from '../symbols.ts';
import type { Probe } from './probes.ts';
import { probe } from './probing.ts';
import type { Testbed } from './testbed.ts';

export interface Unlinked {
  probe: Probe;
  fault: string;
}

const FILES_AT_ONCE = 40;

/** ldd names each file only when it is given several. */
const LDD = 'for file; do echo "== $file"; ldd -r "$file" 2>&1 | grep -E "not found|^undefined symbol"; done; :';

const probeFor = (files: File[], script = LDD): Probe => ({
  kind: 'load',
  words: ['sh', '-c', script, 'sh', ...files.map(({ path }) => `/${path}`)],
  title: `/${files[0]!.path}`,
});

/** What ldd has said against each file. */
export function parseLdd(said: string): Map<Bytes, { libraries: string[]; versions: string[]; symbols: string[] }> {
  const parts = said.split(/^== \//m).slice(1);
  const found = (part: string, pattern: RegExp): string[] => [...part.matchAll(pattern)].map(([, name]) => name!);
  return new Map(
    parts.map((part) => [
      toBytes(part.split('\n', 1)[0]!),
      {
        libraries: found(part, /^\s(\S+) => not found/gm),
        versions: found(part, /: (version \S+ not found)/g),
        symbols: found(part, /^undefined symbol: ([^\s,]+)/gm),
      },
    ]),
  );
}

/** A plugin may count on a program or a library that is loaded before it. So all that is installed may supply it. */
function suppliersIn(stack: Stack): Node[] {
  return stack.toReversed().flatMap(({ path }) => {
    const entries = [...scanTree(path)].filter((entry) => !/^usr\/(share|include)\/|^var\//.test(entry.path));
    return nodesOf(path, entries).filter((node) => node.content && (node.mode & 0o111 || node.path.includes('.so')));
  });
}

export async function unlinkedAmong(testbed: Testbed, stack: Stack, files: File[]): Promise<Unlinked[]> {
  if (files.length === 0) return [];
  const batches = Array.from({ length: Math.ceil(files.length / FILES_AT_ONCE) }, (_, place) =>
    probeFor(files.slice(place * FILES_AT_ONCE, (place + 1) * FILES_AT_ONCE)),
  );
  const said = parseLdd((await probe(testbed, stack, batches)).all.map(({ outcomes }) => outcomes[0]!.said).join(''));
  let suppliers: Node[] | undefined;
  const isPublic = ({ path, content }: File): boolean =>
    COMMAND.test(path) || (IN_LIBRARY_FOLDER.test(path) && !!content.elf!.soname?.includes('.so.'));
  const unknown = new Set(files.flatMap((file) => said.get(file.path)?.symbols ?? []));
  for (const { content } of unknown.size > 0 ? (suppliers = suppliersIn(stack)) : []) {
    if (unknown.size > 0 && content!.machine) for (const name of symbolsOf(content!)) unknown.delete(name);
  }
  const isThere = (name: string): boolean =>
    (suppliers ??= suppliersIn(stack)).some(
      ({ path, content }) => splitPath(path)[1] === name || content!.elf?.soname === name,
    );
  return files.flatMap((file) => {
    const { libraries = [], versions = [], symbols = [] } = said.get(file.path) ?? {};
    const lacking = libraries.filter((name) => isPublic(file) || !isThere(name));
    const loose = symbols.filter((name) => unknown.has(name) || (COMMAND.test(file.path) && libraries.length === 0));
    const fault =
      (lacking[0] && `error while loading shared libraries: ${lacking[0]}: cannot open it`) ??
      versions[0] ??
      (loose[0] && `undefined symbol: ${loose.slice(0, 3).join(', ')}`);
    const again = probeFor([file], '! ldd -r "$1" 2>&1 | grep "not found"');
    return fault ? { probe: { ...again, title: shown(file.path) }, fault } : [];
  });
}
