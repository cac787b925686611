import type { Bytes } from '../../../layers/tree/entry.ts';
import type { Change } from '../apply.ts';
import type { Lack } from '../lacks.ts';
import type { Blueprint, Renderer } from '../model.ts';
import { Content, textAt, type Node, type Tree } from '../tree.ts';

export interface Context {
  project: Blueprint;
  renderer: Renderer;
  /** The main package's. */
  name: Bytes;
  /** What the project lists, below `project` and `build`. */
  picked: Tree;
  /** What the build has left in install_root/.mplayer. */
  notes: readonly Node[];
  /** The text of each of the blueprint's documents. */
  documents: Record<Bytes, Bytes>;
}

/** A change, a warning of what the pass cannot put right, or a lack that only other packages can tell about. */
export type Finding = Change | { action: 'warn'; text: string } | { action: 'lack'; lack: Lack };

/** A named pure function of a tree. It changes only what it can show to be safe. */
export interface Pass {
  name: string;
  /** For the docs, which a test compares with it. */
  does: string;
  /** `inferred` spares a project that has a packaging file, and `asked` runs only where its format asks. */
  scope: 'all' | 'inferred' | 'asked';
  run(tree: Tree, context: Context): Iterable<Finding>;
}

export const warning = (text: string): Finding => ({ action: 'warn', text });

export const removals = (nodes: readonly Node[], reason: string): Change[] =>
  nodes.map(({ path }) => ({ action: 'remove', path, reason }));

/** Adds lines to a text of the package, which need not be there. */
export function appending(tree: Tree, path: Bytes, lines: Bytes, reason: string): Change[] {
  if (!lines) return [];
  const own = tree.at(path)?.content?.text;
  if (own === undefined) return [{ action: 'add', node: textAt(path, lines), reason }];
  return [{ action: 'rewrite', path, content: Content.of(own.replace(/(?<=[^\n])$/, '\n') + lines), reason }];
}
