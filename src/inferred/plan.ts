/** The plan for a project that has no packaging file: one description, which the format's renderer turns into packages. */
import { STRICT } from '../../layers/sandbox/job.ts';
import type { Renderer } from '../contracts/about.ts';
import type { BuildAction, Description, Plan, PlanOptions, RuntimePackages } from '../contracts/format.ts';
import { NEED_KINDS, isNeed, type Want } from '../contracts/need.ts';
import type { Requirement } from '../contracts/request.ts';
import type { Rule } from '../contracts/rule.ts';
import { script } from '../contracts/script.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import type { Project } from '../project/project.ts';
import { ADAPTIVE_RETRIES } from '../rules/flags.ts';
import { ADAPTIVE_RULES, ruleAction, toolsFor } from '../rules/index.ts';
import { BACK_END } from '../rules/languages/python/index.ts';
import { OWN_SCRIPT } from '../rules/own-script.ts';
import place from '../rules/place.sh';
import { badInput } from '../text/read.ts';
import { suggest } from '../text/suggest.ts';
import { someOf } from '../text/words.ts';
import type { Triplet } from '../triplet.ts';
import conform from './conform.sh';
import extras from './extras.sh';
import { extrasOf } from './extras.ts';
import type { Method } from './method.ts';
import { readAbout } from '../project/about.ts';
import { readSettings } from './read.ts';
import type { Located, Settings } from './settings.ts';

/** The script of mplayer.toml stops at its first failure. */
const GIVEN_SCRIPT = `${OWN_SCRIPT}export DESTDIR=/install_root JOBS\nrun_own_script "$(realpath --relative-to=. "$FILES/script")"`;

