/** The files that a project's build may run: its packaging files and rule, and all that they name, step by step. */
import type { Bytes } from '../../../layers/tree/entry.ts';
import { THIRD_PARTY, nameOf, type Files } from './files.ts';
import { codeOf, isMakefile, withoutChores } from './makefile.ts';

const MAX_FILES = 5000;

export const PACKAGING =
  /^(multipackager(_\w+)?\.sh|mplayer\.toml|PKGBUILD|(debian|ubuntu)\d*\/rules|((rpm|rpmbuild)\/)?(SPECS\/)?[^/]+\.specs?)$/i;

/** Each tool, the words that run it, and the names of the files that it reads unasked. */
const TOOLS = {
  make: [/\b(g?make|MAKE)\b|%\{?make_/, /^(GNU)?[Mm]akefile$/],
  autoconf: [/\bconfigure\b|autoreconf|autogen\.sh/, /^(configure(\.ac|\.in)?|autogen\.sh|Makefile\.(am|in))$/],
  cmake: [/cmake|CMakeLists/, /^CMakeLists\.txt$/],
  meson: [/meson/, /^meson\.build$/],
  python: [
    /setup\.py|pyproject|\bpip3?\b|-m build|py3?_build|pybuild/,
    /^(setup\.(py|cfg)|(pyproject|hatch)\.toml|(hatch|pdm)_build\.py)$/,
  ],
  cargo: [/cargo/i, /^(Cargo\.toml|build\.rs)$/],
  go: [/\b(go|GO)\W{1,3}(build|install)\b/, /^(main|.*version.*)\.go$/],
  npm: [/\b(npm|yarn|pnpm)\b/, /^package\.json$/],
  other: [
    /\b(qmake\d?|scons|gradlew?|mvn|gem|rake|zig|waf)\b/,
    /\.(pr[oi]|gradle|kts|gemspec)$|^(SCons\w+|pom\.xml|Rakefile|build\.zig|wscript)$/,
  ],
  compiler: [/\b(g?cc|CC|CXX|clang|javac|rustc|gfortran|nasm)\b|\b[cg]\+\+/, /^$/],
} satisfies Record<string, [RegExp, RegExp]>;

export type Tool = keyof typeof TOOLS;

/** The tools that a rule or debhelper picks by the files in the top folder. */
const PICKED: Tool[] = ['make', 'autoconf', 'cmake', 'meson', 'python'];
const PICKS = /\bdh[ \t]+["$]|dh_auto_|\/cdbs\//;

const CODE =
  /^[^.]+$|\.(sh|bash|py|pl|rb|[cm]?js|ts|lua|tcl|awk|cmake|m4|mk|mak|make|inc|in|am)$|^(GNU)?makefile|-gen$/i;
/** These are loaded by their name without its ending. */
const MODULE = /\.(py|cmake|m4|js)$/;
/** What such a line names is shipped, not run. */
const COPIES = /^[ \t@-]*(install|cp|\$[({]INSTALL\w*[)}])[ \t(][^`\n]*$/gm;

export interface BuildFiles {
  /** By path, without comments. */
  code: Map<Bytes, string>;
  tools: Set<Tool>;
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

export function buildFilesOf(files: Files): BuildFiles {
  const paths = [...files.all.keys()].filter((path) => !THIRD_PARTY.test(path) && !path.startsWith('.git'));
  const [top, named] = [paths.filter((path) => !path.includes('/')), byWord(paths)];
  const queue = new Set(paths.filter((path) => PACKAGING.test(path)));
  const callers = [...queue].map((path) => files.head(path).match(/make.*/gi) ?? []).join(' ');
  const { code, tools }: BuildFiles = { code: new Map(), tools: new Set() };

  function use(tool: Tool): void {
    if (tools.has(tool)) return;
    tools.add(tool);
    for (const path of paths) if (TOOLS[tool][1].test(nameOf(path))) queue.add(path);
  }
  const pick = (): void => PICKED.filter((tool) => top.some((name) => TOOLS[tool][1].test(name))).forEach(use);

  if (!files.has('multipackager.sh')) pick();
  for (const path of queue) {
    if (code.size >= MAX_FILES) break;
    if (files.head(path, 512).includes('\0')) continue;
    const whole = codeOf(files.head(path));
    const text = isMakefile(nameOf(path)) ? withoutChores(whole, callers) : whole;
    code.set(path, text);
    if (PICKS.test(text)) pick();
    for (const [tool, [words]] of Object.entries(TOOLS)) if (words.test(text)) use(tool as Tool);
    const running = text.replace(COPIES, (line) => (/\$\(shell|\$\(\W|&&|;/.test(line) ? line : ''));
    for (const word of new Set(running.match(/[\w.+-]+/g))) {
      // Python names a module as package.module.
      for (const name of [word, ...(path.endsWith('.py') ? word.split('.') : [])])
        for (const other of named.get(name) ?? []) queue.add(other);
    }
  }
  return { code, tools };
}
