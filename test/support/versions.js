import fc from 'fast-check';

/** Seeded pairs of versions that start alike, so that their ends decide. `marks` are the family's separators. */
export function versionPairs(marks, numRuns = 150) {
  const piece = fc.constantFrom('0', '1', '01', '10', 'a', 'B', 'rc', ...marks);
  const part = fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join(''));
  const pair = fc.tuple(part, part, part, fc.constantFrom('-1', '-1', '-2'));
  return fc
    .sample(pair, { seed: 7, numRuns })
    .map(([start, a, b, revision]) => [`1${start}${a}-1`, `1${start}${b}${revision}`]);
}
