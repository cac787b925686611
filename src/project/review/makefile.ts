/** What can be told of a makefile or a script from its text. */

/** `TARGETS: PREREQUISITES`, and the recipe. */
const RULE = /^([^\s:=][^\n:=]*)::?(?![:=]).*(?:\n+\t.*)*/gm;
const ASSIGNMENT = /^[ \t]*(?:export[ \t]+)?(\w+)[ \t]*[:?+]*=(.*)/gm;
const DOWNLOADS = /\b(curl|wget|download|fetch)\b/i;

/** Targets that maintainers run by hand. */
const CHORE =
  /^(dist|release|tag|changelog|publish|upload|tarball|archive|bump|deploy|docker|lint|format)([-_.]\S*|check)?$/i;

const MAX_WORDS_BYTES = 1 << 14;

export const isMakefile = (name: string): boolean => /^(GNU)?makefile|\.(mk|mak|make)$|^rules$/i.test(name);

/** Without comments, and with continued lines joined. */
export function codeOf(text: string): string {
  return text
    .replace(/^\xef\xbb\xbf|\r/g, '')
    .replace(/^[ \t]*@?(#|dnl\b|\/\/).*/gm, '')
    .replaceAll('\\\n', ' ');
}

/** Leaves out the chores that neither the other rules nor `callers` lead to. */
export function withoutChores(code: string, callers: string): string {
  const rules = [...code.matchAll(RULE)].filter(([, targets]) => !targets!.startsWith('.'));
  const chores = new Map(
    rules.slice(1).flatMap(([rule, targets]) => (CHORE.test(targets!.trim()) ? [[rule, targets!.trim()]] : [])),
  );
  if (chores.size === 0) return code;
  const rest = code.replace(RULE, (rule) => (chores.has(rule) || rule.startsWith('.PHONY') ? '' : rule));
  const words = new Set(`${rest} ${callers}`.match(/[\w.-]+/g));
  return [...chores.values()].some((target) => words.has(target)) ? code : rest;
}

/** Turns text into paths, as far as plain assignments tell the variables' values. */
function expander(code: string): (text: string) => string[] {
  const values = new Map<string, string>();
  for (const [, name, value] of code.matchAll(ASSIGNMENT)) if (!values.has(name!)) values.set(name!, value!.trim());
  const expand = (text: string): string =>
    text
      .slice(0, MAX_WORDS_BYTES)
      .replace(/\$(?:[({](\w+)[)}]|(\w+))/g, (all, a?: string, b?: string) =>
        (values.get(a ?? b!) ?? (/^EXE/.test(a ?? '') ? '' : all)).slice(0, 1024),
      );
  return (text) =>
    expand(expand(expand(text)))
      .replace(/["']/g, '')
      .split(/\s+/)
      .map((word) => word.replace(/^\.\/|\/$/g, ''));
}

/** The files that it has a rule or a compiler's -o for, and the folders that it creates. What it downloads is not made. */
export function productsOf(code: string, makefile: boolean): { files: string[]; folders: string[] } {
  const rules = makefile ? [...code.matchAll(RULE)].filter(([rule]) => !DOWNLOADS.test(rule)) : [];
  const lines = code.split('\n').filter((line) => !DOWNLOADS.test(line));
  const after = (pattern: RegExp): string[] => lines.flatMap((line) => [...line.matchAll(pattern)].map((m) => m[1]!));
  const pathsIn = expander(code);
  return {
    files: [...rules.map((rule) => rule[1]!), ...after(/\s-o ?([^\s;&|]+)/g)].slice(0, 4096).flatMap(pathsIn),
    folders: after(/\bmkdir ([^;&|]+)/g)
      .slice(0, 4096)
      .flatMap(pathsIn),
  };
}
