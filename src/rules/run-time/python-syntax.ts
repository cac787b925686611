/** Parts Python's code into statements, each with the clauses that hold it. */

/** No more of a file is read, nor of a statement, and no deeper. */
const [MAX_LENGTH, MAX_STATEMENT, MAX_DEPTH] = [1 << 20, 2000, 40];

export interface Clause {
  /** As in `if a`, without the colon. */
  head: string;
  /** With those of the clauses that it holds. */
  statements: string[];
  /** All clauses of its compound statement, such as `try` and each `except`. */
  siblings: Clause[];
}

export interface Statement {
  /** On one line, without comments and long strings. Its strings have double quotes. */
  text: string;
  /** The outermost first. */
  clauses: Clause[];
}

const TOKEN =
  /("""|''')[^]*?(?:(?<!\\)\1|$)|"(?:[^"\\\n]|\\[^]){0,4000}"|'(?:[^'\\\n]|\\[^]){0,4000}'|#[^\n]*|\\\r?\n|\n[ \t]*|:=|[^"'#\\\n()[\]{}:;]+|[^]/g;

const OPENS = /^(async )?(if|elif|else|try|except|finally|for|while|with|def|class|match|case)\b(?! *[=.])/;
const CONTINUES = /^(elif|else|except|finally)\b/;

export function parsePython(code: string): Statement[] {
  const statements: Statement[] = [];
  const open: { indent: number; clause: Clause }[] = [];
  let [text, indent, brackets] = ['', 0, 0];

  function finish(isHead: boolean): void {
    const line = text.trim().replace(/\s+/g, ' ');
    text = '';
    if (!line) return;
    let before: Clause | undefined;
    while (open.length > 0 && open.at(-1)!.indent >= indent) before = open.pop()!.clause;
    const clauses = open.map(({ clause }) => clause);
    statements.push({ text: line, clauses });
    for (const clause of clauses) clause.statements.push(line);
    if (!isHead || open.length >= MAX_DEPTH) return;
    const siblings = CONTINUES.test(line) && before && before.siblings.length < MAX_DEPTH ? before.siblings : [];
    const clause = { head: line, statements: [], siblings };
    siblings.push(clause);
    // What follows on its line is within it.
    open.push({ indent: indent++, clause });
  }

  for (const [token, long] of code.slice(0, MAX_LENGTH).matchAll(TOKEN)) {
    const first = token[0]!;
    if ('([{'.includes(first)) brackets++;
    else if (')]}'.includes(first)) brackets = Math.max(0, brackets - 1);
    if (brackets === 0 && (first === '\n' || first === ';')) {
      finish(false);
      if (first === '\n') indent = token.replaceAll('\t', '        ').length - 1;
    } else if (brackets === 0 && token === ':' && OPENS.test(text.trimStart())) finish(true);
    else if (first === '#' || text.length > MAX_STATEMENT) continue;
    else if (first === '"' || first === "'")
      text += `"${long ? '' : token.slice(1, -1).slice(0, 200).replace(/["()]/g, ' ')}"`;
    else text += first === '\\' ? ' ' : token.slice(0, MAX_STATEMENT);
  }
  finish(false);
  return statements;
}
