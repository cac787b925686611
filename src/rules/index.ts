/** The one list of build rules, and the step that runs one. */
import type { BuildAction } from '../contracts/format.ts';
import type { BuildRule } from '../contracts/rule.ts';
import { script } from '../contracts/script.ts';
import type { Tool, Traces } from '../project/review/traces.ts';
import { autotools } from './autotools/index.ts';
import { cargo } from './cargo/index.ts';
import { cmake } from './cmake/index.ts';
import compilers from './compilers.sh';
import flags from './flags.sh';
import { RETRIES } from './flags.ts';
import { go } from './go/index.ts';
import { gradle } from './gradle/index.ts';
import { installer } from './installer/index.ts';
import { backEnd, bundle } from './languages/python/index.ts';
import { make } from './make/index.ts';
import { maven } from './maven/index.ts';
import { meson } from './meson/index.ts';
import { node } from './node/index.ts';
import noted from './noted.sh';
import { perl } from './perl/index.ts';
import prelude from './prelude.sh';
import { python } from './python/index.ts';
import { qmake } from './qmake/index.ts';
import { ruby } from './ruby/index.ts';
import { ownScript } from './script/index.ts';
import tools from './tools.sh';
import warn from './warn.sh';

/** In the order of detection. A makefile may only call one of the others, and a package.json may only serve one. */
export const RULES: BuildRule[] = [
  ownScript,
  python,
  meson,
  autotools,
  cmake,
  make,
  cargo,
  go,
  node,
  maven,
  gradle,
  perl,
  ruby,
  qmake,
  installer,
  bundle,
];

export const ruleNamed = (name: string): BuildRule => RULES.find((rule) => rule.name === name)!;

export const LANGUAGES = Object.fromEntries(
  [...RULES.flatMap(({ language }) => language ?? []), backEnd].map((language) => [language.name, language]),
);

/** The tools that have no rule, but that a script or a makefile may run. */
const OTHER_TOOLS: Tool[] = [
  { name: 'other', words: /\b(scons|zig|waf)\b/, reads: /^(SCons\w+|build\.zig|wscript)$/ },
  { name: 'compiler', words: /\b(g?cc|CC|CXX|clang|javac|rustc|gfortran|nasm)\b|\b[cg]\+\+/ },
];

export const RULE_TRACES: Traces[] = [...RULES.map(({ traces = {} }) => traces), { tools: OTHER_TOOLS }];

/** The start of a script that builds by an ecosystem's `conventions`, which flags.sh describes. */
export const byConventions = (conventions: string): string => script(warn, flags, conventions, compilers);

export interface RuleCall {
  script: string;
  /** The file that chose the rule, and its folder. */
  file: string;
  top: string;
  options: string[];
  /** The project has no packaging file. */
  guesses: boolean;
  /** Tests follow. */
  tests?: boolean;
}

export function ruleAction(call: RuleCall, conventions: string, env: Record<string, string>): BuildAction {
  const { file, top, options, guesses, tests } = call;
  const variables = { SUBFOLDER: top, GUESS: guesses ? '1' : '', TESTS: tests ? '1' : '' };
  return {
    job: {
      script: script(variables, byConventions(conventions), prelude, noted, tools, call.script),
      args: [file, ...options],
      env,
    },
    output: 'install_root',
    facts: { rule: file, options: options.join(' ') },
    sourcePath: 'project',
    resumable: true,
    retries: RETRIES,
    setting: { script: script(byConventions(conventions), 'export_flags'), env },
  };
}
