/** Joins all that is known of a wrapped project into its build and its blueprint. */
import { STRICT } from '../../layers/sandbox/job.ts';
import type { BuildAction, Conventions, Description, Format, PlanOptions, Said } from '../contracts/format.ts';
import { NEED_KINDS, isNeed, type Want } from '../contracts/need.ts';
import type { Requirement } from '../contracts/request.ts';
import type { Blueprint } from '../package/model.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import type { Project } from '../project/project.ts';
import type { About, Inferred } from '../project/readers/fields.ts';
import { ruleAction, ruleNamed } from '../rules/index.ts';
import { BACK_END } from '../rules/languages/python/index.ts';
import place from '../rules/place.sh';
import { decodedSettings } from '../rules/python/settings.ts';
import { OWN_SCRIPT } from '../rules/script/index.ts';
import type { Licence } from '../text/licences.ts';
import { badInput } from '../text/read.ts';
import { suggest } from '../text/suggest.ts';
import { someOf } from '../text/words.ts';
import type { Triplet } from '../triplet.ts';
import type { Surroundings, Way } from './classify.ts';
import { listedIn } from './listed.ts';
import type { Located, Settings } from './settings.ts';

/** The script of mplayer.toml stops at its first failure. */
const GIVEN_SCRIPT = `${OWN_SCRIPT}export DESTDIR=$INSTALLED JOBS\nrun_own_script "$(realpath --relative-to=. "$FILES/script")"`;

/** All that is known of a wrapped project before any download. */
export interface Known {
  project: Project;
  triplet: Triplet;
  options: PlanOptions;
  conventions: Conventions;
  settings: Settings;
  way: Way & Surroundings;
  origin: Blueprint['origin'];
  about: About;
  licence: Licence;
  inferred?: Inferred[];
}

/** Parts a list of mplayer.toml into neutral needs and the package manager's own names. */
function dependenciesIn(items: Located[], { project, conventions }: Known): { wants: Want[]; named: Requirement[] } {
  const [wants, named, file]: [Want[], Requirement[], string] = [[], [], project.path(MANIFEST_FILE)];
  for (const { text, line } of items) {
    const from = `${file}:${line}`;
    const kind = /^([a-z][a-z0-9-]*)\((?![<>=])/.exec(text)?.[1];
    if (isNeed(text)) wants.push({ need: text, from, certain: true });
    else if (!kind || /^python3dist$|^(ruby|gem|npm|crate|font)/.test(kind))
      named.push(...conventions.requirements(text, file, line).map((one) => ({ text: one, from })));
    else {
      const bound = "Write one name in the brackets, and nothing after them. A version needs the package's own name.";
      const hint = NEED_KINDS.some((known) => known === kind) ? bound : suggest(kind, NEED_KINDS);
      throw badInput(file, line, `"${text}" is not a dependency`, hint);
    }
  }
  return { wants, named };
}

function buildOf(
  { project, options, conventions, settings, way, origin, about }: Known,
  said: Partial<Said>,
  strips: boolean,
): BuildAction {
  const choice = settings.script ? undefined : way.choice;
  const rule = choice && ruleNamed(choice.rule);
  const top = choice?.top ?? settings.folder ?? '';
  const call = {
    script: settings.script ? GIVEN_SCRIPT : (rule?.script ?? `${place}source "$FILES/scripts"`),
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
    ...(isPython && decodedSettings(project)),
  };
  // Go's linker is quicker without the symbols.
  const env = rule?.name === 'go' && strips ? { ...action.job.env, MPLAYER_STRIPS: '1' } : action.job.env;
  const name = origin === 'inferred' && ['node', 'bundle'].includes(rule?.name ?? '') ? about.name : undefined;
  const language = rule?.language && { language: rule.language.name, top, own: true, options: settings.options, name };
  return {
    ...action,
    job: { ...action.job, env, files },
    language: isPython ? { ...BACK_END, top } : language,
    // setuptools never removes a module from its build folder, so a resumed build could ship a deleted one.
    resumable: !isPython,
    adopts: (call.guesses && ['make', 'configure'].includes(rule?.name ?? '')) || undefined,
  };
}

function howBuilt({ settings, way: { choice, passedOver, scripts } }: Known): Inferred {
  if (choice && !settings.script)
    return {
      field: 'build',
      value: choice.rule,
      from: choice.top + choice.file + (passedOver ? `, since ${passedOver} installs nothing` : ''),
    };
  if (scripts) return { field: 'build', value: `scripts: ${someOf(scripts.programs)}`, from: 'their #! lines' };
  return { field: 'build', value: settings.script ? 'script' : 'files', from: MANIFEST_FILE };
}

/** Joins what the packaging file says, if there is one, with mplayer.toml and with what is inferred. */
export function descriptionOf(format: Format, known: Known, said: Partial<Said>): Description {
  const { triplet, options, conventions, settings, way, origin, about, licence, inferred } = known;
  const [building, running] = [dependenciesIn(settings.buildDepends, known), dependenciesIn(settings.depends, known)];
  const skipped = [
    ...settings.skipPasses,
    ...(said.skipped ?? []),
    ...(options.strip && !settings.nostrip ? [] : ['strip']),
  ];
  const strips = !skipped.includes('strip');
  const listed = [...(said.listed ?? []), ...listedIn(settings)];
  const guesses = origin !== 'file' || way.choice?.rule === 'python';
  const reads = said.findsDepends ?? origin === 'inferred';
  const search = {
    providers: format.providers,
    wants: [...building.wants, ...way.wants],
    guesses,
    runtime:
      reads || running.wants.length > 0
        ? { wants: running.wants, reads, assumesBase: conventions.assumesBase }
        : undefined,
    emptySubmodules: way.emptySubmodules,
  };
  const patterns = [
    ...listed.flatMap((item) => ('pattern' in item ? item.pattern : [])),
    ...(said.readsProject ? ['.'] : []),
  ];
  const mayList = patterns.length > 0 || origin === 'inferred' || known.project.has(MANIFEST_FILE);
  return {
    dependencies: { ...said.dependencies, required: [...(said.dependencies?.required ?? []), ...building.named] },
    declareIn: said.declareIn ?? `build-depends in ${MANIFEST_FILE}`,
    fileNames: said.fileNames,
    makes: said.makes,
    inferred: inferred && [...inferred, howBuilt(known)],
    search: guesses || search.wants.length > 0 || search.runtime ? search : undefined,
    build: {
      ...buildOf(known, said, strips),
      keeps: mayList ? patterns : undefined,
      mayBeEmpty: listed.some(({ kind, yields }) => !yields || kind !== 'text'),
    },
    package: {
      renderer: format.renderer,
      project: {
        origin,
        about: { ...about, ...(said.name && { name: said.name }) },
        own: said.own,
        licence,
        depends: { main: running.named.map(({ text }) => text), development: [] },
        listed,
        documents: way.documents,
        named: origin === 'inferred' ? [] : [...way.named, ...(said.named ?? [])],
        skipped,
        asked: [...conventions.passes, ...(way.choice?.rule === 'python' ? ['python'] : [])],
        debug: options.debug && strips,
        triplet,
        revision: options.revision,
      },
    },
  };
}
