/** The one way from a folder to a plan: classify it, let the readers fill in its blueprint, and choose its build. */
import { basename, posix } from 'node:path';
import type { Format, Plan, PlanOptions, Reading, Said } from '../contracts/format.ts';
import { packagesFor } from '../contracts/need.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import type { Project } from '../project/project.ts';
import type { About } from '../project/readers/fields.ts';
import { ruleNamed } from '../rules/index.ts';
import { isPythonProject } from '../rules/python/index.ts';
import { someOf } from '../text/words.ts';
import type { Triplet } from '../triplet.ts';
import { aboutByRule, standingIn } from './about.ts';
import type { Wish } from './classify.ts';
import { descriptionOf } from './describe.ts';
import type { Known } from './known.ts';
import { beneath, isWhole, releasedIn } from './release/index.ts';
import type { Released } from './release/read.ts';
import { NO_SETTINGS, describesPackage, settingsFor, type Settings } from './settings.ts';

export async function readSettings(
  project: Project,
  { reader, sections: all }: { reader: Pick<PlanOptions['reader'], 'remember'>; sections: string[] },
  sections: string[],
): Promise<Settings> {
  if (!project.has(MANIFEST_FILE)) return NO_SETTINGS;
  const text = project.text(MANIFEST_FILE);
  const manifest = await reader.remember('manifest', text, async () =>
    (await import('./manifest/index.ts')).parseManifest(text, project.path(MANIFEST_FILE), all),
  );
  return settingsFor(manifest, sections);
}

/** For a project that a packaging file or its Python metadata describes. mplayer.toml fills in what those leave out. */
async function readGiven(
  { reader, warn }: PlanOptions,
  settings: Settings,
): Promise<Pick<Known, 'about' | 'licence' | 'inferred'>> {
  const { name = '', version = '', summary = '', description = '', license = '', homepage, maintainer = '' } = settings;
  const read = await reader.study(
    'licence',
    [],
    async (source) => (await import('../project/readers/licence.ts')).licenceOf(source),
    false,
  );
  for (const text of read.warnings ?? []) warn(text);
  return {
    about: {
      name,
      version: { release: version.replace(/^v/, '') },
      summary,
      description,
      license,
      homepage,
      maintainer,
    },
    licence: read,
  };
}

/** Where both say something of a field, the packaging file is believed. */
function overruled({ about, project, settings }: Known, { path }: Reading, { states = {} }: Partial<Said>): string[] {
  const given = { ...about, version: about.version.release };
  const fields = (Object.keys(states) as (keyof About)[]).filter(
    (field) => states[field] && (given[field] ? states[field] !== given[field] : field === 'version' && settings.epoch),
  );
  return fields.length > 0
    ? [`${path} has its own ${fields.join(', ')}, which ${project.path(MANIFEST_FILE)} does not change`]
    : [];
}

function warnOf({ project, options: { warn }, settings, way }: Known): void {
  if (settings.options.length > 0 && !way.choice)
    warn(`${project.path(MANIFEST_FILE)}: build.options is not used, because no build system runs`);
  const wanted = way.emptySubmodules.filter((path) => !/(^|\/)(tests?|docs?|bench\w*|examples?)(\/|$)/.test(path));
  if (wanted.length > 0)
    warn(
      `built without the submodule ${someOf(wanted)}, which is empty. \`git submodule update --init --recursive\` fills it`,
    );
}

function onceEach(warn: PlanOptions['warn']): PlanOptions['warn'] {
  const said = new Set<string>();
  return (text) => {
    if (!said.has(text)) warn(text);
    said.add(text);
  };
}

/** Says why it was chosen, once it is used. */
const noticing = (plan: Plan, notices: (string | undefined)[]): Plan => ({
  ...plan,
  describe(inspector) {
    for (const notice of notices) if (notice) inspector.notice(notice);
    return plan.describe(inspector);
  },
});

/** `bundle` has a rule of its own for Python, and is a way of Node's rule. */
function systemOf(project: Project, { script, bundle, folder, system }: Settings): string | undefined {
  if (!bundle || script || system === 'node') return system;
  const top = folder ? posix.join(folder, '/') : '';
  return !system && !isPythonProject(project, top) && project.has(`${top}package.json`) ? 'node' : 'bundle';
}

