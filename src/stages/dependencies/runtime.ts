/** Finds the packages that a build's files need in order to run. Each format's own tools add the shared libraries. */
import type { Search } from '../../contracts/format.ts';
import type { Want } from '../../contracts/need.ts';
import type { Steps } from '../../engine/steps.ts';
import type { RuntimePackages } from '../../package/model.ts';
import type { Finding } from '../../roots/lock-file.ts';
import { namesInBase, type Root } from '../../roots/root.ts';
import { sortedSet } from '../../text/words.ts';
import { findingsFor, tell } from './wants.ts';

/** `seen` is what the files say that they need. */
export async function runtimePackages(
  steps: Steps,
  root: Root,
  seen: Record<'main' | 'development', Want[]>,
  { providers, runtime }: Search,
  known: readonly Finding[],
): Promise<{ depends: RuntimePackages; findings: Finding[] }> {
  const main = [...runtime!.wants, ...seen.main];
  const wants = [...main, ...seen.development].filter(({ need }) => !providers[need]);
  const { findings, fresh } = await findingsFor(steps, root, wants, known);
  const base = runtime!.assumesBase ? namesInBase(root) : [];
  const counts = (one: Finding): boolean => !!one.package && !one.builtIn && !base.includes(one.package);
  const fromOf = ({ need }: Finding): string => wants.find((want) => want.need === need)!.from;
  for (const one of fresh.filter(counts)) tell(steps, one, `which ${fromOf(one)} needs to run`);
  for (const one of findings.filter((other) => !other.package))
    steps.warn(`${fromOf(one)} needs ${one.need} to run, and no package of ${steps.name} has it`);
  const packagesOf = (some: Want[]): string[] =>
    sortedSet(
      some.flatMap(
        ({ need }) =>
          providers[need] ?? findings.filter((one) => one.need === need && counts(one)).map((one) => one.package!),
      ),
    );
  return { depends: { main: packagesOf(main), development: packagesOf(seen.development) }, findings };
}
