import { sha256 } from '@noble/hashes/sha2.js';
import type { Digest, Key } from '../../store/digest.ts';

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

/** A run asks for some keys more than once, and the hash is slow until Node has compiled it. */
const known = new Map<string, Key>();

export function keyOf(recipe: Recipe): Key {
  const text = canonicalJson(recipe);
  if (!known.has(text)) known.set(text, Buffer.from(sha256(Buffer.from(text))).toString('hex') as Key);
  return known.get(text)!;
}
