import { median } from './measure.js';

const figure = (value) => String(Number(value.toPrecision(3)));

function verdict({ value, atMost, atLeast }) {
  if (atMost !== undefined) return `    at most ${atMost}: ${value <= atMost ? 'met' : 'MISSED'}`;
  return atLeast === undefined ? '' : `    at least ${atLeast}: ${value >= atLeast ? 'met' : 'MISSED'}`;
}

/** Prints a case's medians, spread and ratios. */
export function report({ title, series, ratios }) {
  console.log(`\n${title}`);
  for (const [name, { unit, values }] of Object.entries(series)) {
    const spread =
      values.length > 1
        ? `  (${figure(Math.min(...values))} to ${figure(Math.max(...values))}, ${values.length} runs)`
        : '';
    console.log(`  ${name.padEnd(44)}${figure(median(values)).padStart(7)} ${unit}${spread}`);
  }
  for (const one of ratios) console.log(`  ${one.name.padEnd(44)}${figure(one.value).padStart(7)}${verdict(one)}`);
}
