/** pacman's order of versions, as vercmp(8) has it. Unlike rpm's, it counts separators, and 1.0rc is older than 1.0. */
import { byParts, compareNumbers, compareTexts } from '../../versions.ts';

const PIECE = /^([^a-z\d]*)(\d+|[a-z]+)?(.*)/is;

const isWord = (text: string): boolean => /^[a-z]/i.test(text);

/** For what is left of the two when one has ended. */
function compareRests(a: string, b: string): number {
  if (a === '' && b === '') return 0;
  return (a === '' && !isWord(b)) || isWord(a) ? -1 : 1;
}

function compareParts(a: string, b: string): number {
  if (a === '' || b === '') return compareRests(a, b);
  const [[, gap, one = '', rest], [, theirGap, other = '', theirRest]] = [PIECE.exec(a)!, PIECE.exec(b)!];
  if (one === '' || other === '') return compareRests(one, other);
  const order =
    Math.sign(gap!.length - theirGap!.length) ||
    Number(isWord(other)) - Number(isWord(one)) ||
    (isWord(one) ? compareTexts : compareNumbers)(one, other);
  return order || compareParts(rest!, theirRest!);
}

export const compare = byParts(compareParts);
