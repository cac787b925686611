/** Tells from a build's files whether it asks git about the project. */
import type { Bytes } from '../../../layers/tree/entry.ts';
import type { BuildFiles } from './build-files.ts';
import type { Files } from './files.ts';
import type { Traces } from './traces.ts';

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
  /\bvcs_tag\s*\(|git-version-gen|\bReadBuildInfo\b|git-commit-id|grgit|git-rev-sync/,
  /^(vergen[\w-]*|git-version|git-testament|shadow-rs|built)[ \t]*=/m,
];

const PYTHON_ASKS =
  /(setuptools|flit)[-_]scm|scm_version|hatch[-_]vcs|versioneer|versioningit|dunamai|(dynamic|git)[-_]versioning|\bpbr\b|miniver|source\s*=\s*["'](scm|vcs)["']|^[ \t]*(import|from) (git|pygit2|dulwich)\b/m;

/** The files that ask. */
export function askersAmong({ code }: BuildFiles, files: Files, traces: Traces[]): Bytes[] {
  // An sdist has its version written down, and Python's tools would prefer that of any repository around it.
  if (files.has('PKG-INFO')) return [];
  const asks = (path: Bytes, text: string): boolean =>
    ASKS.some((pattern) => pattern.test(text)) ||
    traces.some(({ packaging, asksGit }) => packaging?.test(path) && asksGit?.test(text)) ||
    (/\.(py|toml|cfg)$/.test(path) && PYTHON_ASKS.test(text));
  return [...code].filter(([path, text]) => asks(path, text)).map(([path]) => path);
}
