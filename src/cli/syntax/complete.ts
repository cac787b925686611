/** What may be typed next. The shell scripts of `mplayer completion` ask this at each Tab. */
import { tripletName, type Triplet } from '../../triplet.ts';
import { COMMANDS } from './commands.ts';
import { GLOBAL_OPTIONS } from './options.ts';
import { isCommand, optionNamed } from './parse.ts';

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
