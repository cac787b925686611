/** The build of a wrapped project: its rule's script or its own, with the variables that it gets. */
import { STRICT } from '../../layers/sandbox/job.ts';
import type { BuildAction, Said } from '../contracts/format.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import type { Inferred } from '../project/readers/fields.ts';
import { ruleAction, ruleNamed } from '../rules/index.ts';
import { BACK_END } from '../rules/languages/python/index.ts';
import place from '../rules/place.sh';
import { decodedSettings } from '../rules/python/settings.ts';
import { OWN_SCRIPT } from '../rules/script/index.ts';
import { badInput } from '../text/read.ts';
import { someOf } from '../text/words.ts';
import type { Known } from './known.ts';
import type { Fill } from './variables.ts';

/** Runs commands of mplayer.toml, which stop at their first failure. */
const running = (name: string): string =>
  `${OWN_SCRIPT}export DESTDIR=$INSTALLED JOBS\nrun_own_script "$(realpath --relative-to=. "$FILES/${name}")"`;

/** The variables of `[build] env`. One that the script sets for itself would be lost. */
function variablesFor({ project, settings }: Known, script: string, fill: Fill): Record<string, string> {
  const set = script.match(/^(export )?[A-Z_]+=.*/gm)?.join(' ') ?? '';
  const lost = settings.env.find(({ name }) => name === 'DESTDIR' || new RegExp(`(^| )${name}=`).test(set));
  if (lost)
    throw badInput(
      project.path(MANIFEST_FILE),
      lost.line,
      `mplayer sets ${lost.name} itself`,
      'Give it to the build system in build.options, or set it in build.script.',
    );
  return Object.fromEntries(settings.env.map(({ name, text, line }) => [name, fill(text, line, true)]));
}

export function buildOf(known: Known, said: Partial<Said>, strips: boolean, fill: Fill): BuildAction {
  const { project, options, conventions, settings, way, origin, about } = known;
  const choice = settings.script ? undefined : way.choice;
  const rule = choice && ruleNamed(choice.rule);
  const top = choice?.top ?? settings.folder ?? '';
  const building = settings.script ? running('script') : (rule?.script ?? `${place}source "$FILES/scripts"`);
  const call = {
    // A rule may change its folder, or end early.
    script: settings.after ? `(\n${building}\n)\n${running('after')}` : building,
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
    ...(isPython && decodedSettings(project)),
  };
  const given = { ...action.job.env, ...variablesFor(known, action.job.script, fill) };
  // Go's linker is quicker without the symbols.
  const env = rule?.name === 'go' && strips ? { ...given, MPLAYER_STRIPS: '1' } : given;
  const name = origin === 'inferred' && ['node', 'bundle'].includes(rule?.name ?? '') ? about.name : undefined;
  const language = rule?.language && { language: rule.language.name, top, own: true, options: settings.options, name };
  return {
    ...action,
    job: { ...action.job, env, files },
    setting: { ...action.setting!, env: given },
    language: isPython ? { ...BACK_END, top } : language,
    // setuptools never removes a module from its build folder, so a resumed build could ship a deleted one.
    resumable: !isPython,
    adopts: (call.guesses && ['make', 'configure'].includes(rule?.name ?? '')) || undefined,
  };
}

export function howBuilt({ settings, way: { choice, passedOver, scripts } }: Known): Inferred {
  if (choice && !settings.script)
    return {
      field: 'build',
      value: choice.rule,
      from: choice.top + choice.file + (passedOver ? `, since ${passedOver} installs nothing` : ''),
    };
  if (scripts) return { field: 'build', value: `scripts: ${someOf(scripts.programs)}`, from: 'their #! lines' };
  return { field: 'build', value: settings.script ? 'script' : 'files', from: MANIFEST_FILE };
}
