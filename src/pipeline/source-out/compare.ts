/** Compares the files that a source package's own build makes with those of the packages. */
import { gunzipSync } from 'node:zlib';
import { scanTree } from '../../../layers/tree/scan.ts';
import { MplayerError } from '../../../store/error.ts';
import { nodesOf, somePaths, type Node, type Tree } from '../../package/tree.ts';

const TREE = /^proof\/placed\/(install_root|trees\/\d+)\/(?!DEBIAN\/)/;

/** A compiled file names the folder that it was built in, so it need only be one again. */
function isSame({ type, target, content }: Node, other?: Node): boolean {
  if (other?.type !== type || other.target !== target) return false;
  if (!content || content.start.includes('\0') || content.start.startsWith('!<arch>'))
    return !content || other.content!.size > 0;
  const bytes = other.content!.read();
  return content.read().equals(content.edits.includes('gzip') ? gunzipSync(bytes) : bytes);
}

/** `upper` is what the job has left. */
export function compareProof(upper: string, tree: Tree): void {
  const entries = [...scanTree(upper)].filter(({ path }) => path.startsWith('proof/'));
  const nodes = nodesOf(upper, entries).filter(({ path, type }) => type !== 'directory' && TREE.test(path));
  const rebuilt = new Map(nodes.map((node) => [node.path.replace(TREE, ''), node]));
  const differing = [
    ...tree.nodes
      .filter((node) => node.type !== 'directory' && !isSame(node, rebuilt.get(node.path)))
      .map(({ path }) => path),
    ...[...rebuilt.keys()].filter((path) => !tree.at(path)),
  ];
  if (differing.length > 0)
    throw new MplayerError(
      'source-package-failed',
      `The source package builds other files than the folder does: ${somePaths(differing)}`,
      {
        hint: 'The build must not depend on its user, its folder or the time. A build without --source delivers the packages.',
      },
    );
}
