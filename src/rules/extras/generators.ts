/** The commands with which a project's programs print their own completions and manual pages, as its source shows them. */
import { ELSEWHERE, SHELLS } from '../../package/offers.ts';
import type { SourceView } from '../../project/source-view.ts';
import { captures } from '../run-time/sightings.ts';

export interface Generator {
  /** A shell, or `man`. */
  kind: string;
  /** Empty for whichever has it. */
  program: string;
  words: string[];
}

/** Of each kind, and of the files that are read. */
const [MOST_TRIED, MOST_FILES] = [8, 1500];

const forShells = (program: string, wordsFor: (shell: string) => string[]): Generator[] =>
  SHELLS.map((kind) => ({ kind, program, words: wordsFor(kind) }));

const page = (...words: string[]): Generator => ({ kind: 'man', program: '', words });

const PROGRAM = String.raw`(?:go run [\w./-]{1,80}|cargo run(?: -[\w-]{1,20}){0,4} --|\$[({]\w{1,20}[)}]|(?<![\w.-])([\w.-]{1,40}))"?`;
const WORDS = String.raw`((?: [\w-]{1,30}){0,3}?[ =-])`;
const SHELL = String.raw`(?:bash\b|zsh\b|fish\b|["']?\$\$?\{?(?:sh|shell)\b|[<[{]+ ?(?:your.)?shell)`;

/** As in `tool completion bash > tool.bash`. A recipe may name its program by a variable. */
function shownIn(text: string): Generator[] {
  const lines = text.split('\n').filter((line) => line.length < 400 && /complet|man/i.test(line));
  return lines.flatMap((line) => {
    const completing = [...line.matchAll(new RegExp(`(?=${PROGRAM}${WORDS}${SHELL})`, 'gi'))]
      .filter(([, , words]) => /^( [\w-]+)? [\w-]*complet/.test(words!) && !/install/.test(words!))
      .flatMap(([, program = '', words]) => forShells(program, (shell) => `${words}${shell}`.trim().split(' ')));
    const manual = new RegExp(
      String.raw`${PROGRAM} ((?:-*(?:gen|generate)[ =-]|--help-|--)?man(?:-?pages?|ual)?) *[>|]`,
    ).exec(line);
    return [
      ...completing,
      ...(manual ? [{ kind: 'man', program: manual[1] ?? '', words: manual[2]!.split(' ') }] : []),
    ];
  });
}

const kebab = (name: string): string => name.replace(/(?<=[a-z])(?=[A-Z])|_/g, '-').toLowerCase();

/** The subcommands and the options of a clap program that have such names. */
function namesInRust(code: string, name: RegExp): { commands: string[]; options: string[] } {
  const fitting = (pattern: RegExp): string[] =>
    captures(code, pattern)
      .map(kebab)
      .filter((one) => name.test(one));
  return {
    commands: fitting(/^[ \t]+([A-Z]\w+) ?[{(,]|\b(?:Command|App|SubCommand)::\w+\("([\w-]+)"|\bname = "([\w-]+)"/gm),
    options: fitting(/\blong(?: = |\()"([\w-]+)"|^[ \t]+(?:pub(?:\(\w+\))? )?(\w+): (?:Option<|bool)/gm),
  };
}

function ofClap(code: string, manifests: string): Generator[] {
  const completing = namesInRust(
    manifests.includes('clap_complete') ? code : '',
    /^((gen|generate|print|shell)-)*(auto)?complet(e|ions?)$|^generat(e|or)$/,
  );
  const manual = namesInRust(
    manifests.includes('clap_mangen') ? code : '',
    /^((gen|generate|print)-)?man(-?pages?|ual|gen)?$/,
  );
  return [
    ...completing.options.flatMap((name) => forShells('', (shell) => [`--${name}`, shell])),
    // `generate` alone is as likely the program's own work.
    ...completing.commands
      .filter((name) => name.includes('complet'))
      .flatMap((name) => [
        ...forShells('', (shell) => [name, shell]),
        ...forShells('', (shell) => [name, '--shell', shell]),
      ]),
    ...manual.options.map((name) => page(`--${name}`)),
    ...manual.commands.flatMap((name) => [page(name), page(name, '.')]),
  ];
}

function ofGo(code: string): Generator[] {
  const imports = (pattern: RegExp): boolean => pattern.test(code);
  // As cobra, urfave/cli, kong and a plain switch name their commands.
  const commands = captures(code, /\b(?:Use: +|Name: +|case )"([a-z-]+)[" ]|^\t(\w+) +\S+ +`cmd\b/gm).map(kebab);
  const [isFang, isKingpin] = [imports(/\/fang(\/v\d)?"/), imports(/\/kingpin(\.v2|\/v2)?"/)];
  const isBuiltIn =
    isFang || (imports(/spf13\/cobra"/) ? code.includes('.AddCommand(') : /EnableShellCompletion: +true/.test(code));
  const completing = [
    ...commands.filter((name) => /^((gen|generate|shell)-?)?completions?$/.test(name)),
    ...(isBuiltIn ? ['completion'] : []),
  ];
  const manual = imports(/\/mango|cobra\/doc"|\.ToMan|md2man/)
    ? commands.filter((name) => /^((gen|generate)-?)?man(-?pages?)?$/.test(name))
    : [];
  return [
    ...completing.flatMap((name) => forShells('', (shell) => [name, shell])),
    ...(isKingpin ? forShells('', (shell) => [`--completion-script-${shell}`]) : []),
    ...[...manual, ...(isFang ? ['man'] : [])].flatMap((name) => [page(name), page(name, '.')]),
    ...(isKingpin ? [page('--help-man')] : []),
  ];
}

/** `recipes` is the text of the project's makefiles and their kin. */
export function generatorsIn(source: SourceView, recipes: string): Generator[] {
  const textOf = (pattern: RegExp): string =>
    source
      .matching(pattern)
      .filter((path) => !ELSEWHERE.test(path))
      .slice(0, MOST_FILES)
      .map((path) => source.text(path))
      .join('\n');
  const manifests = textOf(/(^|\/)Cargo\.toml$/);
  // Any word of a sentence may stand before "completion for bash".
  const names = new Set([
    ...source.paths.flatMap((path) => path.split('/')),
    ...textOf(/^(go\.mod|package\.json|pyproject\.toml)$/).split(/[^\w.-]+/),
    ...captures(manifests, /^name ?= ?"(.*)"/gm),
  ]);
  const all = [
    ...shownIn(`${recipes}\n${textOf(/^readme[^/]*$|^docs?\/.*(complet|install)[^/]*\.md$/i)}`).filter(
      ({ program }) => !program || names.has(program),
    ),
    ...(/clap_(complete|mangen)/.test(manifests) ? ofClap(textOf(/\.rs$/), manifests) : []),
    ...(source.has('go.mod') ? ofGo(textOf(/(?<!_test)\.go$/)) : []),
  ];
  const distinct = [...new Map(all.map((one) => [JSON.stringify(one), one])).values()];
  return [...SHELLS, 'man'].flatMap((kind) => distinct.filter((one) => one.kind === kind).slice(0, MOST_TRIED));
}
