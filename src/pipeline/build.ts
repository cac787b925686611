/** `mplayer build` for one triplet, from the project's files to the delivered packages. Start reading here. */
import { join } from 'node:path';
import { outputsOf, type Output } from '../check/packages.ts';
import { NotMade } from '../engine/planned.ts';
import { folderWith, parcelOf, type Delivery, type Parcel, type Terms } from '../publish/delivery.ts';
import { addBase, baseOf } from '../roots/base.ts';
import { storeLocalPackage } from '../roots/request.ts';
import type { Root } from '../roots/root.ts';
import type { Outcome, Run } from '../stages/run.ts';
import { describe, packagesOf, type Packed } from './pipeline.ts';
import type { SetDriver } from './set/index.ts';
import type { Offer } from './set/offers.ts';
import { requireSound } from './soundness/index.ts';

/** What is to happen to the packages. */
export interface Wishes extends Terms {
  delivery: Delivery;
  test?: { command?: string };
  lint: boolean;
  sbom: boolean;
  source: boolean;
}

/** For a set, which has made the packages already. A repository gets them all in one change, with one index. */
export function setDriver(wishes: Wishes): SetDriver {
  const { delivery } = wishes;
  /** By triplet and project. */
  const waiting = new Map<string, Map<string, Parcel>>();
  return {
    each(run, packed, others) {
      const { name } = run.steps;
      return handOver(run, wishes, packed, others, (parcel) => {
        if (wishes.skipExisting || !delivery.isRepository(parcel.folder)) return false;
        waiting.set(name, (waiting.get(name) ?? new Map<string, Parcel>()).set(run.project.identity, parcel));
        return true;
      });
    },
    async last(run, { root }) {
      const parcels = [...(waiting.get(run.steps.name)?.values() ?? [])];
      for (const folder of new Set(parcels.map((one) => one.folder))) {
        const own = parcels.filter((one) => one.folder === folder);
        await delivery.deliver(run, folder, own, async () => root);
      }
    },
  };
}

const pathsIn = (folder: string, names: string[]): string[] => names.map((name) => join(folder, name));

/** --skip-existing stops as soon as the names are known. */
async function skipped(run: Run, wishes: Wishes, names: string[] = [], root?: Root): Promise<Outcome | undefined> {
  const folder = wishes.skipExisting && folderWith(run, names);
  if (!folder) return undefined;
  await wishes.delivery.index(run, folder, names, async () => root ?? addBase(run.steps, run.empty));
  return { status: 'skipped', notice: `${pathsIn(folder, names).join(', ')} is already there` };
}

export async function build(run: Run, wishes: Wishes): Promise<Outcome> {
  const planned = await skipped(run, wishes, run.plan.fileNames);
  if (planned) return planned;

  const described = await describe(run);
  const named = await skipped(run, wishes, described.fileNames, described.root);
  if (named) return named;

  return handOver(run, wishes, await packagesOf(run, described));
}

/** `others` are the set's packages that these depend on. `defer` may take the parcel, to deliver it later. */
async function handOver(
  run: Run,
  wishes: Wishes,
  packed: Packed,
  others: Offer[] = [],
  defer?: (parcel: Parcel) => boolean,
): Promise<Outcome> {
  const { steps, platform } = run;
  const { timeoutMs } = run.options;
  const { delivery, signer } = wishes;
  const { root, packages, description, found, attempts, looks, reported, provided } = packed;
  const unsigned = await outputsOf(steps, packages);
  const names = unsigned.map(({ name }) => name);
  const built = await skipped(run, wishes, names, root);
  if (built) return built;
  await requireSound(run, packed, others);

  const source = wishes.source ? await (await import('./source-out/index.ts')).makeSourcePackage(run, packed) : [];
  const depends = async (): Promise<string[]> => (await import('./set/offers.ts')).dependsOf(steps, root, packages);
  const findings = wishes.lint
    ? await (
        await import('../check/lint.ts')
      ).lint(steps, root, { packages, names, sources: source, depends }, timeoutMs)
    : undefined;
  if (wishes.test) {
    const along = others.map(({ name, file }) => storeLocalPackage(steps.store, name, file!));
    const brought = packed.brought.filter(({ name }) => !along.some((other) => other.name === name));
    // A cross build's packages are installed on the triplet's own base, under emulation.
    const { builtOn, ...triplet } = platform.triplet;
    const base = builtOn ? await baseOf(steps.aside(), triplet) : root;
    const { testInstall } = await import('../check/test-install.ts');
    await testInstall(steps, base, { ...wishes.test, packages, brought, along, timeoutMs });
  }
  const all = [...unsigned, ...source];
  const warns = !delivery.isRepository(run.folder);
  const signing = signer && (await import('../publish/signed.ts'));
  const signed = signing ? await signing.signOutputs(steps, platform, signer, all, warns) : all;
  const [own, sources, signatures] = [
    signed.slice(0, names.length),
    signed.slice(names.length, all.length),
    signed.slice(all.length),
  ];
  const lists = provided.flatMap(({ downloads }) => downloads.map(({ list }) => list));
  const sboms = wishes.sbom ? await (await import('../publish/sbom.ts')).sbomsFor(steps, root, own, lists) : [];

  const parcel = parcelOf(run, [...own, ...signatures, ...sboms], sources);
  const { folder, sourceFolder } = parcel;
  const kept = defer?.(parcel) ? [] : await delivery.deliver(run, folder, [parcel], async () => root);
  if (kept.length > 0) {
    await delivery.index(run, folder, names, async () => root);
    return { status: 'skipped', notice: `kept ${kept.join(', ')}, which mplayer did not write; --force replaces it` };
  }
  const status = steps.journal.allCached() ? 'cached' : 'built';
  const listed = (some: Output[], place = folder): string[] | undefined =>
    some.length > 0 ? some.map(({ name }) => join(place, name)) : undefined;
  const more = {
    sboms: listed(sboms),
    sources: listed(sources, sourceFolder),
    signatures: listed(signatures),
    inferred: description instanceof NotMade ? undefined : description.inferred,
    changes: packed.changes,
    found: found.length > 0 ? found : undefined,
    features: reported.length > 0 ? reported : undefined,
    looks: looks || undefined,
    attempts: attempts > 1 ? attempts : undefined,
    lint: findings,
  };
  return { status, packages: pathsIn(folder, names), ...more };
}
