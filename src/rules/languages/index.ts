/** The rules of the languages that have a registry. */
import type { Language } from '../../contracts/language.ts';
import type { BuildRule } from '../../contracts/rule.ts';
import { cargo } from './cargo/index.ts';
import { go } from './go/index.ts';
import { node } from './node/index.ts';
import { backEnd, bundle } from './python/index.ts';

/** In the order of detection. package.json often only serves another language's project. */
export const LANGUAGE_RULES: BuildRule[] = [cargo, go, node];

export const LANGUAGES: Record<string, Language> = Object.fromEntries(
  [...[...LANGUAGE_RULES, bundle].map(({ language }) => language!), backEnd].map((language) => [
    language.name,
    language,
  ]),
);
