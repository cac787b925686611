/** What a build needs, in terms that name no distribution. Rules ask for these, and ecosystems name the packages. */
export type Need = `${'command' | 'header'}(${string})`;

/** An ecosystem's packages for some needs. An empty list says that its toolchain has them. */
export type Providers = Partial<Record<Need, string[]>>;

/** A need that is not listed is met by the package of its name, as `command(cmake)` is by cmake. */
export function packagesFor(needs: readonly Need[], providers: Providers): string[] {
  return needs.flatMap((need) => providers[need] ?? need.slice(need.indexOf('(') + 1, -1));
}
