/** What `check` has found, as a table for a person and as JUnit's XML. */
import { NOT_INSTALLED, TRIALS, type Check } from '../../check/trials/names.ts';
import { escapeMarkup } from '../../text/words.ts';
import { printable } from './style.ts';

export interface Checked {
  triplet: string;
  checks: Check[];
}

export function tableOf(targets: Checked[]): string[] {
  const width = Math.max(...targets.map(({ triplet }) => triplet.length)) + 2;
  const row = (title: string, cells: readonly string[]): string =>
    (title.padEnd(width) + cells.map((cell) => cell.padEnd(10)).join('')).trimEnd();
  const notes = ['skipped', 'failed'].flatMap((wanted) =>
    targets.flatMap(({ triplet, checks }) =>
      checks
        .filter(({ status, message }) => status === wanted && (wanted === 'failed' || message !== NOT_INSTALLED))
        .flatMap(({ name, message, log }) => {
          const head = `${name} ${wanted} on ${triplet}:`;
          const lines = [...message.split('\n'), ...(log ? [`log: ${log}`] : [])];
          return wanted === 'skipped' ? `${head} ${message}` : ['', head, ...lines.map((line) => `  ${line}`)];
        }),
    ),
  );
  const cells = ({ checks }: Checked): string[] =>
    checks.map(({ status }) => (status === 'failed' ? 'FAILED' : status));
  return [row('', TRIALS), ...targets.map((one) => row(one.triplet, cells(one))), ...(notes[0] ? [''] : []), ...notes];
}

const escaped = (text: string): string => escapeMarkup(printable(text));

export function junitOf(targets: Checked[]): string {
  const totals = (checks: Check[]): string => {
    const number = (wanted: string): number => checks.filter(({ status }) => status === wanted).length;
    return `tests="${checks.length}" failures="${number('failed')}" errors="0" skipped="${number('skipped')}"`;
  };
  const suites = targets.map(({ triplet, checks }) => {
    const cases = checks.map(({ name, status, message, ms }) => {
      const [first, whole] = [escaped(message.split('\n')[0]!), escaped(message)];
      const inner = {
        passed: `<system-out>${whole}</system-out>`,
        failed: `<failure message="${first}">${whole}</failure>`,
        skipped: `<skipped message="${first}"/>`,
      };
      return `    <testcase classname="${escaped(triplet)}" name="${name}" time="${ms / 1000}">${inner[status]}</testcase>\n`;
    });
    return `  <testsuite name="${escaped(triplet)}" ${totals(checks)}>\n${cases.join('')}  </testsuite>\n`;
  });
  const all = totals(targets.flatMap(({ checks }) => checks));
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="mplayer check" ${all}>\n${suites.join('')}</testsuites>\n`;
}
