/** Finds the packages that a build's files need in order to run. Each format's own tools add the shared libraries. */
import type { Providers } from '../../contracts/need.ts';
import type { Steps } from '../../engine/steps.ts';
import type { RuntimePackages } from '../../package/model.ts';
import type { Finding } from '../../roots/lock-file.ts';
import { resolve } from '../../roots/resolve.ts';
import { installedBy, namesInBase, type Root } from '../../roots/root.ts';
import type { RunWant } from '../../rules/run-time/sightings.ts';
import { sortedSet } from '../../text/words.ts';
import { boundedBy } from './bounds.ts';
import { findingsFor, tell } from './wants.ts';

export interface Seeker {
  steps: Steps;
  root: Root;
  providers: Providers;
  assumesBase: boolean;
  known: readonly Finding[];
  /** Spells `NAME >= VERSION` for the package manager. */
  spell(text: string): string[];
}

/** Gives their versions to the findings that some bound concerns. A lock file's stay as they are. */
async function withVersions({ steps, root }: Seeker, findings: Finding[], wants: RunWant[]): Promise<Finding[]> {
  const asked = findings.filter(
    ({ need, package: name, version }) =>
      name &&
      !version &&
      wants.some((want) => want.need === need && want.bounds?.length) &&
      !root.lock?.target.found?.some((one) => one.need === need),
  );
  const optional = asked.map((one) => ({ text: one.package!, from: 'the search' }));
  const { change } = await resolve(steps.aside(), root, { required: [], optional });
  const all = [...change.install, ...installedBy(root).reverse()];
  return findings.map((one) =>
    asked.includes(one) ? { ...one, version: all.find(({ name }) => name === one.package)?.version } : one,
  );
}

/** `seen` is what the files show that they need. `named` are the packages that stand as they are, the project's own among them. */
export async function runtimePackages(
  seeker: Seeker,
  seen: Record<'main' | 'development', RunWant[]>,
  named: string[],
): Promise<{ depends: Required<RuntimePackages>; findings: Finding[] }> {
  const { steps, root, providers, known } = seeker;
  const wants = [...seen.main, ...seen.development];
  const isSought = ({ need }: RunWant): boolean => !providers[need];
  const first = await findingsFor(steps, root, wants.filter(isSought), known);
  const lacking = wants.filter(({ need }) => first.findings.some((one) => one.need === need && !one.package));
  const others = lacking.flatMap(({ instead = [], from }) => instead.map((need) => ({ need, from })));
  const second = await findingsFor(steps, root, others.filter(isSought), [...first.findings, ...known]);
  const fresh = [...first.fresh, ...second.fresh].map(({ need }) => need);
  const all = [...new Set([...first.findings, ...second.findings])];
  const findings = await withVersions(seeker, all, wants);

  const base = seeker.assumesBase ? namesInBase(root) : [];
  /** Nothing when the distribution cannot meet it. */
  function meeting({ need, instead = [] }: RunWant): Finding[] | undefined {
    for (const one of [need, ...instead]) {
      const finding = findings.find((other) => other.need === one && other.package);
      const installed = (name: string): string | undefined =>
        installedBy(root).findLast((it) => it.name === name)?.version;
      if (providers[one]) return providers[one].map((name) => ({ need: one, package: name, version: installed(name) }));
      if (finding) return finding.builtIn || base.includes(finding.package!) ? [] : [finding];
    }
    return undefined;
  }
  function packagesOf(some: RunWant[]): string[] {
    const texts = some.flatMap((want) => {
      const met = meeting(want)?.filter((one) => !named.includes(one.package!));
      if (!met && !want.quiet && !want.optional)
        steps.warn(`${want.from} needs ${want.need} to run, and no package of ${steps.name} has it`);
      return (met ?? []).flatMap((one) => {
        if (fresh.includes(one.need) && !want.optional) tell(steps, one, `which ${want.from} needs to run`);
        const { requirements, warning } = boundedBy(want, one, steps.name);
        if (warning) steps.warn(warning);
        return requirements.flatMap((text) => (text === one.package ? text : seeker.spell(text)));
      });
    });
    return sortedSet(texts.filter((text) => !texts.some((other) => other !== text && nameIn(other) === text)));
  }
  const depends = {
    main: packagesOf(seen.main.filter(({ optional }) => !optional)),
    development: packagesOf(seen.development),
    suggested: packagesOf(seen.main.filter(({ optional }) => optional)).map(nameIn),
  };
  return { depends, findings };
}

export const nameIn = (requirement: string): string => requirement.split(/[ <>=]/)[0]!;
