/** What handles a parsed document goes down it by recursion, and YAML's aliases can repeat a part without end. */
const MAX_DEPTH = 200;
const MAX_VALUES = 4_000_000;

/** Says why a parsed document is too much to handle, if it is. */
export function excessIn(document: unknown): string | undefined {
  let values = 0;
  for (let [level, depth] = [[document], 0]; level.length > 0; depth++) {
    if (depth > MAX_DEPTH) return `it is nested more than ${MAX_DEPTH} deep`;
    const below: unknown[] = [];
    for (const value of level) {
      for (const inner of typeof value === 'object' && value !== null ? Object.values(value) : []) below.push(inner);
      if (values + below.length > MAX_VALUES) return `it has more than ${MAX_VALUES} values`;
    }
    [level, values] = [below, values + below.length];
  }
  return undefined;
}
