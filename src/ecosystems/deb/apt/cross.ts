/**
 * apt for a cross build. A relation is met by the root's own architecture, as in any other build, unless it is written
 * `NAME:target`. apt reads those as it does Build-Depends, by each package's Multi-Arch field.
 */
import type { Query } from '../../../contracts/manager.ts';
import type { AptSetup } from './setup.ts';

/** Gives each package of a relation the qualifier that `change` returns for its own. */
function requalified(relation: string, change: (qualifier: string) => string): string {
  return relation.replace(/(?<=^|\| )([^\s:]+)(:\w+)?/g, (_, name: string, own = '') => name + change(own));
}

/** From the spelling of Build-Depends. */
export const forTarget = (relation: string): string =>
  requalified(relation, (own) => ({ '': ':target', ':native': '' })[own] ?? own);

/** Back to that. */
const asBuildDepends = (relation: string): string =>
  requalified(relation, (own) => ({ '': ':native', ':target': '' })[own] ?? own);

export const forRoot = (relation: string): string => requalified(relation, () => '');

/** apt's command with its arguments, and whether they are Build-Depends. A base is asked for by names and patterns. */
export function questionOf(
  { target }: AptSetup,
  { requirements, local, stack }: Query,
): { words: string[]; isForTarget?: true } {
  const isBase = stack.length === 0;
  const plain = { words: [isBase ? 'install' : 'satisfy', ...requirements] };
  if (!target) return plain;
  const { architecture } = target.triplet;
  const inBase = (text: string): string =>
    text.startsWith('?')
      ? `?and(${text},?not(?architecture(${architecture})))`
      : text.replace(/:target$/, `:${architecture}`);
  if (isBase) return { words: plain.words.map(inBase) };
  // apt finds no `NAME:native` for a name that a package only provides, so that is written only where it must be.
  if (local.length === 0 && !requirements.some((text) => text.includes(':target'))) return plain;
  return { words: ['satisfy', ...requirements.map(asBuildDepends)], isForTarget: true };
}
