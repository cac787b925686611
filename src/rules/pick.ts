import type { BuildRule } from '../contracts/rule.ts';

/** Picks the file with this ending that has the project's name, or else the shortest, whose name the others tend to extend. */
export const fileEnding =
  (ending: string): BuildRule['pick'] =>
  (source, top, name) => {
    const files = source.paths
      .filter((path) => path.startsWith(top) && path.endsWith(ending) && !path.includes('/', top.length))
      .map((path) => path.slice(top.length))
      .filter((file) => !file.startsWith('.'));
    return files.find((file) => file.toLowerCase() === name + ending) ?? files.sort((a, b) => a.length - b.length)[0];
  };
