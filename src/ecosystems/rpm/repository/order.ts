/** rpm's order of versions, as rpm-version(7) has it. */
import { byParts, compareNumbers, compareTexts } from '../../versions.ts';

/** A tilde comes before the end, that before a caret, then letters, then numbers. */
const rank = (piece?: string): number =>
  piece === undefined ? 1 : piece === '~' ? 0 : piece === '^' ? 2 : /\d/.test(piece) ? 4 : 3;

export const compare = byParts((a, b) => {
  const [ours, theirs] = [a, b].map((text): string[] => text.match(/\d+|[a-z]+|[~^]/gi) ?? []) as [string[], string[]];
  for (let place = 0; place < Math.max(ours.length, theirs.length); place++) {
    const [one, other] = [ours[place], theirs[place]];
    const order = Math.sign(rank(one) - rank(other)) || (rank(one) === 4 ? compareNumbers : compareTexts)(one!, other!);
    if (order !== 0) return order;
  }
  return 0;
});
