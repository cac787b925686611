/** The files that a project's build may run: its packaging files and rule, and all that they name, step by step. And what their text tells. */
import type { Bytes } from '../../../layers/tree/entry.ts';
import { MANIFEST_FILE } from '../left-out.ts';
import { THIRD_PARTY, nameOf, type Files } from './files.ts';
import type { Tool, Traces } from './traces.ts';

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
function codeOf(text: string): string {
  return text
    .replace(/^\xef\xbb\xbf|\r/g, '')
    .replace(/^[ \t]*@?(#|dnl\b|\/\/).*/gm, '')
    .replaceAll('\\\n', ' ');
}

/** Leaves out the chores that neither the other rules nor `callers` lead to. */
function withoutChores(code: string, callers: string): string {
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

const MAX_FILES = 5000;

const CODE =
  /^[^.]+$|\.(sh|bash|py|pl|rb|[cm]?js|ts|lua|tcl|awk|cmake|m4|mk|mak|make|inc|in|am)$|^(GNU)?makefile|-gen$/i;
/** These are loaded by their name without its ending. */
const MODULE = /\.(py|cmake|m4|js)$/;
/** What such a line names is shipped, not run. */
const COPIES = /^[ \t@-]*(install|cp|\$[({]INSTALL\w*[)}])[ \t(][^`\n]*$/gm;

/** All of mplayer.toml that runs. */
const OWN_SCRIPT =
  /^[ \t]*(?:\w+\.){0,2}(?:script|after|test)[ \t]*=[ \t]*(?:""".{0,20000}?"""|'''.{0,20000}?'''|[^\n]*)/gms;

export interface BuildFiles {
  /** By path, without comments. */
  code: Map<Bytes, string>;
  tools: Set<Tool>;
  /** The languages whose clients they name. */
  calls: string[];
  /** The files that start it. */
  packaging: Set<Bytes>;
}

function byWord(paths: Bytes[]): Map<string, Bytes[]> {
  const found = new Map<string, Bytes[]>();
  for (const path of paths) {
    const name = nameOf(path);
    if (!CODE.test(name)) continue;
    const words = [name, ...(MODULE.test(name) || name.endsWith('.in') ? [name.replace(/\.\w+$/, '')] : [])];
    for (const word of words)
      found
        .set(word, found.get(word) ?? [])
        .get(word)!
        .push(path);
  }
  return found;
}

export function buildFilesOf(files: Files, traces: Traces[]): BuildFiles {
  const paths = [...files.all.keys()].filter((path) => !THIRD_PARTY.test(path) && !path.startsWith('.git'));
  const [top, named] = [paths.filter((path) => !path.includes('/')), byWord(paths)];
  const starts = traces.flatMap((one) => one.packaging ?? []);
  const packaging = new Set(paths.filter((path) => starts.some((pattern) => pattern.test(path))));
  const queue = new Set(packaging);
  const script = files.has(MANIFEST_FILE) && files.head(MANIFEST_FILE).match(OWN_SCRIPT)?.join('\n');
  if (script) queue.add(MANIFEST_FILE);
  const callers = [...queue].map((path) => files.head(path).match(/make.*/gi) ?? []).join(' ');
  const known = traces.flatMap((one) => one.tools ?? []);
  const [code, tools] = [new Map<Bytes, string>(), new Set<Tool>()];

  function use(tool: Tool): void {
    if (tools.has(tool)) return;
    tools.add(tool);
    for (const path of paths) if (tool.reads?.test(nameOf(path))) queue.add(path);
  }
  const pick = (): void =>
    known.filter(({ picked, reads }) => picked && top.some((name) => reads?.test(name))).forEach(use);

  if (!files.has('multipackager.sh')) pick();
  const calls = new Set<string>();
  if (queue.size === 0)
    known.filter(({ language, reads }) => language && top.some((name) => reads?.test(name))).forEach(use);
  for (const path of queue) {
    if (code.size >= MAX_FILES) break;
    if (files.head(path, 512).includes('\0')) continue;
    const whole = codeOf((path === MANIFEST_FILE && script) || files.head(path));
    const text = isMakefile(nameOf(path)) ? withoutChores(whole, callers) : whole;
    code.set(path, text);
    if (traces.some(({ picks }) => picks?.test(text))) pick();
    for (const tool of known.filter(({ words }) => words.test(text))) {
      use(tool);
      if (tool.language) calls.add(tool.language);
    }
    const running = text.replace(COPIES, (line) => (/\$\(shell|\$\(\W|&&|;/.test(line) ? line : ''));
    for (const word of new Set(running.match(/[\w.+-]+/g))) {
      // Python names a module as package.module.
      for (const name of [word, ...(path.endsWith('.py') ? word.split('.') : [])])
        for (const other of named.get(name) ?? []) queue.add(other);
    }
  }
  return { code, tools, calls: [...calls].sort(), packaging };
}

/** What stands between two words of a command, in a shell, a makefile or a list of strings. */
const GAP = String.raw`[\s"',()[\]{}@]{1,80}`;
const OPTION = String.raw`(?:-[Cc]${GAP}[^\s,]{1,200}|--[^\s,]{1,200})`;
const QUESTION = 'describe|log|show|tag|branch|ls-files|archive|shortlog';

const ASKS = [
  new RegExp(
    String.raw`(?<![a-z.])git(?:_?(?:executable|exe|cmd|command|bin|prog|program|path))?(?:${GAP}${OPTION}){0,4}${GAP}(?:${QUESTION})(?![\w-])`,
    'i',
  ),
  // The program's name is in a variable, or in a function of the project's.
  /\b(rev-parse|rev-list|symbolic-ref|for-each-ref|name-rev|show-ref)\b/,
  /\bdescribe["',\s]{1,80}--(tags|always|dirty|long|abbrev|match|all|exact)|["']describe["']|\$[({]?\w+[)}]?"? describe\b/,
  /\.git["',/ ]{1,6}(HEAD|refs|packed-refs)\b/,
  /\bvcs_tag\s*\(|git-version-gen|\bReadBuildInfo\b|git-commit-id|buildnumber-maven|jgitver|axion-release|palantir\.git-version|grgit|git-rev-sync/,
  /^(vergen[\w-]*|git-version|git-testament|shadow-rs|built)[ \t]*=/m,
];

export const PYTHON_ASKS =
  /(setuptools|flit)[-_]scm|scm_version|hatch[-_]vcs|versioneer|versioningit|dunamai|(dynamic|git)[-_]versioning|\bpbr\b|miniver|source\s*=\s*["'](scm|vcs)["']|^[ \t]*(import|from) (git|pygit2|dulwich)\b/m;

/** The files that ask git about the project. */
export function askersAmong({ code }: BuildFiles, files: Files, traces: Traces[]): Bytes[] {
  // An sdist has its version written down, and Python's tools would prefer that of any repository around it.
  if (files.has('PKG-INFO')) return [];
  const asks = (path: Bytes, text: string): boolean =>
    ASKS.some((pattern) => pattern.test(text)) ||
    traces.some(({ packaging, asksGit }) => packaging?.test(path) && asksGit?.test(text)) ||
    (/\.(py|toml|cfg)$/.test(path) && PYTHON_ASKS.test(text));
  return [...code].filter(([path, text]) => asks(path, text)).map(([path]) => path);
}
