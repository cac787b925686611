/** Ties a package to the interpreter that its modules were built for. */
import type { BuiltIn, Modules } from '../../contracts/modules.ts';
import type { Tree } from '../../package/tree.ts';
import type { Interpreter } from '../../project/readers/fields.ts';

/** Compiled modules, and whatever lies in a folder that only one series searches. */
const OF_ONE_SERIES: [Interpreter, RegExp][] = [
  ['perl', /^usr\/lib[^/]*\/([^/]+\/)?perl5\/(.*\/)?auto\/.*\.so$|^usr\/lib[^/]*\/([^/]+\/)?perl5\/5\.\d+\//],
  ['ruby', /^usr\/\S*\/(gems|rubygems-integration|vendor_ruby)\/(\d+\.\d+\.\d+\/|.*\.so$)/],
];

/** `installed` are the packages of the build's root. */
export function abiFor(tree: Tree, modules: Modules, installed: { name: string; version: string }[]): string[] {
  const root: BuiltIn = {
    versionOf: (name) => installed.findLast((one) => one.name === name)?.version.replace(/^\d+:|-[^-]*$/g, ''),
    textOf: (path) => tree.system.at(path)?.content?.read().toString('latin1') ?? '',
  };
  return OF_ONE_SERIES.flatMap(([interpreter, pattern]) =>
    tree.matching(pattern).length > 0 ? modules[interpreter].abiOf(root) : [],
  );
}
