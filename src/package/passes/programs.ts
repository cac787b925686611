/** Sees to it that programs start: their interpreters, libraries and processor, and the units that name them. */
import { splitPath, type Bytes } from '../../../layers/tree/entry.ts';
import { MplayerError } from '../../../store/error.ts';
import { parseSections } from '../elf.ts';
import { planLibraries } from '../loader.ts';
import { otherArchitecture } from '../processors.ts';
import { BUNDLED, COMMAND, Content, FOR_USERS, IN_ENVIRONMENT, MODULES, shown, somePaths, type Tree } from '../tree.ts';
import { warning, type Pass } from './pass.ts';

/** Units, desktop entries, and the services of D-Bus. */
const STARTER = /\/(systemd\/(system|user)|applications|autostart|dbus-1\/[^/]+)\/.*\.(service|desktop|conf)$/;

export const startPaths: Pass = {
  name: 'start-paths',
  does: 'Corrects a unit or a desktop entry that starts a program by a path that nothing has, when the package has that program',
  scope: 'all',
  *run(tree) {
    const commands = tree.nodes.filter(({ path, type }) => type !== 'directory' && COMMAND.test(path));
    const placeOf = (named: Bytes): Bytes => {
      const own = commands.find(({ path }) => splitPath(path)[1] === splitPath(named)[1]);
      return own && COMMAND.test(named.slice(1)) && !tree.resolve(named) ? `/${own.path}` : named;
    };
    for (const { path, content } of tree.matching(STARTER)) {
      const text = content.text;
      const changed = text?.replace(/(?<=^(?:Try)?Exec\w{0,12} ?= ?[-@+!:"]{0,4})\/[^\s"]+/gm, placeOf);
      if (changed !== text)
        yield {
          action: 'rewrite',
          path,
          content: Content.of(changed!),
          reason: "it starts the package's program from another folder",
        };
    }
  },
};

/** Every distribution has these in /usr/bin, whether the build's root has them or not. */
const USUAL_INTERPRETER = /^((ba|da|z|fi)?sh|python3|perl|ruby|node|php|tclsh|wish|gawk|expect)$/;

/** A script's first line as it should be. One that finds its interpreter with env goes on doing so, unless it is a command. */
function firstLine(tree: Tree, line: Bytes, isCommand: boolean): Bytes {
  const [program = '', ...words] = line
    .slice(2)
    .trim()
    .split(/[ \t]+/);
  const byEnv = program.endsWith('/env') && words.length === 1;
  const named = splitPath(byEnv ? words[0]! : program)[1];
  const name = named === 'python' ? 'python3' : named;
  const isKnown = USUAL_INTERPRETER.test(name) || tree.resolve(`usr/bin/${name}`);
  const isSystems = byEnv || (/^(\/usr(\/local)?)?\/bin\/[^/]+$/.test(program) && !tree.resolve(program)?.own);
  const isWrong = name !== named || (byEnv ? isCommand : /^\/usr\/(local\/|bin\/(ba|da)?sh$)/.test(program));
  if (!isKnown || !isSystems || !isWrong) return line;
  return [`#!${/^(ba|da)?sh$/.test(name) ? '' : '/usr'}/bin/${name}`, ...(byEnv ? [] : words)].join(' ');
}

export const interpreters: Pass = {
  name: 'interpreters',
  does: "Has a command name its interpreter by the system's path, where that is known, and `python3` for `python`. Templates and bundled dependencies stay as they are.",
  scope: 'inferred',
  *run(tree) {
    const commands = new Set(tree.nodes.flatMap(({ path }) => (COMMAND.test(path) && tree.resolve(path)?.node) || []));
    for (const file of tree.files) {
      const { path, mode, content } = file;
      const isCommand = commands.has(file) || /^(etc|usr\/libexec)\/|\/s?bin\//.test(path);
      if (!commands.has(file) && (!(mode & 0o111) || FOR_USERS.test(path) || BUNDLED.test(path) || MODULES.test(path)))
        continue;
      const line = /^#![^\n]*(?=\n)/.exec(content.start)?.[0];
      const changed = line && firstLine(tree, line, isCommand);
      const text = changed === line ? undefined : content.text;
      if (text)
        yield {
          action: 'rewrite',
          path,
          content: Content.of(changed + text.slice(line!.length)),
          reason: `it starts with ${changed}, in place of ${line!.trim()}`,
        };
    }
  },
};

export const libraries: Pass = {
  name: 'libraries',
  does: "Gives the loader [a way to the package's libraries](#shared-libraries)",
  scope: 'all',
  run(tree, { renderer }) {
    const { changes, warnings } = planLibraries(tree, renderer.habits.libraryFolders);
    return [...changes, ...warnings.map(warning)];
  },
};

/** What each processor's kernel runs besides its own programs. */
const ALSO_RUNS: Record<string, string[]> = { amd64: ['i386'], arm64: ['armhf', 'armel'] };

export const processors: Pass = {
  name: 'processors',
  does: 'Refuses a command that is for another processor',
  scope: 'all',
  run(tree, { project: { triplet } }) {
    const { architecture } = triplet;
    for (const { path } of tree.nodes.filter((node) => COMMAND.test(node.path))) {
      const other = tree.resolve(path)?.node.content?.use((read) => otherArchitecture(read, architecture));
      if (other && !ALSO_RUNS[architecture]?.includes(other))
        throw new MplayerError(
          'other-processor',
          `${shown(path)} is a program for ${other}, in a package for ${architecture}`,
          {
            hint: 'Package the program that suits the triplet. If this is meant, write skip-passes = ["processors"] in mplayer.toml.',
          },
        );
    }
    return [];
  },
};

export const strip: Pass = {
  name: 'strip',
  does: 'Strips programs and libraries. One with data after its last section, or for another processor, stays whole.',
  scope: 'all',
  *run(tree) {
    const [{ machine }, whole] = [tree, [] as Bytes[]];
    for (const { path, content } of tree.files) {
      if (
        /^usr\/lib\/debug\/|(^|\/)lib\/firmware\//.test(path) ||
        IN_ENVIRONMENT.test(path) ||
        content.edits.includes('strip')
      )
        continue;
      const isArchive = /\/lib[^/]*\.a$/.test(path) && content.start.startsWith('!<arch>\n');
      const found =
        machine && content.machine === machine ? content.use((read) => parseSections(read, content.size)) : undefined;
      if (found?.hasSymbols && found.hasPayload) whole.push(path);
      else if (isArchive || found?.hasSymbols)
        yield { action: 'rewrite', path, content: content.with('strip'), reason: 'it is stripped' };
    }
    if (whole.length > 0)
      yield warning(`not stripped, because that would lose the data that they carry: ${somePaths(whole)}`);
  },
};
