/** The kinds of value that mplayer.toml has. Each reads a value, and says the same of it in JSON Schema. */
import type { MplayerError } from '../../../store/error.ts';
import { badInput } from '../../text/read.ts';
import { suggest } from '../../text/suggest.ts';
import type { Located } from '../settings.ts';

type Schema = Record<string, unknown>;

export const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);

/** The line of a key, or else of the nearest table above it. The TOML parser keeps no places. */
function lineOf(text: string, path: string[]): number {
  const keysOf = (dotted: string): string[] =>
    [...dotted.matchAll(/"([^"]*)"|'([^']*)'|[\w-]+/g)].map(([bare, double, single]) => double ?? single ?? bare);
  const lines = text.replace(/("""|''').*?\1/gs, (long) => long.replace(/[^\n]/g, '')).split('\n');
  let [table, best, line]: [string[], number, number] = [[], 0, 1];
  for (const [place, one] of lines.entries()) {
    const [, header, key] = /^(?:\[+([^[\]]*)\]|([^#=[]+)=)/.exec(one.trimStart()) ?? [];
    if (header !== undefined) table = keysOf(header);
    const keys = key === undefined ? table : [...table, ...keysOf(key)];
    const shared = [...keys, undefined].findIndex((name, depth) => name === undefined || name !== path[depth]);
    if (shared > best && (shared === keys.length || shared === path.length)) [best, line] = [shared, place + 1];
  }
  return line;
}

/** A value, with the way to it. */
export class Value {
  constructor(
    private readonly document: { text: string; file: string },
    readonly path: string[],
    readonly given: unknown,
  ) {}

  get key(): string {
    return this.path.at(-1)!;
  }

  get line(): number {
    return lineOf(this.document.text, this.path);
  }

  fault(cause: string, hint: string): MplayerError {
    return badInput(this.document.file, this.line, cause, hint);
  }

  /** `example` is a value, as TOML has it. */
  wrong(what: string, example: string): MplayerError {
    const key = /^[\w-]+$/.test(this.key) ? this.key : JSON.stringify(this.key);
    return this.fault(`${this.path.join('.')} must be ${what}`, `Write it like ${key} = ${example}`);
  }

  children(): Value[] {
    const name = this.path.join('.');
    if (!isTable(this.given)) throw this.fault(`${name} must be a table`, `Write it like [${name}]`);
    return Object.entries(this.given).map(([key, given]) => new Value(this.document, [...this.path, key], given));
  }
}

export interface Kind<Read> {
  read(value: Value): Read;
  schema: Schema;
}

/** A table's keys, each with what the docs and an editor say of it. */
export type Keys = Record<string, readonly [kind: Kind<unknown>, about: string]>;

export type Fields<Table extends Keys> = { -readonly [Key in keyof Table]?: ReturnType<Table[Key][0]['read']> };

/** Not every editor's expressions know Unicode's classes. */
const portable = ({ source }: RegExp): string =>
  source.replaceAll('\\p{Cc}', '\\x00-\\x1f\\x7f-\\x9f').replaceAll('\\0', '\\x00');

const ONE_LINE = /^[^\p{Cc}]+$/u;

export const text = (example: string, what = 'one line of text', pattern = ONE_LINE): Kind<string> => ({
  read(value) {
    const { given } = value;
    if (typeof given === 'string' && given.length <= 20_000 && pattern.test(given.trim())) return given.trim();
    throw value.wrong(typeof given === 'string' ? what : `${what}, in quotes`, `"${example}"`);
  },
  schema: { type: 'string', pattern: portable(pattern), examples: [example] },
});

export const oneOf = (example: string, words: string[]): Kind<string> => ({
  ...text(example, `one of ${words.join(', ')}`, new RegExp(`^(${words.join('|')})$`)),
  schema: { enum: words },
});

/** One text stands for a list of one. */
export function list(example: string, what = 'texts', pattern = ONE_LINE): Kind<Located[]> {
  const { schema } = text(example, what, pattern);
  return {
    read(value) {
      const items: unknown[] = [value.given].flat();
      if (!items.every((item) => typeof item === 'string' && pattern.test(item)))
        throw value.wrong(`a list of ${what}`, `["${example}"]`);
      const { line } = value;
      return (items as string[]).map((item) => ({ text: item.trim(), line }));
    },
    schema: { anyOf: [schema, { type: 'array', items: schema }] },
  };
}

export const flag: Kind<boolean> = {
  read(value) {
    if (typeof value.given === 'boolean') return value.given;
    throw value.wrong('true or false', 'true');
  },
  schema: { type: 'boolean' },
};

/** In quotes too, as nfpm has it. */
export const wholeNumber: Kind<number> = {
  read(value) {
    if (['number', 'string'].includes(typeof value.given) && /^\d{1,9}$/.test(String(value.given)))
      return Number(value.given);
    throw value.wrong('a whole number', '1');
  },
  schema: { anyOf: [{ type: 'integer', minimum: 0 }, text('1', '', /^\d{1,9}$/).schema] },
};

/** `finish` checks what the schema does not say, and gives the value its form. */
export const then = <Read, Finished>(
  kind: Kind<Read>,
  finish: (read: Read, value: Value) => Finished,
): Kind<Finished> => ({ read: (value) => finish(kind.read(value), value), schema: kind.schema });

/** The first kind for a value that `isFirst` accepts. */
export const either = <First, Second>(
  isFirst: (given: unknown) => boolean,
  first: Kind<First>,
  second: Kind<Second>,
): Kind<First | Second> => ({
  read: (value) => (isFirst(value.given) ? first : second).read(value),
  schema: { anyOf: [first.schema, second.schema] },
});

/** An underscore counts as a hyphen. */
export function table<Table extends Keys>(keys: Table): Kind<Fields<Table>> {
  const properties = Object.entries(keys).flatMap(([key, [{ schema }, description]]) =>
    [key, key.replaceAll('-', '_')].map((name): [string, Schema] => [name, { description, ...schema }]),
  );
  return {
    read(value) {
      const entries = value.children().map((child) => {
        const key = child.key.replaceAll('_', '-');
        if (Object.hasOwn(keys, key)) return [key, keys[key]![0].read(child)];
        const where = value.path.length > 0 ? ` in [${value.path.join('.')}]` : '';
        throw child.fault(`unknown key "${child.key}"${where}`, suggest(key, Object.keys(keys)));
      });
      return Object.fromEntries(entries) as Fields<Table>;
    },
    schema: { type: 'object', properties: Object.fromEntries(properties), additionalProperties: false },
  };
}

export interface Names {
  pattern: RegExp;
  what: string;
  hint: string;
}

/** A table whose keys are the user's. */
export const each = <Read>({ pattern, what, hint }: Names, kind: Kind<Read>): Kind<Read[]> => ({
  read: (value) =>
    value.children().map((child) => {
      if (pattern.test(child.key)) return kind.read(child);
      throw child.fault(`"${child.key}" cannot be ${what}`, hint);
    }),
  schema: { type: 'object', propertyNames: { pattern: portable(pattern) }, additionalProperties: kind.schema },
});
