/** The syntax of git's configuration files, as git-config(1) describes it. */
import { resolve } from 'node:path';
import { badInput } from '../../text/read.ts';
import type { HostFiles } from '../host-files.ts';

/** A key has its section and its name in lower case: `remote.Origin.url`. A name alone has the value `true`. */
export type Setting = [key: string, value: string];

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', b: '\b', '\\': '\\', '"': '"', '\n': '' };

export const isTrue = (value = ''): boolean => /^(true|yes|on|-?0*[1-9]\d*[kmg]?)$/i.test(value);

export const lastOf = (settings: Setting[], key: string): string | undefined =>
  settings.findLast(([name]) => name === key)?.[1];

export function parseGitConfig(written: string, file: string): Setting[] {
  const text = `${written.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n')}\n\n`;
  const settings: Setting[] = [];
  let [at, section] = [0, ''];

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  }

  /** The line is not quoted: a repository's settings can include any file of the host. */
  function refuse(): never {
    const line = text.slice(0, at - 1).split('\n').length;
    throw badInput(file, line, 'git cannot read this setting', 'Correct it. `git config --list` shows the fault.');
  }

  function value(): string {
    let [result, spaces, quoted] = ['', '', false];
    for (let letter; (letter = text[at++]!) !== '\n';) {
      if (!quoted && '#;'.includes(letter)) take(/[^\n]*/y);
      else if (!quoted && ' \t\r'.includes(letter)) spaces += result && letter;
      else {
        if (letter === '"') quoted = !quoted;
        result += spaces + (letter === '"' ? '' : letter === '\\' ? (ESCAPES[text[at++]!] ?? refuse()) : letter);
        spaces = '';
      }
    }
    return quoted ? refuse() : result;
  }

  while (at < text.length) {
    if (take(/[ \t\r\n]+|[#;][^\n]*/y)) continue;
    const header = take(/\[([a-z\d.-]+)(?:[ \t]+"([^\n]{0,4096}?(?<!\\)(?:\\\\)*)")?\]/iy);
    if (header) {
      const inner = header[2] === undefined ? '' : `.${header[2].replace(/\\(.)/g, '$1')}`;
      section = header[1]!.toLowerCase() + inner;
      continue;
    }
    const [, name, next] = take(/([a-z][a-z\d-]*)[ \t]*([=\n])/iy) ?? (at++, refuse());
    settings.push([`${section}.${name!.toLowerCase()}`, next === '=' ? value() : 'true']);
  }
  return settings;
}

const parsed = new WeakMap<HostFiles, Map<string, Setting[]>>();

/** Empty for one that is not there. A checkout's is asked for several times, and each `host` reads it once. */
export function configFile(host: HostFiles, file: string): Setting[] {
  const known = parsed.get(host) ?? new Map<string, Setting[]>();
  parsed.set(host, known);
  if (!known.has(file)) known.set(file, parseGitConfig(host.text(resolve(file)), file));
  return known.get(file)!;
}
