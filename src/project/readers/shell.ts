/** The variables that a shell script sets, as far as its text tells. */
import { expanded } from './fields.ts';

const PIECE = String.raw`'[^']*'?|"(?:\\[^]|[^"])*"?|\\[^]`;
/** At a line's start: a word, or a list in parentheses. */
const ASSIGNMENT = new RegExp(String.raw`^(\w+)=(?:\(((?:${PIECE}|#.*|[^)])*)|((?:${PIECE}|[^\s;&|])*))`, 'gm');
const WORD = new RegExp(String.raw`#.*|(?:${PIECE}|\S)+`, 'g');
/** To the first closing brace at a line's start. */
const FUNCTION = /^(?:function +[\w-]+|[\w-]+ *\( *\))(?:.*\}[ \t]*$|[^]*?(?:^\}|(?![^])))/gm;

/** What is not a plain variable is a command or an operation. */
const USE = /\$\{(\w+)\}|\$(\w+)|\$[({']|`/g;

/** Each has its words. One that a command would tell is undefined. */
export function variablesIn(script: string): Map<string, (string | undefined)[]> {
  const variables = new Map<string, (string | undefined)[]>();
  const expand = (text: string): string | undefined => expanded(text, USE, (name) => variables.get(name)?.[0]);

  function valueOf(word: string): string | undefined {
    const parts = [...word.matchAll(/'([^']*)'?|"((?:\\[^]|[^"])*)"?|\\([^])|\$'|[^'"\\]+/g)].flatMap(
      ([bare, single, double, escaped]) =>
        double?.split(/\\([$`"\\\n])/).map((part, place) => (place % 2 === 1 ? part.trim() : expand(part))) ?? [
          single ?? escaped?.replace('\n', '') ?? (bare.endsWith('$') ? undefined : expand(bare)),
        ],
    );
    return parts.includes(undefined) ? undefined : parts.join('');
  }

  for (const [, name, list, word] of script.replace(FUNCTION, '').matchAll(ASSIGNMENT)) {
    const words = list === undefined ? [word!] : (list.match(WORD) ?? []).filter((one) => !one.startsWith('#'));
    variables.set(
      name!,
      words.map((one) => valueOf(one.slice(0, 2000))),
    );
  }
  return variables;
}
