/** The times of a project's source and of its packages. */
import { MplayerError } from '../../../../store/error.ts';
import { isMade } from '../../../engine/planned.ts';
import { headOf, type Head } from '../../../project/git/head.ts';
import { layersOf, type Root } from '../../../roots/root.ts';
import type { Run } from '../../run.ts';

export interface Dates {
  /** Of the source's files. No commit changes it. */
  epoch: number;
  /** Of the packages: the same, or that of a later commit. */
  date: number;
  head?: Head;
}

function epochFromEnvironment(): number | undefined {
  const text = process.env.SOURCE_DATE_EPOCH;
  if (!text) return undefined;
  if (/^\d{1,10}$/.test(text)) return Number(text);
  throw new MplayerError('bad-value', `SOURCE_DATE_EPOCH is "${text}", which is not a time`, {
    hint: 'Set it to seconds since 1970, or unset it.',
    usage: true,
  });
}

/** A base that is not made yet has no date. The last build's is the best guess. */
function epochOfBase({ steps }: Run, root: Root): number {
  const base = layersOf(root)[0]!;
  return isMade(base) ? base.epoch : (steps.journal.previousLayers('source')[0]?.epoch ?? 0);
}

/** It refuses a bad value before any base is made. A time that the user or a changelog gives holds for everything. */
export function datesOn(run: Run): (based: Root) => Promise<Dates> {
  const given = epochFromEnvironment() ?? run.plan.epoch;
  return async (based) => {
    const epoch = given ?? epochOfBase(run, based);
    const head = await headOf(run.project, (...question) => run.reader.remember(...question));
    return { epoch, date: given ?? Math.max(epoch, head?.time ?? 0), head };
  };
}
