/** Reads go.sum. */
import type { Tree } from '../../../contracts/language.ts';
import { damaged } from '../../../project/manifests.ts';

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
