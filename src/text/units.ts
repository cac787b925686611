/** Sizes, durations and months, as people write them. */
import { MplayerError } from '../../store/error.ts';

const SECONDS: [unit: RegExp, seconds: number][] = [
  [/^ms$/, 0.001],
  [/^(s|secs?|seconds?)?$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
  [/^(w|weeks?)$/, 604_800],
];

function badValue(where: string, text: string, kind: string, examples: string): MplayerError {
  return new MplayerError('bad-value', `${where}: "${text}" is not a ${kind}`, {
    hint: `Write it like ${examples}.`,
    usage: true,
  });
}

/** `500M`, `10G`, `1.5 GiB` or plain bytes. Units are powers of 1024. */
export function parseSize(text: string, where: string): number {
  const match = /^(\d{1,18}(?:\.\d+)?)\s*(?:([kmgt])i?)?b?$/i.exec(text.trim());
  if (!match) throw badValue(where, text, 'size', '500M or 20G');
  return Math.round(Number(match[1]) * 1024 ** (match[2] ? 'kmgt'.indexOf(match[2].toLowerCase()) + 1 : 0));
}

/** `90`, `90s`, `30m`, `1h30m`, `7 days` or `2w`, in milliseconds. */
export function parseDuration(text: string, where: string): number {
  const parts = text
    .trim()
    .toLowerCase()
    .split(/(?<=[a-z])\s*(?=\d)/);
  return parts.reduce((total, part) => {
    const [, number, unit = ''] = /^(\d{1,15}(?:\.\d+)?)\s*([a-z]*)$/.exec(part) ?? [];
    const seconds = SECONDS.find(([pattern]) => pattern.test(unit))?.[1];
    // In 1h30, the 30 could be minutes or seconds.
    if (!number || !seconds || (unit === '' && parts.length > 1))
      throw badValue(where, text, 'duration', '90s, 30m, 1h30m or 7d');
    return total + Number(number) * seconds * 1000;
  }, 0);
}

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), 4);
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${'KMGT'[power - 1]}iB`;
}

export function formatDuration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 100_000) return `${(ms / 1000).toFixed(1)} s`;
  if (ms < 6_000_000) return `${Math.round(ms / 60_000)} min`;
  return ms < 172_800_000 ? `${Math.round(ms / 3_600_000)} h` : `${Math.round(ms / 86_400_000)} d`;
}

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

/** From 0, by the first three letters of its English name. -1 for any other word. */
export function monthNumber(name: string): number {
  return MONTHS.indexOf(name.toLowerCase());
}
