/** A registry's own words for a failure. */
import type { Response } from '../http/exchange.ts';

/** A longer body is a page, not an explanation. */
const MAX_BODY = 16 << 10;
const MAX_SHOWN = 300;

const textsIn = (...values: unknown[]): string[] =>
  values.filter((value): value is string => typeof value === 'string' && value !== '');

/** The distribution specification's list of errors, a token service's single message, or plain text. */
function wordsIn(text: string): string {
  if (!/^\s*[{[<]/.test(text)) return text;
  try {
    const { errors, details, message, error, error_description: description } = JSON.parse(text);
    if (!Array.isArray(errors)) return textsIn(details, message, description, error)[0] ?? '';
    return errors.map((one) => textsIn(one?.code, one?.message, one?.detail).join(': ')).join('; ');
  } catch {
    return '';
  }
}

/** One printable line, without the `secrets`, which a server may echo. It is empty when nothing useful was said. */
export function complaintIn(body: Buffer, secrets: Iterable<string>): string {
  if (body.length > MAX_BODY) return '';
  const longestFirst = [...secrets].filter(Boolean).sort((a, b) => b.length - a.length);
  const line = longestFirst
    .reduce((text, secret) => text.replaceAll(secret, '…'), wordsIn(body.toString()))
    .replace(/[\s\p{C}]+/gu, ' ')
    .trim()
    .replace(/\.$/, '');
  return line.length > MAX_SHOWN ? `${line.slice(0, MAX_SHOWN - 1)}…` : line;
}

export async function readComplaint({ body }: Response, secrets: Iterable<string>): Promise<string> {
  let bytes = Buffer.alloc(0);
  try {
    for await (const chunk of body) if ((bytes = Buffer.concat([bytes, chunk])).length > MAX_BODY) break;
  } catch {
    // The status still counts when its explanation is cut off.
    return '';
  }
  return complaintIn(bytes, secrets);
}
