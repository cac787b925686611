import type { Requirement } from '../../../contracts/request.ts';
import { badInput } from '../../../text/read.ts';

export const PACKAGE_NAME = /^[\w@+][\w@.+-]*$/;
const DEPENDENCY = /^[\w@+][\w@.+/:-]*((<=|>=|<|>|=)[\w.+:~-]+)?$/;

/** Splits a list such as `a >= 1, b c` into pacman's spelling. Debian's parentheses are understood too. */
export function dependencyWords(text: string): string[] {
  return text
    .replace(/\(\s*([<>=][^()]*)\)/g, '$1')
    .split(/\s+/)
    .join(' ')
    .replace(/ ?([<>=]+) ?/g, (_, operator: string) => (operator === '==' ? '=' : operator))
    .split(/[ ,]/)
    .filter(Boolean);
}

export function dependencyName(text: string): string {
  return text.split(/[<>=]/)[0]!;
}

export function requirementsIn(values: string[], file: string, line?: number): Requirement[] {
  return values.flatMap(dependencyWords).map((text) => {
    if (!DEPENDENCY.test(text))
      throw badInput(
        file,
        line,
        `"${text}" is not a dependency`,
        'Write a name, or a name and a bound such as zlib>=1.3.',
      );
    return { text, from: line ? `${file}:${line}` : file };
  });
}
