/** Debian's relation fields, such as Build-Depends. */
import { badInput } from '../../../text/read.ts';
import type { Field } from '../../../text/deb822.ts';

export interface Relation {
  name: string;
  /** What follows a colon: `any`, `native` or an architecture. */
  qualifier?: string;
  version?: { operator: string; number: string };
  architectures: string[];
  /** Any one list must hold, with all of its terms. */
  profiles: string[][];
}

/** Any one of them will do. */
export type Alternatives = Relation[];

export interface BuildContext {
  architecture: string;
  profiles: string[];
  cross?: boolean;
}

const RELATION = new RegExp(
  [
    /^([a-z0-9][a-z0-9+.-]*)(?::([a-z0-9-]+))? ?/,
    /(?:\( ?(<<|<=|>=|>>|=|<|>|) ?([a-z0-9][a-z0-9.+:~-]*) ?\))? ?/,
    /(?:\[([^\]]*)\])?/,
    /((?: ?<[^<>]*>)*)$/,
  ]
    .map(({ source }) => source)
    .join(''),
  'i',
);

const MAX_ITEM = 4096;

/** dpkg still reads these: the first two as the inclusive ones, and no operator as an exact match. */
const OLD_OPERATORS: Record<string, string> = { '<': '<=', '>': '>=', '': '=' };

const words = (text: string): string[] => text.toLowerCase().split(' ').filter(Boolean);

const areAll = (list: string[], word: RegExp): boolean => list.length > 0 && list.every((one) => word.test(one));

/** A field's comma-separated items, on one line each, with the line of the value where each starts. */
function itemsOf(value: string): { text: string; row: number }[] {
  const breaks = (text: string): number => text.split('\n').length - 1;
  let passed = 0;
  const items = value.split(',').map((item) => {
    const row = passed + breaks(item) - breaks(item.trimStart());
    passed += breaks(item);
    return { text: item.replace(/\s+/g, ' ').trim(), row };
  });
  return items.filter(({ text }) => text !== '');
}

function parseRelation(text: string): Relation | undefined {
  const [, name, qualifier, operator = '', number, list, formula = ''] = RELATION.exec(text.trim()) ?? [];
  const architectures = words(list ?? '');
  const profiles = formula
    .split('>')
    .slice(0, -1)
    .map((terms) => words(terms.replace('<', '')));
  if (list !== undefined && !areAll(architectures, /^!?[a-z0-9-]+$/)) return undefined;
  if (!profiles.every((terms) => areAll(terms, /^!?[\w.+-]+$/))) return undefined;
  // Policy forbids a list that both names and excludes.
  if (!name || new Set(architectures.map((word) => word.startsWith('!'))).size > 1) return undefined;
  return {
    name: name.toLowerCase(),
    qualifier: qualifier?.toLowerCase(),
    version: number ? { operator: OLD_OPERATORS[operator] ?? operator, number } : undefined,
    architectures,
    profiles,
  };
}

/** Items with a substitution variable are left out: they are for the packaging tools to fill in. */
export function parseRelations({ name, value, line, lines }: Field, file: string): Alternatives[] {
  const items = itemsOf(value).filter(({ text }) => !/\$\{[\w:-]+\}/.test(text.slice(0, MAX_ITEM)));
  return items.map(({ text, row }) => {
    const relations = text.length > MAX_ITEM ? [undefined] : text.replace(/ ?\|$/, '').split('|').map(parseRelation);
    if (relations.every((relation) => relation !== undefined)) return relations;
    throw badInput(
      file,
      lines?.[row] ?? line,
      `${name}: cannot read "${text.slice(0, 80)}"`,
      'Separate packages with commas. One in full is: libfoo-dev:any (>= 1.2) [amd64 arm64] <!nocheck>',
    );
  });
}

/** Whether a name or a wildcard, such as `linux-any` or `any-arm`, covers an architecture. */
export function matchesArchitecture(pattern: string, architecture: string): boolean {
  const parts = pattern.split('-');
  if (!parts.includes('any')) return pattern === architecture || pattern === `linux-${architecture}`;
  const abi = { armhf: 'eabihf', armel: 'eabi', mips64el: 'abi64' }[architecture] ?? 'base';
  const cpu = { armhf: 'arm', armel: 'arm' }[architecture] ?? architecture;
  const tuple = [abi, 'gnu', 'linux', cpu].slice(-parts.length);
  return parts.every((part, place) => part === 'any' || part === tuple[place]);
}

function profilesHold(lists: string[][], active: string[]): boolean {
  return (
    lists.length === 0 ||
    lists.some((terms) => terms.every((term) => active.includes(term.replace(/^!/, '')) !== term.startsWith('!')))
  );
}

function applies({ architectures, profiles }: Relation, context: BuildContext): boolean {
  const named = architectures.some((pattern) => matchesArchitecture(pattern.replace(/^!/, ''), context.architecture));
  return (
    (architectures.length === 0 || named !== architectures[0]!.startsWith('!')) &&
    profilesHold(profiles, context.profiles)
  );
}

function formatRelation({ name, qualifier, version }: Relation, { cross }: BuildContext): string {
  // In any but a cross build, the native architecture is the only one.
  const suffix = qualifier && (cross || qualifier !== 'native') ? `:${qualifier}` : '';
  return `${name}${suffix}${version ? ` (${version.operator} ${version.number})` : ''}`;
}

/** What is left of relations for one architecture and set of profiles, each group spelled in one way. */
export function reduceRelations(groups: Alternatives[], context: BuildContext): string[] {
  return groups
    .map((group) =>
      group
        .filter((relation) => applies(relation, context))
        .map((relation) => formatRelation(relation, context))
        .join(' | '),
    )
    .filter(Boolean);
}
