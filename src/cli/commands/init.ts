import fs from 'node:fs';
import { dirname } from 'node:path';
import { MplayerError, usageError } from '../../../store/error.ts';
import { lstat } from '../../../store/files.ts';
import type { Context, Result } from '../syntax/command.ts';
import { findRule } from '../../rules/index.ts';
import { PACKAGE_NAME, PLACEHOLDER_MAINTAINER, guessAbout, type About } from '../init/guess.ts';
import * as starters from '../init/starters.ts';
import { handOver, makeOutputFolder } from '../../build/handover/deliver.ts';
import { Project } from '../../project/project.ts';
import { isPythonProject } from '../../rules/python/project.ts';
import { suggest } from '../../text/suggest.ts';
import { shellWord } from '../../text/words.ts';

interface Kind {
  /** A distribution that uses it. */
  type: string;
  /** The packaging files that a build would find. */
  existing: RegExp;
  starter(about: About): starters.Files;
}

const KINDS: Record<string, Kind> = {
  deb: { type: 'debian', existing: /^debian(32|64)?\/control$/i, starter: starters.debStarter },
  rpm: { type: 'fedora', existing: /^((rpm|rpmbuild)\/(SPECS\/)?)?[^/]+\.specs?$/i, starter: starters.rpmStarter },
  arch: { type: 'arch', existing: /^PKGBUILD$/, starter: starters.archStarter },
};

/** The project's paths, as deep as packaging files lie. */
function pathsIn(project: Project, folder = ''): string[] {
  const paths = project.list(folder).map((name) => folder + name);
  const inner = paths.filter((path) => /^(debian(32|64)?|(rpm|rpmbuild)(\/SPECS)?)$/i.test(path));
  return [...paths, ...inner.flatMap((path) => pathsIn(project, `${path}/`))];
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
  const kinds = named.length > 0 ? named : Object.keys(KINDS);
  const unknown = kinds.find((kind) => !Object.hasOwn(KINDS, kind));
  if (unknown !== undefined) throw usageError(`Unknown format "${unknown}"`, suggest(unknown, Object.keys(KINDS)));
  const name = args.value('name');
  if (name !== undefined && !PACKAGE_NAME.test(name))
    throw usageError(`"${name}" cannot be a package's name`, 'Use two or more of a-z, 0-9, +, . and -.');

  const project = new Project(folder);
  const about = guessAbout(project, { name, maintainer: args.value('maintainer') });
  const paths = pathsIn(project);
  const python = isPythonProject(project);
  const kept = new Set<string>();
  const files: starters.Files = {};
  for (const kind of kinds) {
    const { type, existing, starter } = KINDS[kind]!;
    const found = paths.find((path) => existing.test(path));
    if (found) kept.add(found);
    else Object.assign(files, python ? starters.PYTHON_STARTERS[kind] : starter(about));
    const needsRule = !found && !findRule(project, { type, release: '', architecture: '' });
    if (needsRule) Object.assign(files, starters.ruleStarter(about));
    if (needsRule && paths.every((path) => path === '.git')) Object.assign(files, starters.programStarter(about));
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
