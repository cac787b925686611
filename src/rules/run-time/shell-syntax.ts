/** Finds the simple commands of a shell script, each with the branches that lead to it. Nothing is expanded. */

/** No more of a script is read, and no deeper. */
const [MAX_LENGTH, MAX_DEPTH] = [1 << 20, 40];

export interface Branch {
  /** A condition, a pattern of `case`, or the command before `&&` or `||`. */
  test: string;
  /** The branch is taken when the test fails. */
  isElse?: boolean;
}

export interface ShellCommand {
  /** Without quotes, assignments and redirections. A first word that is a variable has that one's first value, and any other expansion stands as `$`. */
  words: string[];
  branches: Branch[];
  /** The function that it is in. */
  owner?: string;
  /** What it sends to /dev/null. */
  silenced?: 'errors' | 'all';
  /** Where it starts in the script. */
  at: number;
}

interface Block {
  kind: 'if' | 'case' | 'group';
  branches: Branch[];
  /** Where the condition that is being read starts. */
  from?: number;
  /** A `case` is at its subject or at a pattern. */
  awaits?: 'in' | 'pattern';
  /** What `&&` and `||` had led to when it opened, and the function that it is in. */
  chain: Branch[];
  owner?: string;
}

const BLANK = /(?:[ \t\r]|\\\n)+|#.*/y;
const OPERATOR = /;;&?|;&|&&|\|\||\|&?|&(?!>)|[;\n()]/y;
const REDIRECTION = /(?:\d{0,2}|&)(?:<<<|<<-?|[<>]&|>[>|]?|<>?)(?!\()/y;
const PLAIN = /[^\s;&|()<>'"`$\\]+/y;
const ASSIGNMENT = /^\w+(\[.*\])?\+?=/s;

class Scanner {
  readonly commands: ShellCommand[] = [];
  readonly functions: string[] = [];
  private at = 0;
  private depth = 0;
  private documents: string[] = [];
  private readonly values = new Map<string, string>();
  /** The function whose body comes next, and the one that is being read. */
  private announced?: string;
  private owner?: string;

  constructor(private readonly text: string) {}

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private skipPast(end: string): string {
    const [from, found] = [this.at, this.text.indexOf(end, this.at)];
    this.at = found < 0 ? this.text.length : found + end.length;
    return this.text.slice(from, found < 0 ? undefined : found);
  }

  private skipDocuments(): void {
    for (const end of this.documents.splice(0))
      while (this.at < this.text.length && this.skipPast('\n').trim() !== end);
  }

  /** Reads up to `end`, which is a double quote or a bracket. */
  private quoted(end: string, branches: Branch[]): string {
    let text = '';
    if (++this.depth > MAX_DEPTH) this.at = this.text.length;
    while (this.at < this.text.length && this.text[this.at] !== end) {
      const char = this.text[this.at]!;
      if (end === ')' && this.take(/\(/y)) this.quoted(')', branches);
      else if (end === ')' && /\s/.test(this.text[this.at - 1]!) && this.take(/#.*/y)) continue;
      else if ('\\$`'.includes(char) || (end !== '"' && `"'`.includes(char))) text += this.part(branches);
      else text += this.text[this.at++];
    }
    this.at++;
    this.depth--;
    return text;
  }

  /** One piece of a word. */
  private part(branches: Branch[]): string | undefined {
    const plain = this.take(PLAIN);
    if (plain) return plain;
    if (this.take(/\$'(?:[^'\\]|\\.){0,4000}'/sy)) return '$';
    const start = this.take(/\$\(\(?|\$\{|[<>]\(|\\.?|['"`$]/sy);
    if (start === "'") return this.skipPast("'");
    if (start === '"') return this.quoted('"', branches);
    if (start?.startsWith('\\')) return start.slice(1).trim();
    if (start === '${') this.quoted('}', branches);
    else if (start === '$((') {
      this.at--;
      this.quoted(')', branches);
    } else if (start === '`' && this.depth < MAX_DEPTH) {
      const [at, inner] = [this.at, new Scanner(this.skipPast('`'))];
      inner.list(branches);
      for (const one of inner.commands) this.commands.push({ ...one, at: at + one.at });
    } else if (start?.endsWith('(')) this.list(branches, true);
    return start && '$';
  }

  private word(branches: Branch[]): string {
    let word = '';
    for (let part; (part = this.part(branches)) !== undefined;) {
      word += part;
      // An array, or one of bash's patterns.
      if (/[=@?*+!]$/.test(part) && (word !== '!' || part !== '!') && this.take(/\(/y)) this.quoted(')', branches);
    }
    return word;
  }

  private define(name: string): void {
    this.functions.push(name);
    this.announced = name;
  }

  /** Keeps a plain word, a default as in ${A:-word}, or what $(which word) looks for. */
  private assign(text: string): void {
    const [, name = '', value = ''] =
      /^(\w+)=(?:["']?(?:\$\{\w+:?[-=]|\$\((?:which|command -v) )?([\w/.+-]+)[ )}"']*$)?/.exec(text) ?? [];
    if (!this.values.has(name)) this.values.set(name, value);
  }

  private valueOf(text: string): string | undefined {
    return this.values.get(/^"?\$\{?(\w+)\}?"?$/.exec(text)?.[1] ?? ' ');
  }

  /** Reads commands up to the end of the script, or of a substitution. */
  list(outer: Branch[], isInner = false): void {
    if (++this.depth > MAX_DEPTH) this.at = this.text.length;
    const blocks: Block[] = [];
    let silenced: ShellCommand['silenced'];
    let [words, chain, start, last]: [string[], Branch[], number, number] = [[], [], this.at, this.at];
    const branches = (): Branch[] => [...outer, ...blocks.flatMap((one) => [...one.chain, ...one.branches]), ...chain];
    const since = (from: number, to: number): string => this.text.slice(from, Math.min(to, from + 300));
    const open = (block: Omit<Block, 'chain' | 'branches'>): void => {
      if (blocks.push({ ...block, branches: [], chain, owner: this.owner }) > MAX_DEPTH) this.at = this.text.length;
      [chain, this.owner, this.announced] = [[], this.announced ?? this.owner, undefined];
    };
    const close = (kind: Block['kind']): void => {
      if (blocks.at(-1)?.kind === kind) ({ chain, owner: this.owner } = blocks.pop()!);
    };
    const finish = (): void => {
      if (words.length > 0) this.commands.push({ words, branches: branches(), owner: this.owner, silenced, at: start });
      [words, silenced] = [[], undefined];
    };

    while (this.at < this.text.length) {
      if (this.take(BLANK)) continue;
      const [block, at] = [blocks.at(-1), this.at];
      if (block?.awaits === 'pattern') {
        if (this.take(/\n/y)) this.skipDocuments();
        else if (this.take(/esac\b/y)) close('case');
        else {
          this.take(/\(/y);
          this.quoted(')', []);
          Object.assign(block, { awaits: undefined, branches: [{ test: since(at, this.at) }] });
        }
        continue;
      }
      const redirection = this.take(REDIRECTION);
      if (redirection) {
        this.take(BLANK);
        const target = this.word(branches());
        if (/(?<!<)<<-?$/.test(redirection)) this.documents.push(target);
        if (redirection === '2>' && target === '/dev/null') silenced = 'errors';
        if (/(&> ?\/dev\/null|\/dev\/null 2>&1)$/.test(since(start, this.at))) silenced = 'all';
        continue;
      }
      if (words.length === 1 && this.take(/\([ \t]*\)/y)) {
        this.define(words.pop()!);
        continue;
      }
      if (words.length === 0 && this.take(/\((?=\()/y)) {
        this.quoted(')', branches());
        last = at;
        continue;
      }
      const operator = this.take(OPERATOR);
      if (operator) {
        finish();
        if (operator === '&&' || operator === '||') {
          chain = [...chain.slice(-4), { test: since(last, at), isElse: operator === '||' }];
          if (this.documents.length === 0) this.take(/\s+/y);
        } else if (operator === '(') open({ kind: 'group' });
        else if (operator === ')' && isInner && !block) break;
        else if (operator === ')') close('group');
        else if (!operator.startsWith('|')) chain = [];
        if (operator === '\n') this.skipDocuments();
        if (/^;./.test(operator) && block?.kind === 'case') block.awaits = 'pattern';
        continue;
      }
      const word = this.word(branches());
      const bare = since(at, this.at);
      if (this.at === at) this.at++;
      else if (block?.awaits === 'in') block.awaits = bare === 'in' ? 'pattern' : 'in';
      else if (words.length > 0) {
        if (/^(:|local|export|readonly|declare)$/.test(words[0]!)) this.assign(bare.replace(/^"?\$\{(\w+):=/, '$1='));
        words.push(word);
      } else if (bare === 'if') open({ kind: 'if', from: this.at });
      else if (bare === 'case') open({ kind: 'case', awaits: 'in' });
      else if (bare === '{') open({ kind: 'group' });
      else if (bare === 'fi' || bare === 'esac' || bare === '}')
        close(bare === 'fi' ? 'if' : bare === '}' ? 'group' : 'case');
      else if (bare === 'then' && block?.kind === 'if') block.branches.push({ test: since(block.from!, at) });
      else if ((bare === 'else' || bare === 'elif') && block?.kind === 'if') {
        block.branches = block.branches.slice(-8).map(({ test }) => ({ test, isElse: true }));
        block.from = this.at;
      } else if (bare === 'function')
        this.define(this.take(/[ \t]+[^\s(){]+(\s*\(\s*\))?/y)?.replace(/[\s()]/g, '') ?? '');
      else if (bare === '[[') {
        last = at;
        while (this.at < this.text.length && !this.take(/\s\]\]/y)) if (this.part(branches()) === undefined) this.at++;
      } else if (bare === 'for' && this.take(/[ \t]*\((?=\()/y)) this.quoted(')', branches());
      else if (ASSIGNMENT.test(bare)) this.assign(bare);
      else if (!/^(do|done|while|until|!|time)$/.test(bare))
        [words, start, last] = [[this.valueOf(bare) ?? word], at, at];
    }
    finish();
    this.depth--;
  }
}

export function parseShell(text: string): { commands: ShellCommand[]; functions: string[] } {
  const scanner = new Scanner(text.slice(0, MAX_LENGTH));
  scanner.list([]);
  return { commands: scanner.commands, functions: scanner.functions };
}
