/** Finds the calls in a build file, as in name(arguments), which Autoconf, meson and Python all have. */

const MAX_CALL = 20_000;

export interface Call {
  name: string;
  /** All between its parentheses. */
  inside: string;
  /** The text between the call before it and this one. */
  before: string;
}

/** The outermost calls. `quoted` matches a string, in which parentheses do not count. */
export function callsIn(text: string, quoted: string, gap = ' *'): Call[] {
  const [opening, token] = [new RegExp(`${quoted}|(?<!\\w)(\\w+)${gap}\\(`, 'g'), new RegExp(`${quoted}|[()]`, 'g')];
  const calls: Call[] = [];
  for (let end = 0, found, open = 0; open < 20 && (found = opening.exec(text));) {
    if (!found[1]) continue;
    const rest = text.slice(opening.lastIndex, opening.lastIndex + MAX_CALL);
    let [depth, mark]: [number, RegExpExecArray | null] = [1, null];
    for (token.lastIndex = 0; depth > 0 && (mark = token.exec(rest));) depth += { '(': 1, ')': -1 }[mark[0]] ?? 0;
    // One that is never closed ends at its line's end.
    if (!mark) open++;
    const inside = mark ? rest.slice(0, mark.index) : rest.split('\n', 1)[0]!;
    calls.push({ name: found[1], inside, before: text.slice(end, found.index) });
    end = opening.lastIndex += inside.length;
  }
  return calls;
}

/** How many more times one pattern matches than another. */
export function balance(text: string, opens: RegExp, closes: RegExp): number {
  return (text.match(opens)?.length ?? 0) - (text.match(closes)?.length ?? 0);
}

/** The parts of a text between those separators that no bracket surrounds. */
export function argumentsOf(inside: string, separator = ','): string[] {
  const found = [''];
  let depth = 0;
  for (const char of inside.slice(0, MAX_CALL)) {
    depth += '[({'.includes(char) ? 1 : '])}'.includes(char) ? -1 : 0;
    if (char === separator && depth === 0) found.push('');
    else found[found.length - 1] += char;
  }
  return found;
}
