/** The limits of a step, as the command line and the configuration write them. */
import type { Limits } from '../../layers/work/work.ts';
import { MplayerError } from '../../store/error.ts';
import { parseSize } from '../text/units.ts';

/** Less would not start a container, and is most likely a number without its unit. */
const LEAST_MEMORY = 4 << 20;
/** The kernel's own. */
const MOST_PIDS = 4_194_304;

function within(value: number, least: number, most: number, [text, where]: string[], example: string): number {
  if (value === 0 || (value >= least && value <= most)) return value;
  throw new MplayerError('bad-value', `${where} cannot be "${text}"`, {
    hint: `Write ${example}, or 0 for no limit.`,
    usage: true,
  });
}

const numberIn = (text: string, form: RegExp): number => (form.test(text) ? Number(text) : NaN);

export const LIMIT_PARSERS: Record<keyof Limits, (text: string, where: string) => number> = {
  memory: (...given) => within(parseSize(...given), LEAST_MEMORY, 2 ** 53, given, 'a size of 4M or more, like 2G'),
  cpus: (...given) =>
    within(numberIn(given[0], /^\d*\.?\d+$/), 0.01, 65536, given, 'a number from 0.01, like 2 or 0.5'),
  pids: (...given) => within(numberIn(given[0], /^\d+$/), 1, MOST_PIDS, given, `a whole number up to ${MOST_PIDS}`),
};
