import fs from 'node:fs';
import { dirname } from 'node:path';
import { MplayerError, hasCode, usageError } from '../../../store/error.ts';
import { lstat } from '../../../store/files.ts';
import { ROOTLESS } from '../../../store/ids.ts';
import { handOver, makeOutputFolder } from '../../publish/folder.ts';
import type { Files, Starter } from '../../contracts/starter.ts';
import { ECOSYSTEMS, OUTPUTS, SECTIONS, loadStarters } from '../../ecosystems/index.ts';
import { classify, surroundingsOf, type Surroundings, type Way } from '../../plan/classify.ts';
import { readSettings, wishOf } from '../../plan/index.ts';
import type { Released } from '../../plan/release/read.ts';
import type { Settings } from '../../plan/settings.ts';
import { readAbout } from '../../project/about.ts';
import { MANIFEST_FILE } from '../../project/left-out.ts';
import { Project } from '../../project/project.ts';
import { DEFAULT, PACKAGE_NAME, type About, type Inferred } from '../../project/readers/fields.ts';
import { storelessReader } from '../../project/storeless-reader.ts';
import { isPythonProject } from '../../rules/python/index.ts';
import { oneLine } from '../../text/lines.ts';
import { suggest } from '../../text/suggest.ts';
import { withTildes } from '../../text/version.ts';
import { shellWord } from '../../text/words.ts';
import { conversionOf, releasesFor } from '../init/release.ts';
import { manifestStarter, programStarter } from '../init/starters.ts';
import { PLACEHOLDER_ACTION, SERVICES, workflowsFor } from '../init/workflows.ts';
import type { Context, Result } from '../syntax/command.ts';
import { dependenciesFor } from './init-dependencies.ts';

/** The project's paths, as deep as packaging files lie. */
function pathsIn(project: Project, starters: Starter[], folder = ''): string[] {
  const paths = project.list(folder).map((name) => folder + name);
  const inner = paths.filter((path) => starters.some(({ folders }) => folders?.test(path)));
  return [...paths, ...inner.flatMap((path) => pathsIn(project, starters, `${path}/`))];
}

function checkPlace(project: Project, file: string): void {
  if (dirname(file).includes('/')) checkPlace(project, dirname(file));
  const folder = project.path(dirname(file));
  // A link there could lead out of the project.
  if (lstat(folder)?.isDirectory() === false) {
    throw new MplayerError('in-the-way', `Cannot write ${file}: ${folder} is not a plain folder`, {
      hint: 'Move it away, or name only the other formats.',
    });
  }
}

function create(path: string, text: string): void {
  makeOutputFolder(dirname(path));
  fs.writeFileSync(path, text, { flag: 'wx', mode: text.startsWith('#!') ? 0o755 : 0o644 });
  handOver(path);
}

const TOML = 'toml';
const PLACEHOLDER_MAINTAINER = 'Your Name <you@example.org>';

/** What would go stale, and what nothing told, is left out of a packaging file. */
function lasting({ about, inferred }: { about: About; inferred: Inferred[] }): About {
  const known = inferred.some(({ field, from }) => field === 'maintainer' && from !== DEFAULT);
  const release = withTildes(about.version.release) ?? about.version.release.split('-')[0]!.replaceAll('_', '.');
  return { ...about, version: { release }, maintainer: known ? about.maintainer : PLACEHOLDER_MAINTAINER };
}

