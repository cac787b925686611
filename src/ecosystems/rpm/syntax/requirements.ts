import { badInput } from '../../../text/read.ts';

const OPERATORS: Record<string, string> = { '==': '=', '=>': '>=', '=<': '<=', '>>': '>', '<<': '<' };
const BOUND = String.raw`([<>=]{1,2})\s*([\w.+~^:-]+)`;
/** A name, which may end in brackets as in font(:lang=en), and a bound in rpm's spelling or in Debian's. */
const PLAIN = new RegExp(
  String.raw`([\w/][^\s,()<>=%]*(?:\((?!=)[^\s()<>%]*\))*)(?:\s*${BOUND}|\s*\(\s*${BOUND}\s*\))?(?=[\s,]|$)`,
  'y',
);

/** The end of the rich dependency that starts at `start`, or nothing when it has none. */
function richEnd(text: string, start: number): number | undefined {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    if (text[at] === '(') depth++;
    else if (text[at] === ')' && --depth === 0) return at + 1;
  }
  return undefined;
}

/** Splits a list of dependencies, parted by commas or spaces, and spells each as rpm does. */
export function parseRequirements(text: string, file: string, line?: number): string[] {
  const found: string[] = [];
  let at = 0;
  while (at < text.length) {
    if (/[\s,]/.test(text[at]!)) {
      at++;
      continue;
    }
    PLAIN.lastIndex = at;
    const plain = PLAIN.exec(text);
    const end = plain ? PLAIN.lastIndex : text[at] === '(' ? richEnd(text, at) : undefined;
    if (end === undefined) {
      const rest = text.slice(at, at + 60).split('\n')[0];
      throw badInput(file, line, `"${rest}" is not a dependency`, 'Write each as NAME, NAME >= VERSION or (A or B).');
    }
    const [operator, version] = plain?.slice(2).filter(Boolean) ?? [];
    found.push(
      operator
        ? `${plain![1]} ${OPERATORS[operator] ?? operator} ${version}`
        : text.slice(at, end).replace(/\s+/g, ' '),
    );
    at = end;
  }
  return found;
}

/** A relation without its version. */
export const capabilityOf = (text: string): string => text.split(' ')[0]!;
