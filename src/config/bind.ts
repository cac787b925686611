import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Bind } from '../../layers/sandbox/mount.ts';

/**
 * Reads `PATH`, `HOST--GUEST` or `HOST:GUEST`, with `:ro` after GUEST for read-only. Either separator may also be in a
 * name, so the longest reading whose host path exists wins.
 */
export function parseBind(text: string, writable: boolean, from = '.'): Bind {
  const whole = resolve(from, text);
  if (existsSync(whole)) return { host: whole, guest: whole, writable };
  const unescape = (path: string): string => path.replaceAll('\\:', ':');
  const readings = [...text.matchAll(/(?<=.)(?:--|(?<!\\):)\s*(?=\/)/gs)].map(({ 0: separator, index }) => {
    const [, guest = '', option] = /^(.*?)(?::(ro|rw|rbind))?$/s.exec(text.slice(index + separator.length))!;
    const host = resolve(from, unescape(text.slice(0, index).trimEnd()));
    return { host, guest: resolve(unescape(guest)), writable: writable && option !== 'ro' };
  });
  const host = resolve(from, unescape(text));
  return readings.findLast((reading) => existsSync(reading.host)) ?? readings[0] ?? { host, guest: host, writable };
}
