const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

/** From 0, by the first three letters of its English name. -1 for any other word. */
export function monthNumber(name: string): number {
  return MONTHS.indexOf(name.toLowerCase());
}
