/** mplayer.toml: its keys, and how it is read. docs/mplayer-toml.md describes it. */
import { TomlError, parse } from 'smol-toml';
import type { MplayerError } from '../../store/error.ts';
import { PASSES } from '../package/passes/index.ts';
import { PACKAGE_NAME } from '../project/readers/fields.ts';
import { RULES } from '../rules/index.ts';
import { asSpdx } from '../text/licences.ts';
import { badInput } from '../text/read.ts';
import { suggest } from '../text/suggest.ts';
import { NO_SETTINGS, UNIT_ENDING, type Located, type Manifest, type Settings } from './settings.ts';

const MAX_LENGTH = 256 << 10;

/** The values of `build.system`. */
const SYSTEMS = [
  ...RULES.map(({ name }) => name).filter((name) => !['script', 'bundle'].includes(name)),
  'scripts',
  'none',
];

type Table = Record<string, unknown>;

const isTable = (value: unknown): value is Table =>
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
class Node {
  constructor(
    private readonly document: { text: string; file: string },
    private readonly path: string[],
    readonly value: unknown,
  ) {}

  get key(): string {
    return this.path.at(-1)!;
  }

  fault(cause: string, hint: string): MplayerError {
    return badInput(this.document.file, lineOf(this.document.text, this.path), cause, hint);
  }

  private wrong(what: string, example: string): MplayerError {
    return this.fault(`${this.path.join('.')} must be ${what}`, `Write it like ${example}`);
  }

  children(): Node[] {
    if (!isTable(this.value)) throw this.wrong('a table', `[${this.path.join('.')}]`);
    return Object.entries(this.value).map(([key, value]) => new Node(this.document, [...this.path, key], value));
  }

  /** Reads each key of a table with its own function. An underscore counts as a hyphen. */
  fields<Readers extends Record<string, (node: Node) => unknown>>(
    readers: Readers,
  ): { [Key in keyof Readers]?: ReturnType<Readers[Key]> } {
    const entries = this.children().map((child) => {
      const key = child.key.replaceAll('_', '-');
      if (Object.hasOwn(readers, key)) return [key, readers[key]!(child)];
      const where = this.path.length > 0 ? ` in [${this.path.join('.')}]` : '';
      throw child.fault(`unknown key "${child.key}"${where}`, suggest(key, Object.keys(readers)));
    });
    return Object.fromEntries(entries) as never;
  }

  text(example: string, what = 'one line of text', pattern = /^[^\p{Cc}]+$/u): string {
    if (typeof this.value === 'string' && this.value.length <= 20_000 && pattern.test(this.value.trim()))
      return this.value.trim();
    throw this.wrong(typeof this.value === 'string' ? what : `${what}, in quotes`, `${this.key} = "${example}"`);
  }

  /** One text stands for a list of one. */
  list(example: string): Located[] {
    const items = [this.value].flat();
    if (!items.every((item) => typeof item === 'string' && /^[^\p{Cc}]+$/u.test(item)))
      throw this.wrong('a list of texts', `${this.key} = ["${example}"]`);
    const line = lineOf(this.document.text, this.path);
    return (items as string[]).map((text) => ({ text: text.trim(), line }));
  }

  flag(): boolean {
    if (typeof this.value === 'boolean') return this.value;
    throw this.wrong('true or false', `${this.key} = true`);
  }

  checkKey(pattern: RegExp, what: string, hint: string): string {
    if (pattern.test(this.key)) return this.key;
    throw this.fault(`"${this.key}" cannot be ${what}`, hint);
  }
}

const LINES = /^[^\0]+$/;
const INSIDE = /^(?!\/|(.*\/)?\.\.(\/|$))[^\p{Cc}]+$/u;
const ABSOLUTE = /^\/(?!(.*\/)?\.\.(\/|$))[^\p{Cc}]+$/u;
const ACCOUNT = /^[a-z_][a-z0-9_-]{0,30}$/;

const account = (node: Node): string => node.text('backup', "an account's name", ACCOUNT);
const texts = (items: Located[] = []): string[] => items.map(({ text }) => text);

function buildOf(node: Node): Partial<Settings> {
  const { options, bundle, ...others } = node.fields({
    bundle: (one) => one.flag(),
    system: (one) => one.text('cmake', `one of ${SYSTEMS.join(', ')}`, new RegExp(`^(${SYSTEMS.join('|')})$`)),
    folder: (one) => one.text('src', 'a folder inside the project', INSIDE),
    options: (one) => one.list('--enable-feature'),
    script: (one) => one.text('make && make install', 'a shell script', LINES),
  });
  if (others.script && (others.system || options))
    throw node.fault('a script takes the place of a system and its options', 'Put the options in the script.');
  if (bundle && (others.script || (others.system ?? 'python') !== 'python'))
    throw node.fault(
      'bundle is for a Python project that mplayer builds',
      'Take out the script or the system, or bundle.',
    );
  return { ...others, ...(bundle === undefined ? {} : { bundle }), options: texts(options) };
}

function fileOf(node: Node): Settings['files'][number] {
  const from = node.checkKey(INSIDE, 'a file of the project', 'Name it from the top folder, without "..".');
  if (isTable(node.value)) throw node.fault(`a name with a dot needs quotes`, 'Write it like "app.conf" = "/etc/"');
  return { from, to: node.text('/etc/app/', 'a path from the root', ABSOLUTE) };
}

