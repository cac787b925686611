import parser from 'yargs-parser';
import { usageError, type MplayerError } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import { nearestOrLonger } from '../../text/suggest.ts';
import { shellWord } from '../../text/words.ts';
import { Arguments, type OptionSpec } from './command.ts';
import { COMMANDS } from './commands.ts';
import { GLOBAL_OPTIONS } from './options.ts';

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

/** Splits `--name=value`, `-j4` and `-qr2` into options, each with the value that is attached to it. */
function split(word: string): [option: string, value?: string][] {
  const [, name = '', value] = /^(-[^=]*)(?:=(.*))?$/s.exec(word)!;
  // -output is a mistake for --output, not an output folder called utput.
  if (word.startsWith('--') || optionNamed(`-${name}`)) return [[name, value]];
  const [first, rest] = [word.slice(0, 2), word.slice(2)];
  const spec = optionNamed(first)?.[1];
  if (!spec) return [[word]];
  if (spec.value || rest.startsWith('=')) return [[first, rest === '' ? undefined : rest.replace(/^=/, '')]];
  const others = rest === '' ? [] : split(`-${rest}`);
  return others.every(([option]) => optionNamed(option)) ? [[first], ...others] : [[word]];
}

/**
 * Spells options in the one way that yargs reads as it was meant. Left alone, it takes `-odist` for five switches and
 * `--force=yes` for no, and drops the quotes of `--output="a"`. Options that no command has are set aside.
 */
function normalise(argv: string[]): { known: string[]; unknown: string[] } {
  const [known, unknown]: [string[], string[]] = [[], []];
  for (let at = 0; at < argv.length; at++) {
    const word = argv[at]!;
    if (word === '--') return { known: [...known, ...argv.slice(at)], unknown };
    if (!/^-./s.test(word)) known.push(word);
    else
      for (const [option, attached] of split(word)) {
        const [name, spec] = optionNamed(option) ?? [];
        if (!spec) {
          unknown.push(option);
        } else if (!spec.value) {
          if (attached !== undefined) throw usageError(`${option} takes no value`, `Write ${option}, or leave it out.`);
          known.push(`--${name}=true`);
        } else {
          const value = attached ?? argv[++at];
          const forgotten = attached === undefined && name !== 'nspawn' && (value === '--' || optionNamed(value ?? ''));
          if (!value || forgotten) throw usageError(`${option} needs a value`, `Write ${option} ${spec.value}.`);
          known.push(`--${name}`, value);
        }
      }
  }
  return { known, unknown };
}

function tokenise(argv: string[]): { words: string[]; rest: string[]; options: Record<string, unknown> } {
  const names = (valued: boolean): string[] =>
    Object.keys(ALL_OPTIONS).filter((name) => Boolean(ALL_OPTIONS[name]!.value) === valued);
  const {
    _: words,
    '--': rest = [],
    ...options
  } = parser(argv, {
    string: names(true),
    boolean: names(false),
    narg: Object.fromEntries(names(true).map((name) => [name, 1])),
    configuration: {
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'nargs-eats-options': true,
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'populate--': true,
    },
  });
  return { words: words.map(String), rest: rest.map(String), options };
}

function commandHint(word: string): string {
  const meant = nearestOrLonger(word, [...Object.keys(COMMANDS), 'help', 'version']);
  return meant ? `Did you mean ${meant}?` : LIST_HINT;
}

/** A first word that is no command is a folder: multipackager's form of `build --skip-existing`. */
function checkBareFolder(word: string): void {
  const found = stat(word);
  if (found?.isDirectory() || (!found && word.includes('/'))) return;
  throw usageError(
    `"${word}" is neither a command nor a folder`,
    found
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
  const { known, unknown } = normalise(argv);
  const { words, rest, options } = tokenise(known);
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
