/** Reads go.mod and go.work. */
import { damaged, type Tree } from '../manifests.ts';
import type { FileReader } from './fields.ts';

/** Each directive's lines, as words. */
export type Directives = Record<string, string[][] | undefined>;

export function directivesIn(tree: Tree, path: string): Directives {
  const found: Directives = Object.create(null);
  let block: string | undefined;
  for (const [place, line] of tree.text(path).split('\n').entries()) {
    if (line.startsWith('<<<<<<< ')) throw damaged(tree, path, 'it has merge conflict markers', place + 1);
    const tokens = line.match(/\/\/.*|"[^"]*"|`[^`]*`|[()]|(?:(?!\/\/)[^\s()"`])+/g) ?? [];
    const words = tokens.filter((one) => !one.startsWith('//')).map((one) => one.replace(/^["`]|["`]$/g, ''));
    if (words.length === 0) continue;
    if (words[0] === ')') block = undefined;
    else if (words[1] === '(') block = words[2] === ')' ? undefined : words[0];
    else (found[block ?? words[0]!] ??= []).push(block ? words : words.slice(1));
  }
  return found;
}

export const goMod: FileReader = {
  files: /^go\.mod$/,
  read(path, { tree }) {
    const module = directivesIn(tree, path).module?.[0]?.[0];
    if (!module) throw damaged(tree, path, 'it has no module line');
    return { name: module.replace(/[/.]v\d+$/, '') };
  },
};
