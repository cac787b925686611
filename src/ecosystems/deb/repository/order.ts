/** dpkg's order of versions, as deb-version(7) has it. */
import { byParts, compareNumbers } from '../../versions.ts';

/** A tilde comes before the end, that before the letters, and those before all else. */
const weight = (mark?: string): number =>
  mark === undefined ? 0 : mark === '~' ? -1 : mark.charCodeAt(0) + (/[a-z]/i.test(mark) ? 0 : 256);

function compareWords(a = '', b = ''): number {
  let place = 0;
  while (place < a.length && a[place] === b[place]) place++;
  return Math.sign(weight(a[place]) - weight(b[place]));
}

export const compare = byParts((a, b) => {
  // Words and numbers take turns, and a word comes first.
  const [ours, theirs] = [a.split(/(\d+)/), b.split(/(\d+)/)];
  for (let place = 0; place < Math.max(ours.length, theirs.length); place += 2) {
    const order =
      compareWords(ours[place], theirs[place]) || compareNumbers(ours[place + 1] ?? '0', theirs[place + 1] ?? '0');
    if (order !== 0) return order;
  }
  return 0;
});
