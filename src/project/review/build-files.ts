/** The files that a project's build may run: its packaging files and rule, and all that they name, step by step. */
import type { Bytes } from '../../../layers/tree/entry.ts';
import { MANIFEST_FILE } from '../left-out.ts';
import { THIRD_PARTY, nameOf, type Files } from './files.ts';
import { codeOf, isMakefile, withoutChores } from './makefile.ts';
import type { Tool, Traces } from './traces.ts';

const MAX_FILES = 5000;

const CODE =
  /^[^.]+$|\.(sh|bash|py|pl|rb|[cm]?js|ts|lua|tcl|awk|cmake|m4|mk|mak|make|inc|in|am)$|^(GNU)?makefile|-gen$/i;
/** These are loaded by their name without its ending. */
const MODULE = /\.(py|cmake|m4|js)$/;
/** What such a line names is shipped, not run. */
const COPIES = /^[ \t@-]*(install|cp|\$[({]INSTALL\w*[)}])[ \t(][^`\n]*$/gm;

/** All of mplayer.toml that runs. */
const OWN_SCRIPT = /^[ \t]*(?:\w+\.){0,2}script[ \t]*=[ \t]*(?:""".{0,20000}?"""|'''.{0,20000}?'''|[^\n]*)/gms;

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
