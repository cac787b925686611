import type { MplayerError } from '../../../store/error.ts';
import { painter, printable, wrap } from './style.ts';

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
