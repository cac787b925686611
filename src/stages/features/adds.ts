/** Traces the libraries that a package links to back to the features that brought them. */
import { handoverOf } from '../../check/packages.ts';
import type { Feature, ReportedFeature } from '../../contracts/feature.ts';
import type { Need } from '../../contracts/need.ts';
import { script } from '../../contracts/script.ts';
import type { Planned } from '../../engine/planned.ts';
import type { Steps } from '../../engine/steps.ts';
import { runQuery } from '../../roots/query.ts';
import { layersOf, type Root } from '../../roots/root.ts';
import { otherNeeds } from '../../rules/wants/standard.ts';
import { sortedSet } from '../../text/words.ts';
import ADDS from './adds.sh';

const modulesIn = (needs: string[]): string[] => needs.flatMap((need) => /^pkgconfig\((.*)\)$/.exec(need)?.[1] ?? []);

/** `answer` is that of adds.sh. What the `required` modules link to would be there anyway. */
export function addsIn(answer: string, features: Feature[], required: Need[]): ReportedFeature[] {
  const rows = answer.split('\n').map((line) => line.split(' '));
  const rowsOf = (kind: string): [string, string[]][] =>
    rows.filter(([first]) => first === kind).map(([, name = '', ...rest]) => [name, rest]);
  const [owners, modules] = [new Map(rowsOf('file')), new Map(rowsOf('module'))];
  const flagsOf = (needs: string[]): string[] => modulesIn(needs).flatMap((name) => modules.get(name) ?? []);
  const anyway = flagsOf(required);

  function isOf(soname: string, { need, packages: [name = ''] = [] }: Feature): boolean {
    const stem = soname.replace(/^lib|\.so.*/g, '');
    return [stem, stem.replace(/-[\d.]+$/, '')].some((library) => {
      if (anyway.includes(`-l${library}`) || otherNeeds('library', [library]).length === 0) return false;
      const [holder] = owners.get(`lib${library}.so`) ?? [];
      // The package may be the default that stands for a version's.
      const isHeld =
        holder === name || new RegExp(`^${name.replace(/-dev$/, '').replace(/\W/g, '\\$&')}\\d`).test(holder ?? '');
      return isHeld || need === `library(${library})` || flagsOf([need]).includes(`-l${library}`);
    });
  }
  return features.map((feature) => {
    const linked = feature.off || !feature.packages ? [] : rowsOf('needed').filter(([soname]) => isOf(soname, feature));
    const adds = sortedSet(linked.flatMap(([soname]) => owners.get(soname) ?? []));
    return adds.length > 0 ? { ...feature, adds } : feature;
  });
}

export async function withAdds(
  steps: Steps,
  root: Root,
  built: Planned,
  features: Feature[],
  required: Need[],
): Promise<ReportedFeature[]> {
  const { functions } = await handoverOf(root.platform);
  const args = modulesIn([...features.filter(({ off }) => !off).map(({ need }) => need), ...required]);
  const query = {
    what: 'what the features add',
    job: { script: script(functions, ADDS), args },
    stack: [...layersOf(root), built],
  };
  return addsIn(await runQuery(steps, root.platform, query), features, required);
}
