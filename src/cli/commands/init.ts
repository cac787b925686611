import fs from 'node:fs';
import { dirname } from 'node:path';
import { MplayerError, hasCode, usageError } from '../../../store/error.ts';
import { lstat } from '../../../store/files.ts';
import { ROOTLESS } from '../../../store/ids.ts';
import { handOver, makeOutputFolder } from '../../publish/folder.ts';
import type { About } from '../../contracts/about.ts';
import type { Inferred } from '../../contracts/format.ts';
import type { Facts, Files, Starter } from '../../contracts/starter.ts';
import { ECOSYSTEMS, FAMILIES, OUTPUTS, loadStarters } from '../../ecosystems/index.ts';
import { DEFAULT } from '../../project/readers/fields.ts';
import { methodOf, type Method } from '../../inferred/method.ts';
import { readAbout } from '../../project/about.ts';
import { PACKAGE_NAME } from '../../inferred/settings.ts';
import { command } from '../../package/commands.ts';
import { MANIFEST_FILE } from '../../project/left-out.ts';
import { Project } from '../../project/project.ts';
import { storelessReader } from '../../project/storeless-reader.ts';
import { findRule, lastRule } from '../../rules/index.ts';
import { isPythonProject } from '../../rules/python/project.ts';
import { oneLine } from '../../text/lines.ts';
import { suggest } from '../../text/suggest.ts';
import { withTildes } from '../../text/version.ts';
import { shellWord } from '../../text/words.ts';
import { manifestStarter, programStarter, ruleStarter } from '../init/starters.ts';
import type { Context, Result } from '../syntax/command.ts';
import { dependenciesFor } from './init-dependencies.ts';

/** The project's paths, as deep as packaging files lie. */
function pathsIn(project: Project, starters: Starter[], folder = ''): string[] {
  const paths = project.list(folder).map((name) => folder + name);
  const inner = paths.filter((path) => starters.some(({ folders }) => folders?.test(path)));
  return [...paths, ...inner.flatMap((path) => pathsIn(project, starters, `${path}/`))];
}

function checkPlace(project: Project, file: string): void {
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

function factsOf({ name, version, summary, maintainer, license }: About, inferred: Inferred[]): Facts {
  const known = inferred.some(({ field, from }) => field === 'maintainer' && from !== DEFAULT);
  const spelled = withTildes(version.release) ?? version.release.split('-')[0]!.replaceAll('_', '.');
  return { name, version: spelled, summary, maintainer: known ? maintainer : PLACEHOLDER_MAINTAINER, license };
}

function builtElsewhere(project: Project, { rule }: Method): MplayerError {
  return new MplayerError(
    'no-build-rule',
    `A packaging file needs a build rule in ${project.folder}, and ${rule!.top}${rule!.file} is none`,
    { hint: 'Build it as it is, without init, or write a multipackager.sh that builds it.' },
  );
}

export async function run(context: Context): Promise<Result> {
  const { args, emit } = context;
  const [folder = '', ...named] = args.words;
  const starters = await loadStarters();
  const kinds = named.length > 0 ? named : [...starters.keys()];
  const unknown = kinds.find((kind) => kind !== TOML && !starters.has(kind));
  if (unknown !== undefined)
    throw usageError(`Unknown format "${unknown}"`, suggest(unknown, [...starters.keys(), TOML]));
  const name = args.value('name');
  if (name !== undefined && !PACKAGE_NAME.test(name))
    throw usageError(`"${name}" cannot be a package's name`, 'Use two or more of a-z, 0-9, +, . and -.');

  const project = new Project(folder);
  const reader = await storelessReader(project, OUTPUTS);
  const means = { reader, families: FAMILIES, warn: (text: string) => emit({ type: 'warning', text }) };
  const given = { name, maintainer: oneLine(args.value('maintainer') ?? '') };
  const { about, inferred } = await readAbout(project, means, given);
  const facts = factsOf(about, inferred);
  const paths = pathsIn(project, [...starters.values()]);
  const isEmpty = paths.every((path) => path === '.git');
  const method = (type: string): Promise<Method> =>
    methodOf(reader.source, type, about.name, { hasScript: false, hasFiles: isEmpty });
  const kept = new Set<string>();
  const files: Files = isEmpty ? programStarter(about.name) : {};
  const libraries: Record<string, string[]> = Object.fromEntries([...starters.keys()].map((kind) => [kind, []]));
  for (const kind of kinds) {
    const starter = starters.get(kind);
    const found = starter && paths.find((path) => starter.existing.test(path));
    if (!starter) {
      // The file is where the user says how to build what mplayer cannot.
      const how = await method('').catch((error: unknown) => {
        if (!hasCode(error, 'no-build-rule')) throw error;
        means.warn(`${(error as Error).message}. Give its commands as the script in ${MANIFEST_FILE}`);
      });
      Object.assign(files, manifestStarter(about, inferred, how ?? undefined));
    } else if (found) kept.add(found);
    else if (isPythonProject(project)) Object.assign(files, starter.pythonFiles);
    else {
      const [type = ''] = Object.keys(ECOSYSTEMS.find((ecosystem) => ecosystem.name === kind)!.distributions);
      const how = await method(type);
      if (!findRule(project, { type }) && (!how.rule || !lastRule(project))) {
        if (how.rule) throw builtElsewhere(project, how);
        const program = `bin/${about.name}`;
        Object.assign(files, ruleStarter(how.scripts?.commands ?? command('place', 755, program, `/usr/${program}`)));
      }
      libraries[kind] = await dependenciesFor(context, project, kind, how.wants);
      Object.assign(files, starter.files(facts, libraries[kind]));
    }
  }
  for (const file of Object.keys(files)) if (lstat(project.path(file))) kept.add(file);
  const written = Object.keys(files).filter((file) => !kept.has(file));
  for (const file of written) checkPlace(project, file);
  for (const file of written) create(project.path(file), files[file]!);

  if (written.some((file) => files[file]!.includes(PLACEHOLDER_MAINTAINER)))
    emit({ type: 'warning', text: `the maintainer is a placeholder: replace "${PLACEHOLDER_MAINTAINER}"` });
  const next = `${ROOTLESS ? '' : 'sudo '}mplayer build ${shellWord(folder.startsWith('-') ? `./${folder}` : folder)}`;
  return {
    json: {
      ...facts,
      libraries,
      written: written.map((file) => project.path(file)),
      kept: [...kept].map((file) => project.path(file)),
    },
    text: [
      ...[...kept].map((file) => `kept  ${file}`),
      ...written.map((file) => `wrote ${file}`),
      `${written.length > 0 ? 'Check the version and the dependencies, then run' : 'Nothing is missing. Run'}: ${next}`,
    ],
  };
}
