/** Puts the shells' completions where each distribution's shells look for them. */
import { splitPath, type Bytes } from '../../../layers/tree/entry.ts';
import type { Change } from '../apply.ts';
import type { Habits } from '../model.ts';
import { Additions, PLACEHOLDER, SHELLS, commandsOf, offersAmong, type Offer } from '../offers.ts';
import { foldersTo, linkAt, type Tree } from '../tree.ts';
import { removals, type Context, type Pass } from './pass.ts';

const BASH = 'usr/share/bash-completion/completions';
const FISH = 'usr/share/fish/vendor_completions.d';

function placeFor(shell: string, command: Bytes, { zshFolder }: Habits): Bytes {
  return shell === 'bash'
    ? `${BASH}/${command}`
    : shell === 'zsh'
      ? `${zshFolder}/_${command}`
      : `${FISH}/${command}.fish`;
}

const wordsOf = (lines: Bytes[] | null): Bytes[] => (lines ?? []).flatMap((line) => line.split(/[\s"'=;]+/));

/** The shell that a text is for, and the words among which its commands are. */
function completedBy(text: Bytes): { shell?: string; words: Bytes[] } {
  const code = text.replaceAll('\\\n', ' ');
  const zsh = /^\s*(#compdef .*)/.exec(code);
  if (zsh) return { shell: 'zsh', words: wordsOf([zsh[1]!]) };
  const bash = code
    .match(/(?<=^|[\s;&|])complete (?:[^\n]{0,200} )?-[FWCfd] .*/gm)
    ?.filter((line) => !/ (-c|--command)[ =]/.test(line));
  const git = [...code.matchAll(/^(?:function )?_(git_\w+) ?\(/gm)].map(([, name]) => name!.replaceAll('_', '-'));
  const fish = code.match(/(?<=\bcomplete (?:[^\n]{0,200} )?(?:-[a-z]?c|--command)[ =])\S+/g);
  if (fish && !code.includes('COMPREPLY')) return { shell: 'fish', words: wordsOf(fish) };
  return bash?.length || git.length > 0 ? { shell: 'bash', words: [...wordsOf(bash ?? []), ...git] } : { words: [] };
}

const MISPLACED =
  /^(?:((?:etc|usr\/share)\/bash[-_]completion(?:\.d)?|etc\/bash-completion\/completions)|usr\/share\/(zsh)\/(?:site-functions|vendor-completions)|(?:usr\/share|etc)\/fish\/completions)\/([^/]+)$/;

/** Bash reads all files in /etc at its start, and one in its own folder only for the command of that name. */
function* moves(tree: Tree, { project, renderer: { habits } }: Context): Generator<Change> {
  const [additions, commands] = [new Additions(tree), commandsOf(tree, project)];
  for (const { path, type, origin } of tree.nodes) {
    const [, bash, zsh, name] = MISPLACED.exec(path) ?? [];
    if (!name || type === 'directory' || (zsh && !name.startsWith('_'))) continue;
    const { words } = completedBy(tree.resolve(path)?.node.content?.text ?? '');
    const served = commands.filter((one) => words.includes(one));
    const main = commands.includes(name) && served.length > 0 ? name : served[0];
    if (bash && (!main || !origin?.path.startsWith('install_root/'))) continue;
    const to = bash ? `${BASH}/${main}` : `${zsh ? habits.zshFolder : FISH}/${name}`;
    if (!additions.reserve(to)) continue;
    yield { action: 'move', path, to, reason: "the distribution's shell looks for it there" };
    yield* removals(
      foldersTo(path)
        .filter((folder) => !to.startsWith(`${folder}/`))
        .map((folder) => tree.at(folder)!),
      'it is empty',
    );
    for (const other of bash ? served : [])
      additions.add(linkAt(`${BASH}/${other}`, main!), 'that file completes it too');
  }
  yield* additions.changes;
}

export const completionFolders: Pass = {
  name: 'completion-folders',
  does: "Moves the completions of bash, zsh and fish to where the distribution's shells look for them",
  scope: 'inferred',
  run: moves,
};

/** A shell's plugin or a program may set up completions among much else. */
function isCompletion({ path, name, text, isGenerated }: Offer, shell: string, command: Bytes): boolean {
  if (isGenerated) return true;
  if (PLACEHOLDER.test(text) || /\.(in|go|rs|py|[jt]s|rb|md|txt|tm?pl|ps1|plugin\.zsh)$/.test(name)) return false;
  return (
    shell === 'zsh' ||
    /complet/i.test(path) ||
    (name === `${command}.${shell}` && (shell === 'fish' || text.includes('COMPREPLY')))
  );
}

export const completions: Pass = {
  name: 'completions',
  does: "Adds the [completions](#what-the-build-leaves-out) of the package's commands",
  scope: 'inferred',
  run(tree, { notes, project, renderer: { habits } }) {
    const [additions, commands] = [new Additions(tree), commandsOf(tree, project)];
    const installed = tree
      .matching(/\/(bash.completion[.\w]*|zsh|fish)\//)
      .map(({ content }) => completedBy(content.text ?? ''));
    const served = new Set(installed.flatMap(({ shell, words }) => words.map((word) => `${shell} ${word}`)));
    for (const command of commands) if (!additions.isFree(`${BASH}/${command}.bash`)) served.add(`bash ${command}`);
    for (const offer of offersAmong(notes)) {
      const { shell = '', words } = completedBy(offer.text);
      const isProgram = tree.files.some(({ mode, content }) => mode & 0o111 && content.equals(offer.file.content));
      if (!SHELLS.includes(shell) || isProgram) continue;
      // fish's often name their command in a variable.
      const named = commands.filter(
        (one) => words.includes(one) || (shell === 'fish' && offer.name.startsWith(`${one}.fish`)),
      );
      const [main, ...others] = named.filter(
        (one) => !served.has(`${shell} ${one}`) && isCompletion(offer, shell, one),
      );
      if (!main) continue;
      const path = placeFor(shell, main, habits);
      additions.take(offer, path, offer.text.trimStart().replaceAll('\r\n', '\n'));
      for (const one of shell === 'zsh' ? [] : others)
        additions.add(linkAt(placeFor(shell, one, habits), splitPath(path)[1]), 'that file completes it too');
      for (const one of [main, ...others]) served.add(`${shell} ${one}`);
    }
    return additions.changes;
  },
};
