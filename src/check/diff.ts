/** What differs between two releases of some packages. */
import { toText } from '../../layers/tree/entry.ts';
import { shown, type Node } from '../package/tree.ts';
import type { Subject } from './subject.ts';
import { symbolsOf } from './symbols.ts';

export interface Difference {
  kind: 'package' | 'file' | 'relation' | 'script' | 'conffile' | 'soname' | 'symbol';
  change: 'added' | 'removed' | 'changed';
  /** A path, a relation, or a name. */
  name: string;
  /** For a changed one: each aspect, before and after. */
  how?: Record<string, [string | number, string | number]>;
  /** A removed symbol's library. */
  library?: string;
}

export interface PackageDifference {
  name: string;
  /** The versions. One that is new or gone lacks the other. */
  from?: string;
  to?: string;
  differences: Difference[];
}

type Aspects = Record<string, string | number>;

function compared(kind: Difference['kind'], before: Map<string, Aspects>, after: Map<string, Aspects>): Difference[] {
  return [...new Set([...before.keys(), ...after.keys()])].sort().flatMap((name): Difference | [] => {
    const [old, now] = [before.get(name), after.get(name)];
    if (!old || !now) return { kind, change: old ? 'removed' : 'added', name };
    const aspects = Object.keys(now).filter((aspect) => old[aspect] !== now[aspect]);
    const how = Object.fromEntries(aspects.map((aspect) => [aspect, [old[aspect]!, now[aspect]!] as [string, string]]));
    return aspects.length > 0 ? { kind, change: 'changed', name, how } : [];
  });
}

export const digestIn = ({ content }: Node): string =>
  (content && 'digest' in content.source && content.source.digest) || '';

const aspectsOf = (node: Node): Aspects => ({
  type: node.type,
  mode: node.mode.toString(8),
  owner: `${node.uid}:${node.gid}`,
  size: node.content?.size ?? 0,
  target: toText(node.target ?? ''),
  content: digestIn(node),
});

const plain = (names: string[]): Map<string, Aspects> => new Map(names.map((name) => [name, {}]));

const sonamesOf = ({ nodes }: Subject): [string, Node][] =>
  nodes.flatMap((node): [string, Node][] =>
    node.content?.elf?.soname ? [[toText(node.content.elf.soname), node]] : [],
  );

const ASPECTS: [Difference['kind'], (one: Subject) => Map<string, Aspects>][] = [
  ['package', ({ name, architecture }) => new Map([[name, { architecture }]])],
  [
    'relation',
    ({ relations }) =>
      plain(Object.entries(relations).flatMap(([kind, texts]) => texts.map((text) => `${kind} ${text}`))),
  ],
  ['script', ({ scripts }) => new Map(Object.entries(scripts).map(([name, text]) => [name, { text }]))],
  ['conffile', ({ conffiles }) => plain(conffiles)],
  ['soname', (one) => plain(sonamesOf(one).map(([soname]) => soname))],
  ['file', ({ nodes }) => new Map(nodes.map((node) => [shown(node.path), aspectsOf(node)]))],
];

/** A library with a new soname is compared with the one of the same stem, in whichever package it now is. */
function lostSymbols(old: Subject, later: Subject[]): Difference[] {
  const [libraries, stemOf] = [
    later.flatMap(sonamesOf),
    (soname: string): string => soname.replace(/[-.\d]*\.so.*/, ''),
  ];
  return sonamesOf(old).flatMap(([library, { content }]) => {
    const heir =
      libraries.find(([soname]) => soname === library) ??
      libraries.find(([soname]) => stemOf(soname) === stemOf(library));
    const kept = heir && new Set(symbolsOf(heir[1].content!));
    const lost = kept ? [...new Set(symbolsOf(content!))].filter((name) => !kept.has(name)).sort() : [];
    return lost.map((name): Difference => ({ kind: 'symbol', change: 'removed', name: toText(name), library }));
  });
}

/** Packages are paired by name, and two single ones whatever their names. */
export function diffPackages(before: Subject[], after: Subject[]): PackageDifference[] {
  const named = (some: Subject[], name: string): Subject | undefined => some.find((one) => one.name === name);
  const names = [...new Set([...before, ...after].map(({ name }) => name))].sort();
  const pairs =
    before.length === 1 && after.length === 1
      ? [[before[0], after[0]]]
      : names.map((name) => [named(before, name), named(after, name)]);
  return pairs.map(([old, now]) => ({
    name: (now ?? old)!.name,
    from: old?.version,
    to: now?.version,
    differences: [
      ...ASPECTS.flatMap(([kind, of]) => compared(kind, old ? of(old) : new Map(), now ? of(now) : new Map())),
      ...(old ? lostSymbols(old, after) : []),
    ],
  }));
}
