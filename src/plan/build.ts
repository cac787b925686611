/** The build of a wrapped project: its rule's script or its own, with the variables that it gets. */
import { STRICT } from '../../layers/sandbox/job.ts';
import type { BuildAction, Said } from '../contracts/format.ts';
import type { Use } from '../contracts/language.ts';
import type { BuildRule } from '../contracts/rule.ts';
import { TESTS_END, TESTS_START } from '../contracts/script.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import { DEFAULT, type Inferred, type Version } from '../project/readers/fields.ts';
import { OFFER_EXTRAS } from '../rules/extras/index.ts';
import { ruleAction, ruleNamed } from '../rules/index.ts';
import { RELINKS } from '../rules/go/index.ts';
import { BACK_END } from '../rules/languages/python/index.ts';
import { frontEndScript } from '../rules/front-end/index.ts';
import place from '../rules/place.sh';
import { decodedSettings } from '../rules/python/settings.ts';
import { AFTER_INSTALL, OWN_SCRIPT } from '../rules/script/index.ts';
import { badInput } from '../text/read.ts';
import { someOf, sortedSet } from '../text/words.ts';
import type { Known } from './known.ts';
import type { Settings } from './settings.ts';
import type { Fill } from './variables.ts';

/** Runs commands of mplayer.toml, which stop at their first failure. */
const running = (name: string): string =>
  `export DESTDIR=$INSTALLED JOBS\nrun_own_script "$(realpath --relative-to=. "$FILES/${name}")"\n`;

/** What `[build] test` comes to: the rule's own tests, or the user's commands. */
function testsOf(known: Known, rule?: BuildRule): { own?: string; commands?: string } {
  const { project, triplet, options, conventions, settings } = known;
  const file = project.path(MANIFEST_FILE);
  if (!settings.test) return {};
  if (settings.test === true && !rule?.test)
    throw badInput(
      file,
      undefined,
      `build.test is true, but ${rule ? `the rule ${rule.name} knows no tests` : 'no build system runs'}`,
      'Give the commands, as in test = "make check".',
    );
  const isOff = /\bnocheck\b/.test(conventions.env.DEB_BUILD_OPTIONS ?? '');
  if (triplet.builtOn || isOff) {
    options.warn(`${file}: the tests do not run ${isOff ? 'with DEB_BUILD_OPTIONS=nocheck' : 'in a cross build'}`);
    return {};
  }
  return settings.test === true ? { own: rule!.test } : { commands: settings.test };
}

const TESTING = `echo '${TESTS_START}'\n`;

function scriptOf({ script, after }: Settings, rule: BuildRule | undefined, tests: ReturnType<typeof testsOf>): string {
  return [
    script ? OWN_SCRIPT + running('script') : (rule?.script ?? `${place}source "$FILES/scripts"`),
    tests.own && `${TESTING}${tests.own}\necho '${TESTS_END}'`,
    (after || tests.commands) && AFTER_INSTALL,
    after && running('after'),
    tests.commands && TESTING + running('test'),
  ]
    .filter(Boolean)
    .join('\n');
}

/** The variables of `[build] env`. One that the script sets for itself would be lost. */
function variablesFor({ project, settings }: Known, script: string, fill: Fill): Record<string, string> {
  const set = script.match(/^(export )?[A-Z_]+=.*/gm)?.join(' ') ?? '';
  const lost = settings.env.find(
    ({ name }) => ['DESTDIR', 'SOURCE_DATE_EPOCH'].includes(name) || new RegExp(`(^| )${name}=`).test(set),
  );
  if (lost)
    throw badInput(
      project.path(MANIFEST_FILE),
      lost.line,
      `mplayer sets ${lost.name} itself`,
      'Give it to the build system in build.options, or set it in build.script.',
    );
  return Object.fromEntries(settings.env.map(({ name, text, line }) => [name, fill(text, line, true)]));
}

/** A packaging file's is without its epoch and its revision. */
function versionOf({ about }: Known, { states }: Partial<Said>): Version | undefined {
  if (states?.version) return { release: states.version.replace(/^\d+:|-[^-]*$/g, '') };
  return about.version.release ? about.version : undefined;
}

