import { decode } from 'ini';
import { withoutComment, badInput } from './read.ts';

export interface IniValue {
  /** Continuation lines are joined by newlines. */
  value: string;
  line: number;
}

/** Keys are in lower case. */
export type IniSection = Map<string, IniValue>;

/** Each section gets a copy of the defaults, so neither may be endless. */
const MAX_SECTIONS = 500;
const MAX_KEYS = 2000;

/** Python would keep a comment after a value, and quotes all around it. Nobody means that. */
function bare(written: string): string {
  const value = withoutComment(written, '#;');
  return /^("[^"\\]*"|'[^'\\]*')$/.test(value) ? String(decode(`value="${value.slice(1, -1)}"`).value) : value;
}

/**
 * Reads Python's INI dialect. Section names are in lower case with single spaces, and each section includes what
 * `default` has. The ini library alone would nest sections at dots, and knows neither `:` nor continuation lines.
 */
export function parsePythonIni(text: string, file: string): Map<string, IniSection> {
  const sections = new Map<string, IniSection>();
  const repeats: { key: string; first: IniValue; entry: IniValue }[] = [];
  let section: IniSection | undefined;
  let open: { entry: IniValue; indent: number } | undefined;
  for (const [index, raw] of text.split('\n').entries()) {
    const content = raw.trim();
    if (content === '' || /^[#;]/.test(content)) continue;
    const fault = (cause: string, hint: string): Error => badInput(file, index + 1, cause, hint);
    const indent = raw.search(/\S/);
    if (open && indent > open.indent) {
      open.entry.value += (open.entry.value && '\n') + withoutComment(content);
      continue;
    }
    const header = /^\[([^\]]+)\]/.exec(content);
    const separator = content.search(/[=:]/);
    if (header) {
      const name = header[1]!.trim().toLowerCase().split(/\s+/).join(' ');
      sections.set(name, (section = sections.get(name) ?? new Map()));
      open = undefined;
    } else if (separator < 1) {
      throw fault(
        `"${content.slice(0, 60)}" is neither a [section] nor key = value`,
        'Indent a line that continues a value; start a comment with #.',
      );
    } else if (!section) {
      throw fault('this entry comes before any section', 'Put a line such as [DEFAULT] above it.');
    } else {
      const key = content.slice(0, separator).trim().toLowerCase();
      const entry = { value: bare(content.slice(separator + 1)), line: index + 1 };
      const first = section.get(key);
      if (first) repeats.push({ key, first, entry });
      else section.set(key, entry);
      open = { entry, indent };
    }
    if (sections.size > MAX_SECTIONS || (section?.size ?? 0) > MAX_KEYS)
      throw fault(`over the limit of ${MAX_SECTIONS} sections of ${MAX_KEYS} keys`, 'Check that it is the right file.');
  }
  for (const { key, first, entry } of repeats)
    if (first.value !== entry.value)
      throw badInput(file, entry.line, `${key} is also set on line ${first.line}`, 'Keep one of the two.');
  const defaults = sections.get('default') ?? [];
  return new Map([...sections].map(([name, own]) => [name, new Map([...defaults, ...own])]));
}