/** Parts a list of mplayer.toml into neutral needs and the package manager's own names. */
function dependenciesIn(items: Located[], file: string, renderer: Renderer): { wants: Want[]; named: Requirement[] } {
  const [wants, named]: [Want[], Requirement[]] = [[], []];
  for (const { text, line } of items) {
    const from = `${file}:${line}`;
    const kind = /^([a-z][a-z0-9-]*)\((?![<>=])/.exec(text)?.[1];
    if (isNeed(text)) wants.push({ need: text, from, certain: true });
    else if (!kind || /^python3dist$|^(ruby|gem|npm|crate|font)/.test(kind))
      named.push(...renderer.requirements(text, file, line).map((one) => ({ text: one, from })));
    else {
      const bound = "Write one name in the brackets, and nothing after them. A version needs the package's own name.";
      const hint = NEED_KINDS.some((known) => known === kind) ? bound : suggest(kind, NEED_KINDS);
      throw badInput(file, line, `"${text}" is not a dependency`, hint);
    }
  }
  return { wants, named };
}

function ruleOf({ rule, scripts }: Method, settings: Settings): Rule {
  const plain = { name: 'files', files: () => [], file: MANIFEST_FILE };
  const known = rule && ADAPTIVE_RULES[rule.place]!;
  if (settings.script) return { ...plain, script: GIVEN_SCRIPT };
  if (known) return { ...known, file: rule.file, script: known.adaptive ?? known.script };
  return scripts ? { ...plain, file: 'scripts', script: 'source "$FILES/scripts"' } : { ...plain, script: ':' };
}

function buildOf(
  rule: Rule,
  method: Method,
  name: string,
  settings: Settings,
  renderer: Renderer,
  { strip, debug }: { strip: boolean; debug: boolean },
): BuildAction {
  const whole = script(
    place,
    conform,
    rule.language ? rule.script! : `(\n${rule.script}\n)`,
    extras,
    'conform "$PACKAGE_NAME"',
  );
  const SUBFOLDER = settings.script ? (settings.folder ?? '') : (method.rule?.top ?? '');
  const action = ruleAction({ ...rule, script: whole }, renderer.conventions, renderer.env, debug && strip);
  const files = {
    ...extrasOf(name, settings),
    scripts: method.scripts?.commands ?? '',
    ...(settings.script ? { script: `${STRICT}\n${settings.script}\n` } : {}),
  };
  return {
    ...action,
    job: {
      ...action.job,
      script: script({ PACKAGE_NAME: name, SUBFOLDER }, action.job.script),
      args: [rule.file, ...settings.options],
      env: rule.language && strip ? { ...action.job.env, MPLAYER_STRIPS: '1' } : action.job.env,
      files,
    },
    language: action.language
      ? { ...action.language, top: SUBFOLDER, options: settings.options, name }
      : rule.system === 'python'
        ? { ...BACK_END, top: SUBFOLDER }
        : undefined,
    retries: [...ADAPTIVE_RETRIES, ...action.retries!],
    facts: { ...action.facts, name, options: settings.options.join(' ') },
  };
}

export async function planInferred(
  project: Project,
  triplet: Triplet,
  options: PlanOptions,
  renderer: Renderer,
): Promise<Plan> {
  const settings = await readSettings(project, options, renderer.sections);
  const { about, inferred, licence } = await readAbout(project, options, settings);
  const { folder } = settings;
  const system = settings.bundle && !settings.script ? 'bundle' : settings.system;
  const wish = { system, folder, hasScript: !!settings.script, hasFiles: settings.files.length > 0 };
  const method = await options.reader.study(`method ${triplet.type}`, [about.name, wish], async (source) =>
    (await import('./method.ts')).methodOf(source, triplet.type, about.name, wish),
  );
  const rule = ruleOf(method, settings);
  if (settings.options.length > 0 && !method.rule)
    options.warn(`${project.path(MANIFEST_FILE)}: build.options is not used, because no build system runs`);
  const file = project.path(MANIFEST_FILE);
  const [building, running] = [settings.buildDepends, settings.depends].map((items) =>
    dependenciesIn(items, file, renderer),
  );
  const { emptySubmodules } = method;
  const wanted = emptySubmodules.filter((path) => !/(^|\/)(tests?|docs?|bench\w*|examples?)(\/|$)/.test(path));
  if (wanted.length > 0)
    options.warn(
      `built without the submodule ${someOf(wanted)}, which is empty. \`git submodule update --init --recursive\` fills it`,
    );
  const strip = options.strip && !settings.nostrip;

  const wrap = ({ main, development }: RuntimePackages): ReturnType<Renderer['wrap']> =>
    renderer.wrap({
      about,
      licence,
      strip,
      depends: { main: [...running!.named.map(({ text }) => text), ...main], development },
    });
  const how =
    method.rule && !settings.script
      ? {
          value: ADAPTIVE_RULES[method.rule.place]!.system!,
          from:
            method.rule.top + rule.file + (method.passedOver ? `, since ${method.passedOver} installs nothing` : ''),
        }
      : method.scripts
        ? { value: `scripts: ${someOf(method.scripts.programs)}`, from: 'their #! lines' }
        : { value: settings.script ? 'script' : 'files', from: MANIFEST_FILE };
  const description: Description = {
    dependencies: { required: building!.named },
    inferred: [...inferred, { field: 'build', ...how }],
    search: {
      providers: renderer.providers,
      wants: [...building!.wants, ...method.wants],
      runtime: { wants: running!.wants, assumesBase: renderer.assumesBase },
      emptySubmodules,
    },
    declareIn: `build-depends in ${MANIFEST_FILE}`,
    build: buildOf(rule, method, about.name, settings, renderer, { strip, debug: options.debug }),
    package: wrap,
  };
  // A script most often runs the project's own build system.
  const tools = method.rule ? { ...ADAPTIVE_RULES[method.rule.place]!, file: method.rule.file } : rule;
  return {
    nameScope: renderer.nameScope,
    toolchain: renderer.toolchain,
    ruleTools: toolsFor(tools, renderer.providers),
    bare: true,
    describe: () => description,
  };
}
