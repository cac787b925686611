/** Go calls a program after its folder. The makers' `go build -o` may give it another name, by which their lists know it. */
import { posix } from 'node:path';
import type { Tree } from '../manifests.ts';

const BUILD_FILES =
  /^((\.github\/workflows|scripts?|build|packaging|hack)\/)?((GNU)?[Mm]akefile|[Jj]ustfile|[^/]+\.(sh|mk|ya?ml))$/;
const [MAX_FILES, MAX_LINE] = [50, 2000];

/** The commands that call `go build`, with make's and the shell's plain variables filled in. */
function* commandsIn(text: string): Generator<string> {
  const values = new Map<string, string>();
  const filled = (part: string): string =>
    part
      .replace(
        /\$(?:[({](\w+)[)}]|([@<]|\w+))/g,
        (whole, long?: string, short?: string) => values.get((long ?? short)!) ?? whole,
      )
      .slice(0, MAX_LINE);
  for (const written of text.replaceAll('\\\n', ' ').split('\n')) {
    const line = filled(written.slice(0, MAX_LINE));
    const [, name, value] = /^(\w+) *[:?]?= *(\S*)$/.exec(line.trim()) ?? [];
    const [, target, first] = /^([^\s:=]+): *([^\s=]*)/.exec(line) ?? [];
    if (name) values.set(name, value!.replace(/["']/g, ''));
    else if (target) values.set('@', target).set('<', first!);
    else if (/\b(go|GO\W) +build\b/.test(line)) yield line;
  }
}

/** What Go calls the program that the makers build under one of some names. */
export function goNameOf(tree: Tree, names: string[]): string | undefined {
  const paths = tree.has('go.mod') ? tree.paths.filter((path) => BUILD_FILES.test(path)).slice(0, MAX_FILES) : [];
  for (const line of paths.flatMap((path) => [...commandsIn(tree.head(path))])) {
    const words = line.split(/["'\s]+/);
    const output = words.includes('-o') ? posix.basename(words[words.indexOf('-o') + 1] ?? '') : '';
    const main = words.findLast((word, at) => /^(\.\/|cmd\/)[\w.]/.test(word) && words[at - 1] !== '-o');
    const name = main && posix.basename(main.replace(/(^|\/)[^/]*\.go$/, ''));
    if (names.includes(output) && name && /^\w[\w.-]*$/.test(name)) return name;
  }
  return undefined;
}
