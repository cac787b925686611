/** Which few builds serve all the triplets. */

/** Above this many builds, the search for the very fewest would take too long. */
const MOST_EXACT = 16;

/** `serves` has the triplets on which each build passes. Of equal choices, that of the earlier builds counts. */
export function fewestBuilds(serves: string[][]): number[] {
  const all = new Set(serves.flat());
  const places = serves.map((_, place) => place);
  const covers = (some: number[]): boolean => new Set(some.flatMap((place) => serves[place]!)).size === all.size;
  if (serves.length > MOST_EXACT)
    return places.reduceRight(
      (kept, place) => (covers(kept.filter((one) => one !== place)) ? kept.filter((one) => one !== place) : kept),
      places,
    );
  const choices = Array.from({ length: 2 ** serves.length }, (_, bits) =>
    places.filter((place) => bits & (1 << place)),
  );
  return choices.sort((a, b) => a.length - b.length).find(covers)!;
}
