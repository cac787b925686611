/** Reads CMake's language. */
import { expanded, type FileReader } from './fields.ts';

/** A comment, an argument in brackets, one in quotes, a parenthesis, or a word. What is never closed runs to the end. */
const TOKEN =
  /#(?:\[(=*)\[[^]*?(?:\]\1\]|$)|.*)|\[(=*)\[([^]*?)(?:\]\2\]|$)|"((?:\\[^]|[^"])*)"?|[()]|(?:\\.|[^\s()#"])+/g;

export interface Command {
  /** In lower case. */
  name: string;
  /** Without their quotes and escapes. Variables stay as they are written. */
  words: string[];
  /** It is within no condition, function or macro. */
  isCertain: boolean;
}

const unescaped = (text: string): string =>
  text.replace(/\\([^])/g, (_, letter: string) => (letter === '\n' ? '' : 'nrt'.includes(letter) ? ' ' : letter));

export function commandsIn(text: string): Command[] {
  const commands: Command[] = [];
  let [name, open, depth] = ['', 0, 0];
  for (const [token, , , bracketed, quoted] of text.matchAll(TOKEN)) {
    if (token.startsWith('#')) continue;
    if (token === ')') open = Math.max(open - 1, 0);
    else if (token !== '(' && open > 0) commands.at(-1)!.words.push(bracketed ?? unescaped(quoted ?? token));
    else if (token !== '(') name = token.toLowerCase();
    else if (open++ === 0) {
      depth += /^(if|function|macro)$/.test(name) ? 1 : /^end(if|function|macro)$/.test(name) ? -1 : 0;
      commands.push({ name, words: [], isCertain: depth <= 0 });
    }
  }
  return commands;
}

export const cmakeLists: FileReader = {
  files: /^CMakeLists\.txt$/,
  read(path, { source }) {
    const variables = new Map<string, string | undefined>();
    const valueOf = (word?: string): string | undefined =>
      word && expanded(word, /\$\{([\w.+-]+)\}|\$\w{0,5}\{/g, (name) => variables.get(name));
    for (const { name, words, isCertain } of commandsIn(source.project.text(path, true))) {
      const after = (keyword: string): string | undefined =>
        words.includes(keyword, 1) ? valueOf(words[words.indexOf(keyword, 1) + 1]) : undefined;
      if (name === 'project')
        return {
          name: valueOf(words[0]),
          version: after('VERSION'),
          summary: after('DESCRIPTION'),
          homepage: after('HOMEPAGE_URL'),
        };
      const isPlain = isCertain && (words.length === 2 || words[2] === 'CACHE');
      if (name === 'set') variables.set(words[0]!, isPlain ? valueOf(words[1]) : undefined);
      // Any other command that is given a variable's name may change it.
      else if (!/^(else)?if$/.test(name)) for (const word of words) variables.delete(word);
    }
    return {};
  },
};
