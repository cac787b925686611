/** Each program, library and plugin finds its libraries and its symbols. The loader is asked. */
import { splitPath, toBytes, type Bytes } from '../../../layers/tree/entry.ts';
import { scanTree } from '../../../layers/tree/scan.ts';
import type { Stack } from '../../../layers/tree/stack.ts';
import { hasCode } from '../../../store/error.ts';
import { COMMAND, IN_LIBRARY_FOLDER, nodesOf, shown, type File, type Node } from '../../package/tree.ts';
import { namesIn } from '../subject.ts';
import { symbolsOf } from '../symbols.ts';
import type { Probe } from './probes.ts';
import { probe } from './probing.ts';
import type { Testbed } from './testbed.ts';

export interface Unlinked {
  probe: Probe;
  fault: string;
}

const FILES_AT_ONCE = 40;

/** Each is installed. */
const MOST_HOSTS = 3;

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

/** A module for one of these interpreters need not depend on it. */
const OF_AN_INTERPRETER = /^(luaL?_|_?Py[A-Z_]|Perl[A-Z_]|PL_|rb_|ruby_|napi_|node_api_|caml|Tcl_)/;

const isPublic = ({ path, content }: File): boolean =>
  COMMAND.test(path) || (IN_LIBRARY_FOLDER.test(path) && !!content.elf!.soname?.includes('.so.'));

function dropSupplied(symbols: Set<string>, suppliers: Node[]): void {
  for (const { content } of suppliers)
    if (symbols.size > 0 && content!.machine) for (const name of symbolsOf(content!)) symbols.delete(name);
}

/** A plugin's program may also be in a package that it only recommends or enhances. */
async function hostsOf(testbed: Testbed): Promise<Node[]> {
  const { root, stack } = await testbed.ready();
  const names = testbed.subjects.flatMap((one) => namesIn(one, 'recommends', 'enhances')).slice(0, MOST_HOSTS);
  const nodes: Node[][] = [];
  for (const name of names) {
    const withHost = await testbed.withPackages(root, [name]).catch((error: unknown) => {
      if (!hasCode(error, 'install-failed')) throw error;
    });
    if (withHost) nodes.push(suppliersIn((await testbed.stackOf(withHost)).slice(stack.length)));
  }
  return nodes.flat();
}

export async function unlinkedAmong(testbed: Testbed, stack: Stack, files: File[]): Promise<Unlinked[]> {
  if (files.length === 0) return [];
  const batches = Array.from({ length: Math.ceil(files.length / FILES_AT_ONCE) }, (_, place) =>
    probeFor(files.slice(place * FILES_AT_ONCE, (place + 1) * FILES_AT_ONCE)),
  );
  const said = parseLdd((await probe(testbed, stack, batches)).all.map(({ outcomes }) => outcomes[0]!.said).join(''));
  let scanned: Node[] | undefined;
  const suppliers = (): Node[] => (scanned ??= suppliersIn(stack));
  const isThere = (name: string): boolean =>
    suppliers().some(({ path, content }) => splitPath(path)[1] === name || content!.elf?.soname === name);

  const undefinedIn = (file: File): string[] =>
    (said.get(file.path)?.symbols ?? []).filter((name) => COMMAND.test(file.path) || !OF_AN_INTERPRETER.test(name));
  const unknown = new Set(files.flatMap(undefinedIn));
  if (unknown.size > 0) dropSupplied(unknown, suppliers());
  if (unknown.size > 0) dropSupplied(unknown, await hostsOf(testbed));

  return files.flatMap((file) => {
    const { libraries = [], versions = [] } = said.get(file.path) ?? {};
    const lacking = libraries.filter((name) => isPublic(file) || !isThere(name));
    const standsAlone = COMMAND.test(file.path) && libraries.length === 0;
    const loose = undefinedIn(file).filter((name) => standsAlone || unknown.has(name));
    const fault =
      (lacking[0] && `error while loading shared libraries: ${lacking[0]}: cannot open it`) ??
      versions[0] ??
      (loose[0] && `undefined symbol: ${loose.slice(0, 3).join(', ')}`);
    const again = probeFor([file], '! ldd -r "$1" 2>&1 | grep "not found"');
    return fault ? { probe: { ...again, title: shown(file.path) }, fault } : [];
  });
}
