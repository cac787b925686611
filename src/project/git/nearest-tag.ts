/** Finds how far HEAD is from its nearest tag, as `git describe --tags` does. */
import { toText } from '../../../layers/tree/entry.ts';
import type { Checkout } from './checkout.ts';
import { withObjects, type GitObject } from './objects.ts';
import type { Position } from './refs.ts';

const MOST_CANDIDATES = 10;
const MOST_COMMITS = 200_000;

export interface Standing {
  /** The names of that commit's tags. None when no tag lies behind HEAD. */
  tags: string[];
  /** How many commits HEAD has that the tags lack. */
  commits: number;
  /** Who wrote HEAD. */
  author?: string;
}

interface Commit {
  id: string;
  time: number;
  parents: string[];
  /** A bit for each candidate that it lies behind. */
  behind: number;
}

const headOf = ({ content }: GitObject): string => content.toString().split('\n\n', 1)[0]!;

type Find = (id: string) => GitObject | undefined;

function taggedCommit(find: Find, id: string): string {
  for (let object, hops = 0; hops < 8 && (object = find(id))?.type === 'tag'; hops++)
    id = /^object ([0-9a-f]{40,64})$/m.exec(headOf(object!))?.[1] ?? id;
  return id;
}

/** Walks back from the newest commit, until all that is left lies behind the nearest candidate. */
function walk(find: Find, { commit, shallow }: Position, tagsOf: Map<string, string[]>): Standing {
  const [seen, queue] = [new Map<string, Commit>(), [] as Commit[]];
  function reach(id: string, behind: number): void {
    const object = seen.has(id) ? undefined : find(id);
    if (object?.type === 'commit') {
      const head = headOf(object);
      const parents = shallow.includes(id) ? [] : (head.match(/(?<=^parent )[0-9a-f]{40,64}$/gm) ?? []);
      const one = { id, time: Number(/^committer .*> (\d+) /m.exec(head)?.[1] ?? 0), parents, behind };
      seen.set(id, one);
      const later = queue.findIndex(({ time }) => time >= one.time);
      queue.splice(later < 0 ? queue.length : later, 0, one);
    } else if (seen.has(id)) seen.get(id)!.behind |= behind;
  }
  reach(commit, 0);
  const candidates: (Standing & { bit: number })[] = [];
  let [best, walked]: [(typeof candidates)[number]?, number?] = [];
  for (walked = 0; queue.length > 0 && walked < MOST_COMMITS; walked++) {
    const one = queue.pop()!;
    const tags = tagsOf.get(one.id);
    if (tags && candidates.length < MOST_CANDIDATES) {
      candidates.push({ tags, commits: walked, bit: 1 << candidates.length });
      one.behind |= candidates.at(-1)!.bit;
    }
    for (const candidate of candidates) if (!(one.behind & candidate.bit)) candidate.commits++;
    for (const parent of one.parents) reach(parent, one.behind);
    best = candidates.toSorted((a, b) => a.commits - b.commits)[0];
    if (best && queue.every(({ behind }) => behind & best!.bit)) break;
  }
  return { tags: best?.tags ?? [], commits: best?.commits ?? walked };
}

/** Only the tags of `position` count. */
export function standingOf({ objects }: Checkout, position: Position): Standing {
  return withObjects(objects, (find) => {
    const tagsOf = new Map<string, string[]>();
    for (const [name, id] of position.tags) {
      const commit = taggedCommit(find, id);
      tagsOf.set(commit, [...(tagsOf.get(commit) ?? []), toText(name).slice('refs/tags/'.length)]);
    }
    const head = find(position.commit);
    return { ...walk(find, position, tagsOf), author: head && /^author (.*>) \d/m.exec(headOf(head))?.[1] };
  });
}
