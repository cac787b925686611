/** The part of Go's templates that release files use: fields, pipes, GoReleaser's text functions, `if` and `with`. */
import { posix } from 'node:path';

/** Of a template, and of each text that it makes. */
const MAX_LENGTH = 16 << 10;
const MAX_DEPTH = 20;

type Value = string | boolean | TemplateFields;

/** What `.Name` gives. `Env` is a table of its own. */
export interface TemplateFields {
  [name: string]: Value | undefined;
}

/** The whole text, or else the first thing that could not be told, such as `.Env.TOKEN`. */
export type Expansion = { text: string; unknown?: undefined } | { text?: undefined; unknown: string };

type Node =
  | { kind: 'text'; text: string }
  | { kind: 'action'; words: string[] }
  | { kind: 'if' | 'with'; words: string[]; body: Node[]; otherwise: Node[] };

interface Scope {
  top: TemplateFields;
  dot: Value;
  variables: Map<string, Value>;
}

class Unknown extends Error {}

function unknown(what: string): never {
  throw new Unknown(what);
}

const WORD = /"(?:\\.|[^"\\])*"|`[^`]*`|:=|[|()]|[^\s|()"`:]+|\S/gs;

/** Texts, and between them the words of each action. */
function partsOf(template: string): (string | string[])[] {
  const [first, ...rest] = template.split('{{');
  const parts: (string | string[])[] = [first!];
  for (const part of rest) {
    const end = part.indexOf('}}');
    if (end < 0) unknown('{{ without }}');
    const [action, after] = [part.slice(0, end), part.slice(end + 2)];
    if (/^-\s/.test(action)) parts.push((parts.pop() as string).trimEnd());
    const inner = action.replace(/^-\s|\s-$/g, '').trim();
    parts.push(
      inner.startsWith('/*') ? '' : (inner.match(WORD) ?? []),
      /\s-$/.test(action) ? after.trimStart() : after,
    );
  }
  return parts;
}

/** Takes parts up to an `else` or an `end`, which it leaves. */
function nodesOf(parts: (string | string[])[], depth: number): Node[] {
  if (depth > MAX_DEPTH) unknown('so many conditions');
  const nodes: Node[] = [];
  while (parts.length > 0) {
    const part = parts[0]!;
    if (typeof part !== 'string' && ['else', 'end'].includes(part[0]!)) break;
    parts.shift();
    if (typeof part === 'string') nodes.push({ kind: 'text', text: part });
    else if (part[0] !== 'if' && part[0] !== 'with') nodes.push({ kind: 'action', words: part });
    else nodes.push(blockOf(part, parts, depth + 1));
  }
  return nodes;
}

function blockOf([kind, ...words]: string[], parts: (string | string[])[], depth: number): Node {
  if (kind !== 'if' && kind !== 'with') unknown(`else ${kind}`);
  const body = nodesOf(parts, depth);
  const [closing, ...chained] = parts.shift() ?? unknown(`${kind} without end`);
  if (closing === 'end') return { kind, words, body, otherwise: [] };
  if (chained.length > 0) return { kind, words, body, otherwise: [blockOf(chained, parts, depth + 1)] };
  const otherwise = nodesOf(parts, depth);
  if (parts.shift()?.[0] !== 'end') unknown(`${kind} without end`);
  return { kind, words, body, otherwise };
}

const textOf = (value: Value): string => (typeof value === 'object' ? unknown('a table as text') : String(value));

const fieldOf = (table: Value | undefined, name: string): Value | undefined =>
  typeof table === 'object' && Object.hasOwn(table, name) ? table[name] : undefined;

function printf(format: string, ...texts: string[]): string {
  return format.replace(/%.?/gs, (verb) =>
    verb === '%%' ? '%' : ((/%[svd]/.test(verb) ? texts.shift() : undefined) ?? unknown(`printf ${verb}`)),
  );
}

const OF_TEXTS: Record<string, (...texts: string[]) => Value> = {
  tolower: (text) => text.toLowerCase(),
  toupper: (text) => text.toUpperCase(),
  title: (text) => text.toLowerCase().replace(/\b[a-z]/g, (letter) => letter.toUpperCase()),
  trim: (text) => text.trim(),
  trimprefix: (text, start) => (text.startsWith(start) ? text.slice(start.length) : text),
  trimsuffix: (text, end) => (end && text.endsWith(end) ? text.slice(0, -end.length) : text),
  replace: (text, old, by) =>
    text.length * by.length > MAX_LENGTH ** 1.5 ? unknown('so long a text') : text.replaceAll(old, () => by),
  contains: (text, part) => text.includes(part),
  dir: (path) => posix.dirname(path),
  base: (path) => posix.basename(path),
  print: (...texts) => texts.join(''),
  printf,
};

const OF_VALUES: Record<string, (values: Value[], top: TemplateFields) => Value | undefined> = {
  eq: ([first, ...others]) => others.includes(first!),
  ne: ([first, second]) => first !== second,
  not: ([value]) => !value,
  and: (values) => values.find((value) => !value) ?? values.at(-1),
  or: (values) => values.find(Boolean) ?? values.at(-1),
  index: ([table, name = '']) => fieldOf(table, textOf(name)) ?? '',
  isEnvSet: ([name = ''], { Env }) => !!fieldOf(Env, textOf(name)),
  envOrDefault: ([name = '', otherwise], { Env }) => fieldOf(Env, textOf(name)) || otherwise,
};

function called(name: string, values: Value[], { top }: Scope): Value {
  if (Object.hasOwn(OF_VALUES, name)) return OF_VALUES[name]!(values, top) ?? unknown(name);
  if (!Object.hasOwn(OF_TEXTS, name) || values.length < OF_TEXTS[name]!.length) unknown(name);
  const value = OF_TEXTS[name]!(...values.map(textOf));
  return textOf(value).length > MAX_LENGTH ? unknown('so long a text') : value;
}

function operandOf(word: string, { top, dot, variables }: Scope): Value {
  if (word === '.') return dot;
  if (/^(true|false)$/.test(word)) return word === 'true';
  if (/^\d+$/.test(word)) return word;
  if (/^`.*`$/s.test(word)) return word.slice(1, -1);
  if (/^".*"$/s.test(word))
    return word.slice(1, -1).replace(/\\(.)/g, (_, mark: string) => (mark === 'n' ? '\n' : mark));
  const [start, ...names] = word.split('.');
  const first = start === '' ? dot : start === '$' ? top : variables.get(start!);
  return names.reduce(fieldOf, first) ?? unknown(word);
}

/** Takes the words up to a closing bracket, which it takes too. */
function pipelineOf(words: string[], scope: Scope, depth = 0): Value {
  if (depth > MAX_DEPTH) unknown('so many brackets');
  let piped: Value[] = [];
  for (let word: string | undefined = '|'; word === '|';) {
    const name = /^(?!true$|false$)[a-z]\w*$/i.test(words[0] ?? '') ? words.shift() : undefined;
    const values: Value[] = [];
    while ((word = words.shift()) !== undefined && word !== '|' && word !== ')')
      values.push(word === '(' ? pipelineOf(words, scope, depth + 1) : operandOf(word, scope));
    if (!name && values.length + piped.length !== 1) unknown('an action without a function');
    piped = name ? [called(name, [...values, ...piped], scope)] : [...values, ...piped];
  }
  return piped[0]!;
}

function rendered(nodes: Node[], scope: Scope): string {
  const texts = nodes.map((node) => {
    if (node.kind === 'text') return node.text;
    const isAssigned = node.words[1] === ':=' || node.words[1] === '=';
    const value = pipelineOf(node.words.slice(isAssigned ? 2 : 0), scope);
    if (isAssigned) scope.variables.set(node.words[0]!, value);
    if (node.kind === 'action') return isAssigned ? '' : textOf(value);
    if (!value) return rendered(node.otherwise, scope);
    return rendered(node.body, node.kind === 'with' ? { ...scope, dot: value } : scope);
  });
  return texts.join('');
}

/** Nothing is guessed: a field that `fields` lacks, or a function that is not known here, is the answer's `unknown`. */
export function expandTemplate(template: string, fields: TemplateFields): Expansion {
  try {
    if (template.length > MAX_LENGTH) unknown('so long a template');
    const parts = partsOf(template);
    const text = rendered(nodesOf(parts, 0), { top: fields, dot: fields, variables: new Map() });
    if (parts.length > 0) unknown(`${parts[0]![0]} without if`);
    return text.length > MAX_LENGTH ? unknown('so long a text') : { text };
  } catch (error) {
    if (error instanceof Unknown) return { unknown: error.message };
    throw error;
  }
}
