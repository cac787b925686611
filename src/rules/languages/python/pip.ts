/** The steps that run pip with the network. */
import { digestOf, hexOf } from '../../../../store/digest.ts';
import type { Item, Means } from '../../../contracts/language.ts';
import { script } from '../../../contracts/script.ts';
import { lineWith, staleLock, wrongChecksum } from '../faults.ts';
import { MplayerError } from '../../../../store/error.ts';
import describe from './describe.sh';
import fetch from './fetch.py';
import indexesModule from './indexes.py';
import { pinnedGraph, type Node } from './requirements.ts';
import resolve from './resolve.py';

const RUN = script('python3 -sB "$FILES/job.py" "$FILES" "$OUTPUT" "$@"');

/** Each list of requirements is resolved apart from the others. */
export async function resolvePins(
  means: Means,
  name: string,
  why: string,
  lists: string[][],
  more: { preferred?: string; indexes?: string[] } = {},
): Promise<Node[]> {
  const files = {
    'job.py': resolve,
    'indexes.py': indexesModule,
    wanted: JSON.stringify({ lists, preferred: more.preferred ?? '' }),
  };
  const answer = await means.resolve({
    name,
    why,
    job: { script: RUN, args: more.indexes, files },
    apart: { script: script(describe) },
    needs: ['command(pip3)'],
  });
  const graph = pinnedGraph(answer['requirements.txt'] ?? 'lost');
  if (graph) return graph.nodes;
  throw new MplayerError('bad-input', `The versions that were resolved for the ${name} are damaged`, {
    hint: 'Delete their entry in mplayer.lock, or run `mplayer update`.',
  });
}

/** Each package gets a folder, with the one of its files that suits this system. `python` names that system's Python. */
export async function fetchPins(
  means: Means,
  name: string,
  from: string,
  nodes: Node[],
  python: string,
  indexes: string[] = [],
): Promise<string[]> {
  const items = nodes.map(({ name, version, sums, address, index }): Item & Pick<Node, 'sums' | 'index'> => {
    const all = hexOf(digestOf(sums.toSorted().join()));
    return {
      name,
      version,
      sum: `any:${all}`,
      path: `${name}-${version}-${all.slice(0, 8)}`,
      url: address,
      sums,
      index,
    };
  });
  const job = { script: RUN, args: indexes, files: { 'job.py': fetch, 'indexes.py': indexesModule, python } };
  const unique = [...new Map(items.map((one) => [one.path, one])).values()];
  await means.fetch({
    name,
    from,
    folder: 'python/downloads',
    kind: 'pypi',
    items: unique,
    facts: { python },
    job,
    needs: ['command(pip3)'],
  });
  return unique.map(({ path }) => path);
}

export function faultIn(log: string, lockFile: string): MplayerError | undefined {
  const command = /uv\.lock$/.test(lockFile)
    ? 'uv lock'
    : /poetry\.lock$/.test(lockFile)
      ? 'poetry lock'
      : 'the tool that wrote it';
  const mismatch = /^mplayer: (\S+) has none of the sums/m.exec(log)?.[1];
  return (
    wrongChecksum(lockFile, mismatch) ??
    staleLock(lockFile, command, lineWith(log, /^mplayer: .* is not in the lock file/))
  );
}
