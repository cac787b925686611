/** The shells' completion scripts, and what may be typed next, which those ask at each Tab. */
import { basename } from 'node:path';
import { expectedError, usageError } from '../../../store/error.ts';
import { loadConfig } from '../../config/parse.ts';
import { usualTriplets, VOCABULARY } from '../../ecosystems/index.ts';
import { suggest } from '../../text/suggest.ts';
import { tripletName, type Triplet } from '../../triplet.ts';
import type { Context, Result } from '../syntax/command.ts';
import { COMMANDS, GLOBAL_OPTIONS } from '../syntax/commands.ts';
import { isCommand, optionNamed } from '../syntax/parse.ts';
import fish from './completion.fish';
import bash from './completion.sh';
import zsh from './completion.zsh';

export interface Completion {
  /** Which of the shell's own paths to offer besides. */
  paths: 'files' | 'folders' | 'none';
  words: string[];
}

/** The choices in a text such as `oci|tar|dir` or `oci, tar or dir`. */
function choicesIn(text: string): string[] {
  return /\b[a-z]+((\|[a-z]+)+|(, [a-z]+)+ or [a-z]+$)/.exec(text)?.[0].split(/\||, | or /) ?? [];
}

function pathsFor(placeholder: string): Completion['paths'] {
  return /^(DIR|FOLDER)/.test(placeholder) ? 'folders' : /^(FILE|PATH|HOST)/.test(placeholder) ? 'files' : 'none';
}

/** The next word of a triplet, or whole triplets once a slash has been typed. */
function tripletChoices(typed: string[], current: string, offered: Triplet[]): string[] {
  const all = offered.map((triplet) => tripletName(triplet).split(' '));
  const parts = typed.flatMap((word) => word.split('/'));
  const [type] = parts.slice(parts.length - (parts.length % 3));
  const slashes = current.split('/').length - 1;
  if (slashes > 0) return all.map((words) => (slashes === 1 ? `${words[0]}/${words[1]}/` : words.join('/')));
  return all.filter((words) => words[0] === (type ?? words[0])).map((words) => words[parts.length % 3]!);
}

function candidates(before: string[], current: string, offered: Triplet[]): Completion {
  if (before.includes('--')) return { paths: 'files', words: [] };
  const valueAfter = (word = ''): string | undefined => optionNamed(word)?.[1].value;
  const typed = before.filter((word, place) => !word.startsWith('-') && !valueAfter(before[place - 1]));
  const name = isCommand(typed[0]) ? typed.shift() : undefined;
  const spec = COMMANDS[name ?? 'build']!;
  const [option = '', anywhere] = optionNamed(before.at(-1) ?? '') ?? [];
  const wanted = spec.options[option] ?? anywhere;
  if (wanted?.value) return { paths: pathsFor(wanted.value), words: choicesIn(`${wanted.value} ${wanted.describe}`) };
  if (current.startsWith('-'))
    return { paths: 'none', words: Object.keys({ ...spec.options, ...GLOBAL_OPTIONS }).map((option) => `--${option}`) };
  if (!name && typed.length === 0) return { paths: 'folders', words: [...Object.keys(COMMANDS), 'help', 'version'] };
  if (!name && typed[0] === 'help') return { paths: 'none', words: typed.length === 1 ? Object.keys(COMMANDS) : [] };

  const form =
    spec.usage.find((usage) => usage.includes('--project') === before.includes('--project')) ?? spec.usage[0]!;
  if (form.split(' ')[1] === 'FOLDER' && typed.shift() === undefined) return { paths: 'folders', words: [] };
  if (!/TRIPLET|TYPE/.test(form)) return { paths: 'none', words: choicesIn(form) };
  if (!form.includes('TRIPLET…') && typed.flatMap((word) => word.split('/')).length >= 3)
    return { paths: form.includes('TRIPLET PATH') ? 'files' : 'none', words: [] };
  return { paths: 'none', words: tripletChoices(typed, current, offered) };
}

/** `line` is what follows the program's name. Its last word, which may be empty, is being typed. */
export function complete(line: string[], offered: Triplet[]): Completion {
  const current = line.at(-1) ?? '';
  const { paths, words } = candidates(line.slice(0, -1), current, offered);
  return { paths, words: [...new Set(words)].filter((word) => word.startsWith(current)) };
}

/** Each asks `mplayer completion words -- WORDS…`, whose first line says which paths to offer, and the rest which words. */
const SCRIPTS: Record<string, string> = { bash, zsh, fish };

function configuredTriplets(): Triplet[] {
  try {
    const { distros, pythonDistros } = loadConfig(undefined, VOCABULARY, () => {});
    return [...distros, ...pythonDistros];
  } catch (error) {
    if (expectedError(error)) return [];
    throw error;
  }
}

export async function run({ args }: Context): Promise<Result> {
  const [shell = '', ...line] = args.words;
  if (shell === 'words') {
    const completion = complete(line, [...configuredTriplets(), ...(await usualTriplets())]);
    return { json: completion, text: [completion.paths, ...completion.words] };
  }
  if (!Object.hasOwn(SCRIPTS, shell) || line.length > 0)
    throw usageError(`There is no completion for "${args.words.join(' ')}"`, suggest(shell, Object.keys(SCRIPTS)));
  // Only for the name that was typed: the other may be the media player's.
  const name = basename(process.argv[1]!) === 'multipackager' ? 'multipackager' : 'mplayer';
  const script = SCRIPTS[shell]!.trimEnd().replaceAll('mplayer', name);
  return { json: { script }, text: [script] };
}
