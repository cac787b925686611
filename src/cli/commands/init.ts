import fs from 'node:fs';
import { dirname } from 'node:path';
import { MplayerError, usageError } from '../../../store/error.ts';
import { lstat } from '../../../store/files.ts';
import { handOver, makeOutputFolder } from '../../build/handover/files.ts';
import type { Files, Starter } from '../../contracts/starter.ts';
import { ECOSYSTEMS, loadStarters } from '../../ecosystems/index.ts';
import { Project } from '../../project/project.ts';
import { findRule } from '../../rules/index.ts';
import { isPythonProject } from '../../rules/python/project.ts';
import { suggest } from '../../text/suggest.ts';
import { shellWord } from '../../text/words.ts';
import { PACKAGE_NAME, PLACEHOLDER_MAINTAINER, guessAbout } from '../init/guess.ts';
import { programStarter, ruleStarter } from '../init/starters.ts';
import type { Context, Result } from '../syntax/command.ts';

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

export async function run({ args, emit }: Context): Promise<Result> {
  const [folder = '', ...named] = args.words;
  const starters = await loadStarters();
  const kinds = named.length > 0 ? named : [...starters.keys()];
  const unknown = kinds.find((kind) => !starters.has(kind));
  if (unknown !== undefined) throw usageError(`Unknown format "${unknown}"`, suggest(unknown, [...starters.keys()]));
  const name = args.value('name');
  if (name !== undefined && !PACKAGE_NAME.test(name))
    throw usageError(`"${name}" cannot be a package's name`, 'Use two or more of a-z, 0-9, +, . and -.');

  const project = new Project(folder);
  const about = guessAbout(project, starters, { name, maintainer: args.value('maintainer') });
  const paths = pathsIn(project, [...starters.values()]);
  const python = isPythonProject(project);
  const kept = new Set<string>();
  const files: Files = {};
  for (const kind of kinds) {
    const starter = starters.get(kind)!;
    const [type = ''] = Object.keys(ECOSYSTEMS.find((ecosystem) => ecosystem.name === kind)!.distributions);
    const found = paths.find((path) => starter.existing.test(path));
    if (found) kept.add(found);
    else Object.assign(files, python ? starter.pythonFiles : starter.files(about, about.libraries[kind]!));
    const needsRule = !found && !findRule(project, { type });
    if (needsRule) Object.assign(files, ruleStarter(about));
    if (needsRule && paths.every((path) => path === '.git')) Object.assign(files, programStarter(about));
  }
  for (const file of Object.keys(files)) if (lstat(project.path(file))) kept.add(file);
  const written = Object.keys(files).filter((file) => !kept.has(file));
  for (const file of written) checkPlace(project, file);
  for (const file of written) create(project.path(file), files[file]!);

  if (written.some((file) => files[file]!.includes(PLACEHOLDER_MAINTAINER)))
    emit({ type: 'warning', text: `the maintainer is a placeholder: replace "${PLACEHOLDER_MAINTAINER}"` });
  const next = `sudo mplayer build ${shellWord(folder.startsWith('-') ? `./${folder}` : folder)}`;
  return {
    json: {
      ...about,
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
