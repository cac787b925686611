/** Patterns for the names of a project's packages, which packaging files may spell with variables. */

/** What stands for the part of a name that cannot be told from the text. */
export const ANY = '.+';

const quoted = (text: string): string => text.replace(/\W/g, '\\$&');

/** `variable` finds a use of one, and has its name as the first group that matches. */
export function namePattern(text: string, variable?: RegExp, valueOf?: (name: string) => string | undefined): string {
  if (!variable) return quoted(text);
  const expand = (from: string): string =>
    from.slice(0, 256).replace(variable, (use, ...groups: unknown[]) => valueOf?.(String(groups.find(Boolean))) ?? use);
  const plain = expand(expand(expand(text)));
  const known = /^[\w@.+-]*/.exec(plain)![0];
  return quoted(known) + (known === plain ? '' : ANY);
}

/** Whole file names that start with one of the names. */
export function fileNames(names: string[], rest: string): RegExp[] {
  return names.length > 0 ? [new RegExp(`^(${names.join('|')})${rest}$`)] : [];
}
