// Many small projects in one command.
import assert from 'node:assert/strict';
import { scratch, writeFiles } from '../../test/support/harness.js';
import { buildSet, link } from '../../test/support/sets.js';
import { interleave, ratio } from '../measure.js';

/** Five waves of `width` projects. Each needs two of the wave before it. */
function waves(width) {
  const name = (wave, place) => `w${wave}p${place % width}`;
  const entries = [0, 1, 2, 3, 4].flatMap((wave) =>
    Array.from({ length: width }, (_, place) => {
      const needs = wave === 0 ? [] : [...new Set([name(wave - 1, place), name(wave - 1, place + 1)])];
      return [name(wave, place), link(name(wave, place), needs)];
    }),
  );
  const [set, output] = [Object.fromEntries(entries.reverse()), scratch('output')];
  async function built() {
    const result = await buildSet(set, { output });
    return Object.keys(set).filter((each) => result[each].status !== 'cached');
  }
  return { set, built, unchanged: async () => assert.deepEqual(await built(), []) };
}

export async function manyProjects(rounds) {
  const [few, many] = [waves(1), waves(10)];
  for (const { built } of [few, many]) await built();
  const series = await interleave(rounds * 7, { '5 projects': few.unchanged, '50 projects': many.unchanged });
  writeFiles({ word: 'edited\n' }, many.set.w4p3);
  return {
    title: 'A set in five waves, with nothing changed',
    series,
    ratios: [
      ratio(series, '50 projects', '5 projects', { atMost: 10 }),
      { name: 'projects rebuilt after an edit to a leaf', value: (await many.built()).length, atMost: 1 },
    ],
  };
}
