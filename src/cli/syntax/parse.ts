/**
 * Reads a command line. Node's parseArgs cuts it into options and words, and this file adds the checks and the hints.
 * yargs only lays out the help: its parser takes `-odist` for five switches and `--force=yes` for no, and drops the
 * quotes of `--output="a"`.
 */
import { parseArgs } from 'node:util';
import { usageError, type MplayerError } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import { nearestOrLonger } from '../../text/suggest.ts';
import { shellWord } from '../../text/words.ts';
import { Arguments, type OptionSpec } from './command.ts';
import { COMMANDS, GLOBAL_OPTIONS } from './commands.ts';

export type Invocation =
  { kind: 'version' } | { kind: 'help'; name?: string } | { kind: 'run'; name: string; args: Arguments };

/** Options may come before their command, so a name takes a value in every command or in none. */
const ALL_OPTIONS: Record<string, OptionSpec> = Object.assign(
  {},
  GLOBAL_OPTIONS,
  ...Object.values(COMMANDS)
    .map(({ options }) => options)
    .reverse(),
);

const LIST_HINT = '`mplayer --help` lists the commands.';

export const isCommand = (word = ''): boolean => Object.hasOwn(COMMANDS, word);

/** The long name of `--name` or `-n`. */
export function optionNamed(word: string): [string, OptionSpec] | undefined {
  return Object.entries(ALL_OPTIONS).find(
    ([long, { alias }]) => word === `--${long}` || word === `-${alias ?? `-${long}`}`,
  );
}

const TYPES = Object.fromEntries(
  Object.entries(ALL_OPTIONS).map(([name, { value, alias }]) => [
    name,
    { type: value ? ('string' as const) : ('boolean' as const), ...(alias ? { short: alias } : {}) },
  ]),
);

interface Typed {
  words: string[];
  /** What follows `--`. */
  rest: string[];
  options: Record<string, true | string[]>;
  /** Options that no command has. */
  unknown: string[];
}

function tokenise(args: string[]): Typed {
  const { words, rest, options, unknown }: Typed = { words: [], rest: [], options: {}, unknown: [] };
  let [list, at] = [words, -1];
  for (const token of parseArgs({ args, options: TYPES, strict: false, tokens: true }).tokens) {
    if (token.kind === 'positional') list.push(token.value);
    if (token.kind === 'positional' || token.index === at) continue;
    const word = args[token.index]!;
    const typed = word.replace(/(?<=..)=.*/s, '');
    if (token.kind === 'option-terminator') {
      // parseArgs finds one in -q- too.
      if (word !== '--') unknown.push(typed);
      list = rest;
      continue;
    }
    const { name, rawName, inlineValue } = token;
    const spec = optionNamed(rawName)?.[1];
    // -output is a mistake for --output, not an output folder called utput.
    if (!spec || optionNamed(`-${typed}`)) {
      unknown.push(typed);
      at = token.index;
    } else if (spec.value) {
      // parseArgs leaves the equals sign of -j=4 in the value.
      const value = inlineValue && rawName.length === 2 ? token.value.replace(/^=/, '') : token.value;
      const forgotten = !inlineValue && name !== 'nspawn' && (value === '--' || optionNamed(value ?? ''));
      if (!value || forgotten) throw usageError(`${rawName} needs a value`, `Write ${rawName} ${spec.value}.`);
      ((options[name] ??= []) as string[]).push(value);
    } else if (inlineValue || (typed !== word && typed.endsWith(rawName.slice(1)))) {
      throw usageError(`${rawName} takes no value`, `Write ${rawName}, or leave it out.`);
    } else options[name] = true;
  }
  return { words, rest, options, unknown };
}

function commandHint(word: string): string {
  const meant = nearestOrLonger(word, [...Object.keys(COMMANDS), 'help', 'version']);
  return meant ? `Did you mean ${meant}?` : LIST_HINT;
}

/** A first word that is no command is a folder: multipackager's form of `build --skip-existing --no-native`. */
function checkBareFolder(word: string): void {
  const found = stat(word);
  if (found?.isDirectory() || (!found && word.includes('/'))) return;
  throw usageError(
    `"${word}" is neither a command nor a folder`,
    /\.(dsc|rpm)$/.test(word)
      ? `For a source package, write mplayer build ${shellWord(word)}.`
      : found
        ? 'This mplayer builds packages from a project folder. The media player is another program.'
        : commandHint(word),
  );
}

function unknownOption(option: string, command: string | undefined, known: string[]): MplayerError {
  const name = option.replace(/^-+/, '');
  const others = Object.keys(COMMANDS).filter((other) => Object.hasOwn(COMMANDS[other]!.options, name));
  const meant = nearestOrLonger(name, known);
  const hints = [
    stat(option) && `For the folder of that name, write ${shellWord(`./${option}`)}.`,
    !known.includes(name) && others.length > 0 && `--${name} is for ${others.join(', ')}.`,
    meant && `Did you mean --${meant}?`,
  ];
  return usageError(
    `${command ?? 'mplayer'} has no option ${option}`,
    hints.find((hint) => typeof hint === 'string') ??
      (command ? `\`mplayer ${command} --help\` lists its options.` : LIST_HINT),
  );
}

function helpFor(words: string[]): Invocation {
  const [first, second] = words;
  const topic = first === 'help' ? second : undefined;
  if (topic !== undefined && !isCommand(topic) && !['help', 'version'].includes(topic))
    throw usageError(`There is no command "${topic}"`, commandHint(topic));
  return { kind: 'help', name: words.find((word) => isCommand(word)) };
}

export function parseCommandLine(argv: string[]): Invocation {
  const { words, rest, options, unknown } = tokenise(argv);
  const [first] = words;
  if (options.version || first === 'version') return { kind: 'version' };
  if (options.help || first === 'help') return helpFor(words);

  const name = isCommand(first) ? words.shift()! : 'build';
  const spec = COMMANDS[name]!;
  const allowed = Object.keys({ ...GLOBAL_OPTIONS, ...spec.options });
  // The value of a mistyped option would be taken for the command or the folder, so the option is reported first.
  if (unknown[0] !== undefined) throw unknownOption(unknown[0], first === name ? name : undefined, allowed);
  if (first !== name) {
    const folder = first ?? rest[0];
    if (folder === undefined) throw usageError('Name a command or a project folder', LIST_HINT);
    checkBareFolder(folder);
    options['skip-existing'] = true;
    if (!options.native) options['no-native'] = true;
  }
  const misplaced = Object.keys(options).find((option) => !allowed.includes(option));
  if (misplaced) throw unknownOption(`--${misplaced}`, name, allowed);
  if (name !== 'shell') words.push(...rest.splice(0));
  if (words.length < spec.words[0] || words.length > spec.words[1]) {
    throw usageError(
      `${name} got too ${words.length < spec.words[0] ? 'few' : 'many'} arguments`,
      `Write mplayer ${spec.usage.join(', or mplayer ')}`,
    );
  }
  return { kind: 'run', name, args: new Arguments(words, rest, options) };
}
