/** Reads the texts that a call is given in Python, or in meson's language, which is much like it. */
import { argumentsOf, callsIn } from '../../text/calls.ts';

/** A comment, or a string with its prefix. One that is never closed runs to the end, so that no match is tried twice. */
const TOKEN = /#.*|(?:\b([rRuUbBfF]{1,2}))?(?:("""|''')((?:\\[^]|(?!\2)[^])*)(?:\2)?|(["'])((?:\\[^]|(?!\4).)*)(\4)?)/g;
const ESCAPE = /\\(?:([0-7]{1,3})|(x\p{AHex}{2}|u\p{AHex}{4}|U00(?:0\p{AHex}|10)\p{AHex}{4})|([\n\\'"abfnrtv]))/gu;

/** No more of a file is read. */
const MAX_LENGTH = 200_000;
/** Of variables that stand for others. */
const MAX_DEPTH = 3;
const MAX_PARTS = 20;

function unescaped(written: string): string {
  return written.replace(ESCAPE, (_, octal?: string, hex?: string, letter?: string) => {
    if (!letter) return String.fromCodePoint(octal ? parseInt(octal, 8) : parseInt(hex!.slice(1), 16));
    // A field has no use for a control character but as a space.
    return letter === '\n' ? '' : /[a-z]/.test(letter) ? ' ' : letter;
  });
}

/** A program in which each string is replaced by its number in quotes, so that none can be taken for code. */
export class Program {
  private readonly strings: (string | undefined)[] = [];
  private readonly code: string;
  private readonly variables = new Map<string, string | undefined>();

  constructor(text: string) {
    this.code = text
      .slice(0, MAX_LENGTH)
      .replace(TOKEN, (token, prefix = '', _, long?: string, __?, short?: string, closed?: string) => {
        if (token.startsWith('#')) return '';
        const written = long ?? (closed && short);
        const isComputed =
          written === undefined || written.includes('\\N{') || (/f/i.test(prefix) && /[{@]/.test(written));
        return `"${this.strings.push(isComputed ? undefined : /r/i.test(prefix) ? written : unescaped(written)) - 1}"`;
      })
      .replaceAll('\\\n', ' ');
  }

  /** What a variable is set to, if that happens once. A line that ends in a comma is a keyword argument. */
  private valueOf(name: string): string | undefined {
    if (!/^[a-z_]\w{0,100}$/i.test(name)) return undefined;
    if (!this.variables.has(name)) {
      const found = [
        ...this.code.matchAll(new RegExp(`^[ \\t]*${name}[ \\t]*(?:\\+|:[\\w ]+)?=(?!=|.*,$|[ \\t]*${name}\\b)`, 'gm')),
      ];
      const rest = found.length === 1 ? this.code.slice(found[0]!.index + found[0]![0].length) : undefined;
      this.variables.set(name, rest && argumentsOf(rest, '\n')[0]!.trim());
    }
    return this.variables.get(name);
  }

  /** The value of strings and variables that stand side by side or are added. Nothing for any other expression. */
  textOf(expression = '', depth = 0): string | undefined {
    const terms = expression
      .trim()
      .replace(/^\((.*)\)$/s, '$1')
      .split(/[\s+]+|(?<=")(?=")/)
      .filter(Boolean);
    if (terms.length === 0 || terms.length > MAX_PARTS || depth > MAX_DEPTH) return undefined;
    const parts = terms.map((term) =>
      /^"\d+"$/.test(term) ? this.strings[Number(term.slice(1, -1))] : this.textOf(this.valueOf(term), depth + 1),
    );
    return parts.includes(undefined) ? undefined : parts.join('').slice(0, MAX_LENGTH / 100);
  }

  /** The expressions in a call's or a dictionary's brackets, by their keyword or else their place. */
  private entriesIn(inside: string, spreads = true): [string, string][] {
    return argumentsOf(inside).flatMap((one, place): [string, string][] => {
      const [, spread] = /^\s*\*\*(\w+)\s*$/.exec(one) ?? [];
      if (spread) return spreads ? [...this.dictionary(spread)] : [];
      const [, key, value] = /^\s*(\w+|"\d+")\s*[:=](?!=)(.*)/s.exec(one) ?? [];
      return [key ? [key.startsWith('"') ? (this.textOf(key) ?? '') : key, value!] : [String(place), one]];
    });
  }

  dictionary(expression = ''): Map<string, string> {
    const written = this.valueOf(expression.trim()) ?? expression.trim();
    const [, braced, called] = /^(?:\{(.*)\}|dict\((.*)\))$/s.exec(written) ?? [];
    return new Map(this.entriesIn(braced ?? called ?? '', false));
  }

  /** Of the last call of a function that is given any. */
  argumentsTo(name: string): Map<string, string> {
    const call = callsIn(this.code.replace(/\bdef +\w+/g, ''), '(?!)').findLast(
      (one) => one.name === name && one.inside.trim(),
    );
    return new Map(call && this.entriesIn(call.inside));
  }
}
