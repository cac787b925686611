import { script } from '../../contracts/script.ts';
import { byConventions } from '../index.ts';
import { OWN_SCRIPT } from '../own-script.ts';
import prepare from './prepare.sh';

/** The start of each format's script for a Python project. `conventions` is as for `byConventions`. */
export function pythonPrelude(conventions: string): string {
  return script(byConventions(conventions), OWN_SCRIPT, prepare);
}
