/** Reads what a rule's script has noted for run time. contracts/rule.ts has the lines' form. */
import { isNeed } from '../../contracts/need.ts';
import type { RunWant, VersionBound } from './sightings.ts';

export function declaredWants(text: string): RunWant[] {
  return text.split('\n').flatMap((line) => {
    const [from = '', need = '', rest = ''] = line.split('\t');
    const bounds = [...rest.matchAll(/(>=|<) (\d[\d.]{0,40})/g)].map(
      ([, sign, version]) => ({ sign, version }) as VersionBound,
    );
    return isNeed(need) ? { need, from, bounds, optional: rest === 'optional' || undefined } : [];
  });
}
