/** The commands that a shell script starts. */
import { commandSighted } from './commands.ts';
import { parseShell, type ShellCommand } from './shell-syntax.ts';
import { holdsOnLinux, sighted, wantsFrom, type Sighting, type Weight } from './sightings.ts';

/** These start the command that follows their options. */
const WRAPPER = /^(exec|command|env|nohup|nice|setsid|stdbuf|timeout|sudo|xargs)$/;

/** The shell's tests for a command, and the names that scripts give their own. */
const PROBE =
  /^(type|hash|which|whence|_*(has|have|need|require)s?([_-]?(cmd|command|program|bin|tool|dep)\w*)?|\w*(exists?|installed|available)|_*(check|is)[_-]?(cmd|command|program|bin|tool|dep|exe)\w*|dep_ch\w*)$/i;

const STOPS = /\b(exit(?! 0)|die|fatal|abort|fail|panic|error_out)\b/i;

function startedBy([first = '', ...rest]: string[]): string[] {
  if (!WRAPPER.test(first)) return [first];
  // The word after an option may be its value.
  const at = rest.findIndex((word, place) => !/^[-\d{]|=/.test(word) && !/^-[uIgdnPLsa]$/.test(rest[place - 1] ?? ''));
  return at < 0 ? [first] : [first, ...startedBy(rest.slice(at, at + 20))];
}

function probedBy([first = '', ...rest]: string[]): string[] {
  if (first === '[' || first === 'test')
    return rest.filter((_, place) => /^-[xef]$/.test(rest[place - 1] ?? '') && rest[place]!.includes('bin/'));
  const isProbe = first === 'command' ? /^-p?[vV]/.test(rest[0] ?? '') : PROBE.test(first);
  return isProbe ? rest : [];
}

/** Whether the script ends when a probe fails. Of several commands that would do, that holds for the first. */
function isDemanded(text: string, { words, at, branches }: ShellCommand): boolean {
  const [before, after] = [text.slice(Math.max(0, at - 80), at).replace(/^.*\n/s, ''), text.slice(at, at + 1500)];
  if (branches.length > 0) return false;
  if (/^_*(need|require|check|dep_ch)/.test(words[0]!) && /^\s*$/.test(before) && !/^.*(&&|\|\|)/.test(after))
    return true;
  const pattern = /\bif\b.*!/.test(before)
    ? /\bthen\b(.*?)\b(fi|else|elif)\b/s
    : /\bif\b/.test(before)
      ? /^(?:(?!\bfi\b).)*?\belse\b(.*?)\bfi\b/s
      : /^[^\n]*?\|\|[\s\\]*(\{.*?\s\}|[^\n]*)/s;
  return STOPS.test(pattern.exec(after)?.[1] ?? '');
}

/** `called` are the first words of the script's commands. */
function weightOf(name: string, { branches, owner, silenced }: ShellCommand, called: Set<string>): Weight {
  // As in `case $player in mpv)`, or in a function play_with_mpv.
  const labels = [...branches.flatMap(({ test, isElse }) => (isElse ? [] : test)), owner ?? ''];
  const isNamed = (word: string): boolean => word === name.split('-')[0] || (word.length > 3 && name.startsWith(word));
  const isAside = branches.length > 0 || (owner !== undefined && !called.has(owner));
  if (silenced === 'all' && owner !== undefined) return 'remote';
  if (
    isAside &&
    (silenced ||
      labels.some((label) =>
        label
          .toLowerCase()
          .split(/[^a-z\d]+/)
          .some(isNamed),
      ))
  )
    return 'remote';
  return isAside || silenced ? 'possible' : 'usual';
}

/** `functions` are those that it defines, which the package's other scripts may call too. */
export function seenInShell(text: string): { sightings: Sighting[]; functions: string[] } {
  const { commands, functions } = parseShell(text);
  const here = commands.filter(({ branches }) =>
    branches.every(({ test, isElse = false }) => holdsOnLinux(test) !== isElse),
  );
  const called = new Set(commands.map(({ words }) => words[0]!));
  const sightings = here
    .filter(({ owner = '' }) => holdsOnLinux(owner) !== false)
    .flatMap((command) => {
      const probed = probedBy(command.words);
      if (probed.length === 0)
        return startedBy(command.words).flatMap((name) => commandSighted(name, weightOf(name, command, called)));
      const weight = isDemanded(text, command) ? 'certain' : 'guarded';
      return probed.flatMap((name) => commandSighted(name, weight));
    });
  const clients = sightings.filter(({ need }) => text.includes('https://') && /\((curl|wget)\)/.test(need));
  const fetches = wantsFrom(
    clients.map((one) => ({ ...one, from: '' })),
    Infinity,
  ).some(({ optional }) => !optional);
  const makesEnvironment = here.some(({ words }) => /^\S*python3? -m venv\b/.test(words.slice(0, 3).join(' ')));
  const aliases = commands.flatMap(({ words: [first, second] }) => (first === 'alias' && second?.split('=')[0]) || []);
  return {
    sightings: [
      ...sightings,
      ...sighted('python', makesEnvironment ? ['ensurepip'] : [], 'usual'),
      ...sighted('data', fetches ? ['certificates'] : [], 'certain'),
    ],
    functions: [...functions, ...aliases],
  };
}
