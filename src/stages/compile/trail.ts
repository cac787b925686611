/** What rules/noted.sh has left of a build that failed. */
import { readFromStack } from '../../../layers/tree/stack.ts';
import { TRAIL } from '../../contracts/script.ts';
import { oneLine } from '../../text/lines.ts';

const [MOST_LINES, MAX_LINE] = [20, 2000];

/** The commands up to the one that failed, each `cd` only where the folder changes. */
export function commandsIn(upper: string): string[] {
  const read = (name: string): string[] =>
    (readFromStack([{ path: upper }], `${TRAIL.slice(1)}/${name}`)?.toString() ?? '').split('\n').filter(Boolean);
  const lines = read('commands').slice(-4 * MOST_LINES);
  const news = lines.filter((line, place) => !line.startsWith('cd ') || line !== lines[place - 2]);
  const inScript = read('failed').join(' ');
  const all = [...news.slice(-MOST_LINES), ...(inScript ? [`# in which this failed: ${inScript}`] : [])];
  return all.map((line) => oneLine(line.slice(0, MAX_LINE)));
}
