/** The three families order versions part by part, and differ in how they order one part. */

/** Runs of digits have any length. */
export const compareNumbers = (a: string, b: string): number => Math.sign(Number(BigInt(a) - BigInt(b)));

export const compareTexts = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** The epoch, the upstream version and the revision. */
export function versionParts(version: string): [string, string, string] {
  const [, epoch = '0', upstream, revision = ''] = /^(?:(\d+):)?(.*?)(?:-([^-]*))?$/s.exec(version)!;
  return [epoch, upstream!, revision];
}

export const byParts =
  (compare: (a: string, b: string) => number) =>
  (a: string, b: string): number => {
    const theirs = versionParts(b);
    return versionParts(a).reduce((order, part, place) => order || compare(part, theirs[place]!), 0);
  };