export async function run(context: Context): Promise<Result> {
  const { args, emit } = context;
  const [folder = '', ...named] = args.words;
  const starters = await loadStarters();
  const known = [...starters.keys(), TOML, ...Object.keys(SERVICES)];
  const unknown = named.find((kind) => !known.includes(kind));
  if (unknown !== undefined) throw usageError(`Unknown format "${unknown}"`, suggest(unknown, known));
  const services = named.filter((kind) => Object.hasOwn(SERVICES, kind));
  const kinds = named.length > 0 ? named.filter((kind) => !services.includes(kind)) : [...starters.keys()];
  const name = args.value('name');
  if (name !== undefined && !PACKAGE_NAME.test(name))
    throw usageError(`"${name}" cannot be a package's name`, 'Use two or more of a-z, 0-9, +, . and -.');

  const project = new Project(folder);
  const reader = await storelessReader(project, OUTPUTS);
  const warn = (text: string): void => emit({ type: 'warning', text });
  const given = Object.entries({ name, maintainer: oneLine(args.value('maintainer') ?? '') }).filter(
    ([, value]) => value,
  );
  const paths = pathsIn(project, [...starters.values()]);
  const isEmpty = paths.every((path) => path === '.git');

  /** What a build would go by, for these sections of mplayer.toml. */
  async function read(sections: string[]): Promise<{ settings: Settings; about: About; inferred: Inferred[] }> {
    const settings = {
      ...(await readSettings(project, { reader, sections: SECTIONS }, sections)),
      ...Object.fromEntries(given),
    };
    return {
      settings,
      ...(await readAbout(project, { reader, warn: sections.length > 0 ? () => {} : warn }, settings)),
    };
  }
  async function wayFor(
    settings: Settings,
    type: string,
    { name }: About,
    released?: Released,
  ): Promise<Way & Surroundings> {
    const way = isEmpty ? {} : classify(reader.source, wishOf(project, settings, type, name, released));
    return { ...way, ...(await surroundingsOf(reader.source, way, name, true)) };
  }

  const general = await read([]);
  const kept = new Set<string>();
  const files: Files = isEmpty && kinds.length > 0 ? programStarter(general.about.name) : {};
  const libraries: Record<string, string[]> = Object.fromEntries([...starters.keys()].map((kind) => [kind, []]));
  for (const kind of kinds) {
    const starter = starters.get(kind);
    const found = starter && paths.find((path) => starter.existing.test(path));
    if (!starter) {
      // The file is where the user says how to build what mplayer cannot.
      const releases = await releasesFor(reader, general);
      const way = await wayFor(general.settings, '', general.about, releases.deb).catch((error: unknown) => {
        if (!hasCode(error, 'no-build-rule')) throw error;
        warn(`${(error as Error).message}. Give its commands as the script in ${MANIFEST_FILE}`);
      });
      const converting =
        way && !project.has(MANIFEST_FILE) ? conversionOf(releases, way, general.inferred, emit) : undefined;
      Object.assign(
        files,
        manifestStarter(general.about, general.inferred, converting?.way ?? way ?? undefined, converting),
      );
    } else if (found) kept.add(found);
    else if (isPythonProject(project)) Object.assign(files, starter.pythonFiles);
    else {
      const [type = ''] = Object.keys(ECOSYSTEMS.find((ecosystem) => ecosystem.name === kind)!.distributions);
      const own = await read([...new Set([kind, type])]);
      const { wants } = await wayFor(own.settings, type, own.about);
      libraries[kind] = await dependenciesFor(context, project, kind, wants);
      Object.assign(files, starter.files(lasting(own), libraries[kind]));
    }
  }
  const workflows = await workflowsFor(project, services, args.value('action'));
  for (const { file, text } of workflows) files[file] = text;
  for (const file of Object.keys(files)) if (lstat(project.path(file))) kept.add(file);
  const written = Object.keys(files).filter((file) => !kept.has(file));
  for (const file of written) checkPlace(project, file);
  for (const file of written) create(project.path(file), files[file]!);

  if (written.some((file) => files[file]!.includes(PLACEHOLDER_MAINTAINER)))
    emit({ type: 'warning', text: `the maintainer is a placeholder: replace "${PLACEHOLDER_MAINTAINER}"` });
  if (written.some((file) => files[file]!.includes(PLACEHOLDER_ACTION)))
    warn(`the place of mplayer is a placeholder: replace ${PLACEHOLDER_ACTION} with its repository on GitHub`);
  const about = lasting(general);
  const next = `${ROOTLESS ? '' : 'sudo '}mplayer build ${shellWord(folder.startsWith('-') ? `./${folder}` : folder)}`;
  return {
    json: {
      name: about.name,
      version: about.version.release,
      summary: about.summary,
      maintainer: about.maintainer,
      license: about.license,
      libraries,
      written: written.map((file) => project.path(file)),
      kept: [...kept].map((file) => project.path(file)),
    },
    text: [
      ...[...kept].map((file) => `kept  ${file}`),
      ...written.map((file) => `wrote ${file}`),
      ...workflows.flatMap(({ file, steps }) => (written.includes(file) ? steps : [])),
      `${written.length > 0 ? 'Check the version and the dependencies, then run' : 'Nothing is missing. Run'}: ${next}`,
    ],
  };
}