export function wishOf(project: Project, settings: Settings, type: string, name: string, released?: Released): Wish {
  const { script, folder, files } = settings;
  return {
    type,
    name,
    system: systemOf(project, settings),
    folder,
    hasScript: !!script,
    releasedBy: released?.top === undefined ? undefined : { path: released.path!, top: released.top },
    hasFiles: files.length > 0 || (!!released && isWhole(released)),
    listsAll: !!released && isWhole(released) && released.settings.files.some(({ to }) => /\/s?bin\//.test(to)),
  };
}

async function planOf(format: Format, project: Project, triplet: Triplet, options: PlanOptions): Promise<Plan> {
  const packaging = format.find(project, triplet, options);
  const native = (): Promise<Plan> => {
    if (project.has(MANIFEST_FILE))
      options.warn(
        `${packaging!.path} builds this package by its own commands, so ${MANIFEST_FILE} is not used for it`,
      );
    return packaging!.native();
  };
  if (packaging?.commands === 'only') return native();

  const conventions = format.conventions(triplet);
  const settings = await readSettings(project, options, conventions.sections);
  const isPython =
    isPythonProject(project) && !settings.script && !settings.bundle && (settings.system ?? 'python') === 'python';
  const byMetadata = isPython && (!describesPackage(settings) || format.hasPythonSettings(project));
  const bare = !packaging && !byMetadata;
  // The description may be read again, for its rule.
  const once = { reader: options.reader, warn: onceEach(options.warn) };
  const general = bare
    ? await (await import('../project/about.ts')).readAbout(project, once, settings)
    : await readGiven(options, settings);
  const name = packaging?.name || general.about.name || basename(project.folder);
  const wanted = { format: conventions.sections[0]!, architecture: triplet.architecture, name };
  const released = packaging ? undefined : await releasedIn(options.reader, wanted, settings, conventions);
  const wish = {
    ...wishOf(project, settings, triplet.type, name, released),
    packaging: packaging && { path: packaging.path, commands: packaging.commands },
    native: options.native,
    env: Object.fromEntries(settings.env.map(({ name, text }) => [name, text])),
  };
  const found = await options.reader.study(
    `way ${triplet.type}`,
    wish,
    async (source) => {
      const { classify, surroundingsOf } = await import('./classify.ts');
      const way = classify(source, wish);
      return {
        ...way,
        ...(await surroundingsOf(
          source,
          way,
          name,
          !way.native && (!packaging || way.choice?.rule === 'python'),
          wish.env,
        )),
      };
    },
    bare,
  );
  if (found.native) return noticing(await native(), [found.notice]);

  const byRule = bare ? await aboutByRule([project, once, settings], found.choice, format.modules) : undefined;
  const read = byRule ?? general;
  const joined = released && beneath(settings, released, found, read.inferred ?? []);
  for (const text of joined?.warnings ?? []) options.warn(text);
  const way = joined?.way ?? found;
  const { choice } = way;
  const python = choice?.rule === 'python' && !settings.script ? choice.file : undefined;
  const reading = packaging
    ? await packaging.read(python)
    : byMetadata
      ? await format.readPython(project, triplet, options, python!)
      : undefined;
  const known: Known = {
    project,
    triplet,
    options,
    conventions,
    settings: standingIn(joined?.settings ?? settings, byRule?.alias),
    way,
    origin: reading?.origin ?? 'inferred',
    ...read,
  };
  warnOf(known);
  if (!reading) format.warnOfUnused?.(project, options);
  // A script most often runs the project's own build system.
  const tools = choice ? (ruleNamed(choice.rule).tools?.(choice.file) ?? []) : [];
  const plan: Plan = {
    nameScope: (reading ?? conventions).nameScope,
    fileNames: reading?.fileNames,
    epoch: reading?.epoch,
    toolchain: conventions.toolchain,
    ruleTools: packagesFor(tools, { ...format.providers, ...conventions.tools }).map((text) => ({
      text,
      from: `the build rule for ${choice!.file}`,
    })),
    bare,
    async describe(inspector) {
      const said = await reading?.describe(inspector);
      if (said && 'build' in said) return said;
      for (const text of said ? overruled(known, reading!, said) : []) inspector.notice(text);
      return descriptionOf(format, known, said ?? {});
    },
  };
  return noticing(plan, [way.notice, ...(joined?.notices ?? [])]);
}

/** Throws when the project has no way to be built. It only reads files. */
export async function planFor(format: Format, project: Project, triplet: Triplet, options: PlanOptions): Promise<Plan> {
  const plan = await planOf(format, project, triplet, options);
  return format.adapt?.(plan, triplet, options) ?? plan;
}