function serviceOf(node: Node): Settings['services'][number] {
  const name = node.checkKey(/^\w[\w.-]{0,99}$/, "a service's name", 'Use letters, digits, - and _.');
  const service = node.fields({
    command: (one) => one.text('/usr/bin/app --serve', 'a command that starts with its path', /^\/[^\p{Cc}]+$/u),
    description: (one) => one.text('What it does'),
    user: account,
    unit: (one) => one.text('app.service', 'a file inside the project', INSIDE),
  });
  const [kind, given] = [name, service.unit ?? '.service'].map((text) => UNIT_ENDING.exec(text)?.[1]);
  if (kind && given && kind !== given)
    throw node.fault(
      `${name} is a ${kind}, and what it is given is a ${given}`,
      `Write unit = "FILE.${kind}", or take the ending off the name.`,
    );
  if (service.unit ? Object.keys(service).length === 1 : service.command) return { name, ...service };
  throw node.fault(`the service ${name} needs either a command, or a unit alone`, 'Write command = "/usr/bin/app"');
}

function userOf(node: Node): Settings['users'][number] {
  const name = node.checkKey(ACCOUNT, "an account's name", 'Use a-z, 0-9, - and _.');
  const { groups = [], ...user } = node.fields({
    home: (one) => one.text('/var/lib/app', 'a path from the root', /^(\/(?!\.)[\w.+-]+)+$/),
    description: (one) => one.text('What it is for', 'text without :, % or quotes', /^[^\p{Cc}:%"\\]+$/u),
    groups: (one) => one.list('video'),
  });
  const odd = groups.find(({ text }) => !ACCOUNT.test(text));
  if (odd) throw node.fault(`"${odd.text}" cannot be a group's name`, 'Use a-z, 0-9, - and _.');
  return { name, ...user, groups: texts(groups) };
}

/** One that mplayer knows gets its proper spelling. */
function licenceOf(node: Node): string {
  const text = node.text('MIT', 'an SPDX expression', /^[\w(][\w.+() :-]{0,199}$/);
  return asSpdx(text) ?? text;
}

function passesOf(node: Node): string[] {
  const [names, known] = [texts(node.list('strip')), PASSES.map(({ name }) => name)];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw node.fault(`there is no pass named "${unknown}"`, suggest(unknown, known));
  return names;
}

const KEYS = {
  name: (node: Node) => node.text('hello', 'two or more of a-z, 0-9, +, . and -', PACKAGE_NAME),
  version: (node: Node) => node.text('1.2', 'a version that starts with a digit', /^v?\d[\w.+~-]{0,60}$/),
  summary: (node: Node) => node.text('What it does, in one line'),
  description: (node: Node) => node.text('What it does, at more length.', 'text', LINES),
  license: licenceOf,
  homepage: (node: Node) => node.text('https://example.org/hello', 'an address', /^[a-z]+:\/\/[^\s\p{Cc}]+$/u),
  maintainer: (node: Node) =>
    node.text('Your Name <you@example.org>', 'a name and an address', /^[^<>\p{Cc}]+ <[^<>\s@]+@[^<>\s]+>$/u),
  nostrip: (node: Node) => node.flag(),
  'skip-passes': passesOf,
  depends: (node: Node) => node.list('command(curl)'),
  'build-depends': (node: Node) => node.list('pkgconfig(zlib)'),
  build: buildOf,
  files: (node: Node) => node.children().map(fileOf),
  services: (node: Node) => node.children().map(serviceOf),
  users: (node: Node) => node.children().map(userOf),
};

function settingsOf(fields: { [Key in keyof typeof KEYS]?: ReturnType<(typeof KEYS)[Key]> }): Settings {
  const { build, 'build-depends': buildDepends = [], 'skip-passes': skipPasses = [], ...others } = fields;
  return { ...NO_SETTINGS, ...others, ...build, buildDepends, skipPasses };
}

/** `sections` are the names of the distributions and their families. */
export function parseManifest(written: string, file: string, sections: string[]): Manifest {
  if (written.length > MAX_LENGTH)
    throw badInput(file, undefined, 'it is over the limit of 256 KiB', 'Check that it is the right file.');
  // A no-break space before a key or around its = comes of copying from a web page.
  const text = written.replace(/^[^"'#\n]*/gm, (start) => start.replaceAll('\u00a0', ' '));
  let value: Table;
  try {
    value = parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split('\n')[0]!.replace('Invalid TOML document: ', '');
    throw badInput(
      file,
      error.line,
      cause,
      'Correct the TOML. Each line is a [table] or a key with its value, and text needs plain quotes: name = "hello".',
    );
  }
  const manifest: Manifest = {};
  const readSection = (node: Node): void => void (manifest[node.key] = settingsOf(node.fields(KEYS)));
  const readers = { ...KEYS, ...Object.fromEntries(sections.map((name) => [name, readSection])) };
  const top = new Node({ text, file }, [], value).fields(readers);
  const own = Object.entries(top).filter(([key]) => !sections.includes(key));
  return { ...manifest, '': settingsOf(Object.fromEntries(own)) };
}
