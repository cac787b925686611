/** How text and failures look on a terminal, and elsewhere. */
import { hexOf, type Digest } from '../../../store/digest.ts';
import type { MplayerError } from '../../../store/error.ts';

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

export type Paint = (colour: keyof typeof CODES, text: string) => string;

export function painter(stream: { isTTY?: boolean }): Paint {
  const on = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return (colour, text) => (on ? `\x1b[${CODES[colour]}m${text}\x1b[0m` : text);
}

/** A build's output must not move the cursor or retitle the window. */
export function printable(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/\x1b(\[[0-9;?]*[a-zA-Z]|\][^\x07\x1b\n]*(\x07|\x1b\\)?)|[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, '');
}

/** Breaks text at spaces to fit a terminal. Elsewhere lines stay whole, so that they can be searched. */
export function wrap(text: string, stream: { isTTY?: boolean; columns?: number }, indent: number): string {
  const width = stream.isTTY ? stream.columns || 80 : Infinity;
  // eslint-disable-next-line no-control-regex
  const length = (part: string): number => part.replace(/\x1b\[\d+m/g, '').length;
  const wrapLine = (line: string): string => {
    const rows = [''];
    for (const word of line.split(/(?= \S)/)) {
      const row = rows.at(-1)!;
      if (length(row + word) > width && length(row) > indent) rows.push(' '.repeat(indent) + word.trimStart());
      else rows[rows.length - 1] += word;
    }
    return rows.map((row) => row.trimEnd()).join('\n');
  };
  return text.split('\n').map(wrapLine).join('\n');
}

export const shortDigest = (digest: Digest): string => hexOf(digest).slice(0, 12);

export function errorJson({ code, message, hint, log }: MplayerError): object {
  return { code, message, hint: hint ?? '', log };
}

export function failureText(error: MplayerError, stream: NodeJS.WriteStream, triplet?: string): string {
  const paint = painter(stream);
  const lines = [
    ...(error.logTail?.split('\n').map((line) => paint('dim', `  | ${printable(line).slice(0, 400)}`)) ?? []),
    wrap(`${paint('red', 'error:')} ${triplet ? `${triplet}: ` : ''}${printable(error.message)}`, stream, 7),
    ...(error.log ? [`  log: ${error.log}`] : []),
    ...(error.hint ? [wrap(` hint: ${error.hint}`, stream, 7)] : []),
  ];
  return `${lines.join('\n')}\n`;
}
