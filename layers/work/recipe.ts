import { digestOf, hexOf, type Digest, type Key } from '../../store/digest.ts';

/** Raise it when the sandbox or the normalisation changes what a step gives. Every key changes with it. */
const RECIPE_VERSION = 1;

/** All that a step can see. Its other fields are the step's own inputs, as JSON. */
export interface Recipe {
  version: number;
  step: string;
  /** By digest, so a parent that is remade with the same bytes invalidates nothing. */
  parents: Digest[];
  [input: string]: unknown;
}

export function recipeOf(step: string, parents: readonly { digest: Digest }[], inputs: object): Recipe {
  return { ...inputs, version: RECIPE_VERSION, step, parents: parents.map((parent) => parent.digest) };
}

/** JSON with sorted keys and no spaces. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) => {
    if (item === null || typeof item !== 'object' || Array.isArray(item)) return item;
    return Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

/** A run asks for most keys several times. No recipe is changed once it is made. */
const known = new WeakMap<Recipe, Key>();

/** Node's own hash: one in JavaScript is slow until it has been compiled, which costs a cached build 20 ms. */
export function keyOf(recipe: Recipe): Key {
  if (!known.has(recipe)) known.set(recipe, hexOf(digestOf(canonicalJson(recipe))) as Key);
  return known.get(recipe)!;
}
