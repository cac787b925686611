/** Reads go.mod, go.work and go.sum. */
import type { Tree } from '../../../contracts/language.ts';
import { damaged } from '../../../project/manifests.ts';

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

export interface Sum {
  module: string;
  version: string;
  /** Of its go.mod alone. */
  isMod: boolean;
  sum: string;
}

export function sumsIn(tree: Tree, path: string): Sum[] {
  return tree
    .text(path)
    .split('\n')
    .flatMap((line, place) => {
      if (line.trim() === '') return [];
      const [, module, version, mod, sum] =
        /^(\w[\w.~/+-]*) +(v[\w.+-]+)(\/go\.mod)? +(h\d:[\w+/=]+)$/.exec(line.trim()) ?? [];
      if (!module || module.includes('..'))
        throw damaged(tree, path, 'this is not a module, a version and a sum', place + 1);
      return [{ module, version: version!, isMod: !!mod, sum: sum! }];
    });
}

/** As a module proxy has it. */
export function pathOf({ module, version, isMod }: Sum): string {
  return `${module}/@v/${version}.${isMod ? 'mod' : 'zip'}`.replace(/[A-Z]/g, (letter) => `!${letter.toLowerCase()}`);
}
