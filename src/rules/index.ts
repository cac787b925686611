/** The one list of build rules, and how a format uses the one that a project has. */
import { MplayerError } from '../../store/error.ts';
import type { BuildAction } from '../contracts/format.ts';
import { packagesFor, type Providers } from '../contracts/need.ts';
import type { Requirement } from '../contracts/request.ts';
import type { BuildRule, Rule } from '../contracts/rule.ts';
import { script } from '../contracts/script.ts';
import type { Project } from '../project/project.ts';
import type { Traces } from '../project/review/traces.ts';
import type { Triplet } from '../triplet.ts';
import { autogen } from './autogen.ts';
import { autoreconf } from './autoreconf.ts';
import { cmake } from './cmake.ts';
import { configure } from './configure.ts';
import cross from './cross.sh';
import flags from './flags.sh';
import { FLAG_RETRIES } from './flags.ts';
import folders from './folders.sh';
import { LANGUAGE_RULES } from './languages/index.ts';
import { bundle } from './languages/python/index.ts';
import { make, otherMake } from './make.ts';
import { meson } from './meson.ts';
import misplaced from './misplaced.sh';
import { OTHER_TOOLS } from './other-tools.ts';
import { ownScript } from './own-script.ts';
import prelude from './prelude.sh';
import { pyproject, wheel } from './pyproject.ts';
import remembered from './remembered.sh';
import retries from './retries.sh';
import { setupPy } from './setup-py.ts';
import warn from './warn.sh';

/** The first whose file a project has is used. Up to `make`, the order is multipackager's. */
export const RULES: BuildRule[] = [ownScript, setupPy, configure, autogen, cmake, make, meson, otherMake, pyproject];

/** For a project without a packaging file. A makefile comes late, since it may only call one of the others. */
export const ADAPTIVE_RULES: BuildRule[] = [
  ownScript,
  wheel,
  configure,
  meson,
  autogen,
  cmake,
  autoreconf,
  otherMake,
  make,
  ...LANGUAGE_RULES,
  bundle,
];

export const RULE_TRACES: Traces[] = [
  ...[...RULES, ...LANGUAGE_RULES].map(({ traces = {} }) => traces),
  { tools: OTHER_TOOLS },
];

function candidates(type: string): Rule[] {
  return RULES.flatMap((rule) => rule.files(type).map((file) => ({ ...rule, file })));
}

const LAST_RULES = [autoreconf, ...LANGUAGE_RULES].flatMap((rule) => rule.files().map((file) => ({ ...rule, file })));

/** For a format that has no other way to build the project. A recipe's own commands come before these rules. */
export function lastRule(project: Project): Rule | undefined {
  return LAST_RULES.find(({ file }) => project.has(file));
}

export function findRule(project: Project, { type }: Pick<Triplet, 'type'>): Rule | undefined {
  return candidates(type).find(({ file }) => project.has(file));
}

export function noRule(project: Project, { type }: Triplet): MplayerError {
  const files = [...candidates(type), ...LAST_RULES].map(({ file }) => file);
  return new MplayerError('no-build-rule', `${project.folder} has no build rule`, {
    hint: `Add one of: ${files.join(', ')}.`,
  });
}

/** Packages that are asked for because of the rule that a file selected. */
export function forRule(file: string, packages: string[]): Requirement[] {
  return packages.map((text) => ({ text, from: `the build rule for ${file}` }));
}

export function toolsFor({ file, tools = [] }: Rule, providers: Providers): Requirement[] {
  return forRule(file, packagesFor(tools, providers));
}

/**
 * The start of a script that builds by a distribution's conventions. The ecosystem's part changes the variables of
 * folders.sh, and defines `distribution_flags`.
 */
export function byConventions(conventions: string): string {
  return script(warn, remembered, folders, flags, misplaced, conventions, cross, retries);
}

/** The build step of a rule that has a script. With `debug`, its programs get debugging information. */
export function ruleAction(rule: Rule, conventions: string, env: Record<string, string>, debug = false): BuildAction {
  if (!rule.script) throw new Error(`The rule for ${rule.file} is built by each format`);
  const jobEnv = debug ? { ...env, MPLAYER_DEBUG: '1' } : env;
  return {
    job: {
      script: script(byConventions(conventions), prelude, 'export_flags', rule.script),
      args: [rule.file],
      env: jobEnv,
    },
    output: 'install_root',
    facts: { rule: rule.file },
    sourcePath: 'project',
    resumable: true,
    retries: FLAG_RETRIES,
    language: rule.language && { language: rule.language.name, top: '', own: true, options: [] },
    setting: { script: script(byConventions(conventions), 'export_flags'), env: jobEnv },
  };
}
