/** debian/changelog. Only its top entry matters to a build. */
import type { Project } from '../../../project/project.ts';
import { monthNumber } from '../../../text/units.ts';
import { badInput } from '../../../text/read.ts';

export interface ChangelogEntry {
  source: string;
  version: string;
  /** The first that it names. */
  suite: string;
  author: string;
  /** In seconds. */
  time: number;
  /** It rebuilds the entry before it, for one architecture. */
  binaryOnly: boolean;
}

/** These read a line whose spaces were made single. */
const HEADING =
  /^([a-z0-9][a-z0-9+.-]{0,127}) ?\( ?(\d[a-z0-9.+:~-]{0,127}) ?\) ?((?: ?[a-z0-9+.-]+(?![a-z0-9+.-]))+) ?;(.*)$/i;
const TRAILER = /^-- ?([^<>]*<[^<>]*>) ?(.*)$/;
const DATE =
  /^(?:[a-z]+,? )?(\d\d?) ([a-z]{3})[a-z]* (\d{4}) (\d\d?):(\d\d)(?::(\d\d))? ?(?:([+-])(\d\d):?(\d\d)|UTC?|GMT|Z)(?: \(.*\))?$/i;

const squeezed = (line: string): string => line.slice(0, 1000).replace(/\s+/g, ' ').trim();
const isContent = (line: string): boolean => !/^(#|\s*$)/.test(line);

/** Date.parse would take almost any text, and read a date without a zone in the host's. */
function parseDate(text: string): { time: number; strict: string } | undefined {
  const [, day, name = '', year, hour, minute, second = '00', sign = '+', zoneHour = '00', zoneMinute = '00'] =
    DATE.exec(text) ?? [];
  const month = monthNumber(name);
  const local = new Date(Date.UTC(Number(year), month, Number(day), Number(hour), Number(minute), Number(second)));
  // A 31 February or a 25th hour would roll over.
  if (month < 0 || local.getUTCDate() !== Number(day) || Number(minute) > 59) return undefined;
  const time = local.getTime() / 1000 - Number(`${sign}1`) * (Number(zoneHour) * 3600 + Number(zoneMinute) * 60);
  return time < 0 ? undefined : { time, strict: local.toUTCString().replace('GMT', sign + zoneHour + zoneMinute) };
}

function trailerIn(line: string): { author: string; date: string } | undefined {
  const [, author, date = ''] = TRAILER.exec(squeezed(line)) ?? [];
  // A deeply indented line may be a change that starts with two dashes.
  return author && (/^\s?--/.test(line) || DATE.test(date))
    ? { author: author.replace(/ ?</, ' <').trim(), date }
    : undefined;
}

/** Old entries may be in any code page. */
export function readChangelog(project: Project, file: string): string {
  return project.text(file, true);
}

/** The time of the top entry, if it has one. */
export function changelogTime(text: string): number | undefined {
  const trailer = text.split('\n').find(trailerIn);
  return trailer === undefined ? undefined : parseDate(trailerIn(trailer)!.date)?.time;
}

export function topEntry(text: string, file: string): ChangelogEntry {
  const lines = text.split('\n');
  const first = lines.findIndex((line) => isContent(line.trimStart()));
  const [, source, version, suites = '', options = ''] = HEADING.exec(squeezed(lines[first] ?? '')) ?? [];
  if (!source || !version) {
    throw badInput(
      file,
      first + 1,
      'this does not start a changelog entry',
      'Write it like: hello (1.0-1) unstable; urgency=medium',
    );
  }
  const last = lines.findIndex(
    (line, index) => index > first && (trailerIn(line) || HEADING.test(line.slice(0, 1000))),
  );
  const trailer = trailerIn(lines[last] ?? '');
  const time = trailer && parseDate(trailer.date)?.time;
  if (time === undefined) {
    throw badInput(
      file,
      (trailer ? last : first) + 1,
      trailer ? `"${trailer.date}" is not a date with its time and zone` : 'this entry has no closing line',
      'End it like: " -- Your Name <you@example.org>  Mon, 05 Jan 2026 12:00:00 +0000" (date -R prints the date).',
    );
  }
  const binaryOnly = /(^|,) ?binary-only ?= ?yes ?(,|$)/i.test(options);
  return { source, version, suite: suites.trim().split(' ')[0]!, author: trailer!.author, time, binaryOnly };
}

/** An entry with one change. */
export function entryText(
  { source, version, suite, author, time }: Omit<ChangelogEntry, 'binaryOnly'>,
  change: string,
): string {
  const date = new Date(time * 1000).toUTCString().replace('GMT', '+0000');
  return `${source} (${version}) ${suite}; urgency=medium\n\n  * ${change}\n\n -- ${author}  ${date}\n`;
}

export const upstreamVersion = (version: string): string => version.replace(/^\d+:|-[^-]*$/g, '');

/** A version below the top entry's that has the same upstream one, and was released. */
export function earlierRelease(text: string): string | undefined {
  const [top, ...older] = text.split('\n').flatMap((line) => {
    const [, , version, suites = ''] = (/^\S/.test(line) && HEADING.exec(squeezed(line))) || [];
    return version ? [{ version, suites }] : [];
  });
  return older.find(
    ({ version, suites }) => upstreamVersion(version) === upstreamVersion(top!.version) && !/UNRELEASED/i.test(suites),
  )?.version;
}

function strictLine(line: string): string {
  if (!isContent(line.trimStart()) && !/^\s{2,}#/.test(line)) return '';
  const [, source, version, suites = '', options = ''] = HEADING.exec(squeezed(line)) ?? [];
  if (source && /^\S|urgency ?=/i.test(line.slice(0, 1000)))
    return `${source} (${version}) ${suites.trim()}; ${options.replace(/ ?= ?/g, '=').replace(/,$/, '').trim()}`;
  const trailer = trailerIn(line);
  const date = trailer && parseDate(trailer.date);
  if (date) return ` -- ${trailer.author}  ${date.strict}`;
  return line.startsWith('  ') ? line.trimEnd() : `  ${line.trim()}`;
}

/** The changelog for dpkg's tools, which count spaces. One whose top entry suits them stays as it is. */
export function strictChangelog(text: string): string {
  const lines = text.split('\n');
  const [heading = '', ...rest] = lines.slice(0, lines.findIndex(trailerIn) + 1).filter(isContent);
  const trailer = rest.pop() ?? '';
  const suits =
    /^\S/.test(text) &&
    heading === strictLine(heading) &&
    rest.every((line) => /^[ \t]{2}/.test(line)) &&
    /^ -- [^<]* <.*> {2}[A-Z][a-z]{2}, +\d\d? [A-Z][a-z]{2} \d{4} \d\d?:\d\d:\d\d [+-]\d{4}$/.test(
      trailer.slice(0, 1000),
    );
  return suits && text.endsWith('\n') ? text : `${lines.map(strictLine).join('\n').trim()}\n`;
}
