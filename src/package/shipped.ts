/** Finds the programs that a project lists among those that its build has installed. */
import { splitPath, toBytes, type Bytes } from '../../layers/tree/entry.ts';
import type { Listed } from './model.ts';
import { COMMAND, type Node, type Tree } from './tree.ts';

const nameOf = (path: Bytes): Bytes => splitPath(path)[1];

export interface Shipped {
  found: Map<Listed, Node>;
  /** What stays out of the package. While a listed one is not found, it may be any of them, so all stay. */
  others: Node[];
}

/** A release calls a program as the build does, or as the package does, or adds to that, as in app-linux-amd64. */
export function shippedIn(tree: Tree, listed: Listed[]): Shipped {
  const items = listed.flatMap((item) => (item.kind === 'program' ? item : []));
  const programs = tree.nodes.filter(({ path, content }) => content && COMMAND.test(path));
  const named = (name: Bytes): Node | undefined => programs.find(({ path }) => nameOf(path) === name);
  const found = new Map<Listed, Node>();
  for (const item of items) {
    const [built, placed] = [item.pattern, item.to!].map((path) => nameOf(toBytes(path))) as [Bytes, Bytes];
    const stem = built.replace(/[-_.](linux|amd64|x86_64|arm64|aarch64|musl|static|v?\d|\*).*/i, '');
    const only = items.length === 1 && programs.length === 1 ? programs[0] : undefined;
    const node = named(built) ?? named(placed) ?? named(stem) ?? only;
    if (node) found.set(item, node);
  }
  const isWhole = items.length > 0 && found.size === items.length;
  return { found, others: isWhole ? programs.filter((node) => ![...found.values()].includes(node)) : [] };
}