export function buildOf(known: Known, said: Partial<Said>, strips: boolean, fill: Fill): BuildAction {
  const { project, options, conventions, settings, way, origin, about, inferred } = known;
  const choice = settings.script ? undefined : way.choice;
  const rule = choice && ruleNamed(choice.rule);
  const top = choice?.top ?? settings.folder ?? '';
  const tests = testsOf(known, rule);
  const extras = origin === 'file' ? undefined : way.extras;
  const frontEnds = (rule && way.frontEnds) ?? [];
  const parts = sortedSet(frontEnds.map((one) => one.top)).map((one): Use => ({
    language: 'node',
    top: one,
    own: false,
    isPart: true,
    options: [],
  }));
  const call = {
    tests: !!(tests.own ?? tests.commands),
    script: `${frontEndScript(frontEnds)}${scriptOf(settings, rule, tests)}\n${extras ? OFFER_EXTRAS : ''}`,
    file: choice?.file ?? (way.scripts ? 'scripts' : MANIFEST_FILE),
    top,
    options: settings.options,
    guesses: origin !== 'file',
  };
  const debug = options.debug && strips ? { MPLAYER_DEBUG: '1' } : undefined;
  const action = ruleAction(call, said.conventions ?? conventions.script, {
    ...conventions.env,
    ...said.env,
    ...debug,
  });
  const isPython = rule?.name === 'python';
  const files = {
    scripts: way.scripts?.commands ?? '',
    ...(settings.script && { script: `${STRICT}\n${settings.script}\n` }),
    ...(settings.after && { after: `${STRICT}\n${settings.after}\n` }),
    ...(tests.commands && { test: `${STRICT}\n${tests.commands}\n` }),
    ...(extras && { extras: extras.commands }),
    ...(isPython && decodedSettings(project)),
  };
  const variables = variablesFor(known, action.job.script, fill);
  const given = { ...extras?.env, ...action.job.env, ...variables };
  // Go's linker is quicker without the symbols.
  const env = rule?.name === 'go' && strips ? { ...given, MPLAYER_STRIPS: '1' } : given;
  const name =
    origin === 'inferred' && (rule?.language?.takesName || ['node', 'bundle'].includes(rule?.name ?? ''))
      ? about.name
      : undefined;
  const use = { top, tests: call.tests || undefined };
  const language = rule?.language && {
    ...{
      language: rule.language.name,
      own: true,
      options: settings.options,
      name,
      env: variables,
      bundle: settings.bundle,
    },
    ...use,
  };
  const version = versionOf(known, said);
  const versioned = settings.env.filter(({ text }) => text.includes('${version}')).map((one) => one.name);
  return {
    ...action,
    job: { ...action.job, env, files },
    // A new version in a variable is no reason to compile the dependencies again.
    setting: {
      ...action.setting!,
      env: Object.fromEntries(Object.entries(given).filter(([name]) => !versioned.includes(name))),
    },
    version,
    relinks: rule?.name === 'go' ? RELINKS : undefined,
    isStated: !inferred?.some(({ field, from }) => field === 'version' && [DEFAULT, "git's history"].includes(from)),
    fills: origin === 'inferred',
    hasCommands: [settings.script, settings.after, settings.test].some((one) => typeof one === 'string'),
    language: isPython ? { ...BACK_END, ...use } : language,
    parts: parts.length > 0 ? parts : undefined,
    // setuptools never removes a module from its build folder, so a resumed build could ship a deleted one.
    resumable: !isPython && !rule?.startsAfresh,
    adopts: (call.guesses && ['make', 'configure'].includes(rule?.name ?? '')) || undefined,
  };
}

export function howBuilt({ settings, way: { choice, passedOver, scripts, frontEnds = [] } }: Known): Inferred {
  if (choice && !settings.script)
    return {
      field: 'build',
      value: [choice.rule, ...new Set(frontEnds.map(({ folder }) => `${folder}package.json`))].join(', after '),
      from: choice.top + choice.file + (passedOver ? `, since ${passedOver} installs nothing` : ''),
    };
  if (scripts) return { field: 'build', value: `scripts: ${someOf(scripts.programs)}`, from: 'their #! lines' };
  return {
    field: 'build',
    value: settings.script ? 'script' : 'files',
    from: (!settings.script && settings.files[0]?.by) || MANIFEST_FILE,
  };
}
