/** How a package stands to others, besides its dependencies. */
export const RELATIONS = [
  'pre-depends',
  'recommends',
  'suggests',
  'provides',
  'conflicts',
  'breaks',
  'replaces',
] as const;
export type Relation = (typeof RELATIONS)[number];
