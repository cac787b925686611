/**
 * apt for a cross build. A relation is met by the root's own architecture, as in any other build, unless it is written
 * `NAME:target`. apt reads those as it does Build-Depends, by each package's Multi-Arch field.
 */
import { script } from '../../../contracts/script.ts';
import prelude from './prelude.sh';
import type { AptSetup } from './setup.ts';
import twoArchitectures from './two-architectures.sh';

/** Whether the machine has a handler for foreign programs is in no key. With this, qemu-user refuses to run them. */
export const NO_EMULATION = { QEMU_CPU: 'none-in-a-cross-build' };

/** Gives each package of a relation the qualifier that `change` returns for its own. */
function requalified(relation: string, change: (qualifier: string) => string): string {
  return relation.replace(/(?<=^|\| )([^\s:]+)(:\w+)?/g, (_, name: string, own = '') => name + change(own));
}

/** From the spelling of Build-Depends. */
export const forTarget = (relation: string): string =>
  requalified(relation, (own) => ({ '': ':target', ':native': '' })[own] ?? own);

/** Back to that. */
export const asBuildDepends = (relation: string): string =>
  requalified(relation, (own) => ({ '': ':native', ':target': '' })[own] ?? own);

export const forRoot = (relation: string): string => requalified(relation, () => '');

/** The start of a script that runs apt on the index. */
export function aptPrelude({ target }: AptSetup): string {
  return target ? script(prelude, { TARGET: target.triplet.architecture }, twoArchitectures) : prelude;
}
