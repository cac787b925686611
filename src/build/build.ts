/** `mplayer build` for one triplet, from the project's files to the delivered packages. Start reading here. */
import { basename, dirname, join } from 'node:path';
import { listFolder } from '../../store/files.ts';
import type { LocalPackage } from '../contracts/manager.ts';
import { NotMade } from '../engine/planned.ts';
import { addBase, baseOf } from '../roots/base.ts';
import { storeLocalPackage } from '../roots/local-package.ts';
import type { Root } from '../roots/root.ts';
import { announce } from './announce.ts';
import { outputsOf, type Output } from './handover/files.ts';
import { folderWith, type Delivery } from './handover/delivery.ts';
import type { Signer } from './handover/signer.ts';
import { addDependencies, describe, makePackages, type Packed } from './pipeline.ts';
import type { Outcome, Run } from './run.ts';
import type { SetDriver } from './set/index.ts';

/** What is to happen to the packages. */
export interface Wishes {
  delivery: Delivery;
  skipExisting: boolean;
  test?: { command?: string };
  lint: boolean;
  sbom: boolean;
  source: boolean;
  signer?: Signer;
  repository?: { force: boolean };
}

/** How far a run went, and where its packages are, skipped or not. */
interface Delivered {
  outcome: Outcome;
  folder: string;
  names: string[];
  root?: Root;
}

export async function build(run: Run, wishes: Wishes): Promise<Outcome> {
  const delivered = await buildAndDeliver(run, wishes);
  await index(run, wishes, delivered);
  return delivered.outcome;
}

/** The same for a set, which has made the packages already. */
export function setDriver(wishes: Wishes): SetDriver {
  return {
    async each(run, packed, others) {
      const along = wishes.test ? others.map(({ name, file }) => storeLocalPackage(run.steps.store, name, file)) : [];
      return (await handOver(run, wishes, packed, along)).outcome;
    },
    async last(run, { root }, outcomes) {
      const paths = outcomes.flatMap(({ packages = [] }) => packages);
      for (const folder of new Set(paths.length > 0 ? paths.map(dirname) : [run.folder])) {
        const names =
          paths.length > 0
            ? paths.filter((path) => dirname(path) === folder).map((path) => basename(path))
            : listFolder(folder);
        await index(run, wishes, { folder, names, root });
      }
    },
  };
}

async function index(run: Run, wishes: Wishes, { folder, names, root }: Omit<Delivered, 'outcome'>): Promise<void> {
  if (!wishes.repository) return;
  const { makeRepository } = await import('./handover/repository.ts');
  const based = async (): Promise<Root> => root ?? addBase(run.steps, run.empty);
  const options = { ...wishes.repository, signer: wishes.signer, folder, names, root: based };
  await makeRepository(run.steps, run.empty.platform, options);
}

const pathsIn = (folder: string, names: string[]): string[] => names.map((name) => join(folder, name));

/** --skip-existing stops as soon as the names are known. */
function skipped(run: Run, wishes: Wishes, names: string[] = [], root?: Root): Delivered | undefined {
  const folder = wishes.skipExisting && folderWith(run, names);
  if (!folder) return undefined;
  const notice = `${pathsIn(folder, names).join(', ')} is already there`;
  return { outcome: { status: 'skipped', notice }, folder, names, root };
}

async function buildAndDeliver(run: Run, wishes: Wishes): Promise<Delivered> {
  const planned = skipped(run, wishes, run.plan.fileNames);
  if (planned) return planned;

  const described = await describe(run);
  const named = skipped(run, wishes, described.fileNames, described.root);
  if (named) return named;

  const { inferred } = described.description instanceof NotMade ? {} : described.description;
  if (inferred) announce(run, described.root, inferred);
  return handOver(run, wishes, await makePackages(run, await addDependencies(run, described)));
}

/** `along` are the set's packages that these depend on. */
async function handOver(run: Run, wishes: Wishes, packed: Packed, along: LocalPackage[] = []): Promise<Delivered> {
  const { steps } = run;
  const { root, packages, description, found, attempts, provided } = packed;
  const unsigned = await outputsOf(steps, packages);
  const names = unsigned.map(({ name }) => name);
  const built = skipped(run, wishes, names, root);
  if (built) return built;

  const lint = wishes.lint ? await (await import('./handover/lint.ts')).lint(run, root, packages, names) : undefined;
  if (wishes.test) {
    const { testInstall } = await import('./handover/test-install.ts');
    const brought = packed.brought.filter(({ name }) => !along.some((other) => other.name === name));
    // A cross build's packages are installed on the triplet's own base, under emulation.
    const { builtOn, ...triplet } = root.platform.triplet;
    const base = builtOn ? await baseOf(steps.aside(), triplet) : root;
    await testInstall(steps, base, { ...wishes.test, packages, brought, along, timeoutMs: run.options.timeoutMs });
  }
  const source = wishes.source ? await (await import('./source-out/index.ts')).makeSourcePackage(run, packed) : [];
  const all = [...unsigned, ...source];
  const signed = wishes.signer
    ? await (await import('./handover/signed.ts')).signOutputs(run, wishes.signer, all, !wishes.repository)
    : all;
  const [own, sources, signatures] = [
    signed.slice(0, names.length),
    signed.slice(names.length, all.length),
    signed.slice(all.length),
  ];
  const lists = provided.flatMap(({ downloads }) => downloads.map(({ list }) => list));
  const sboms = wishes.sbom ? await (await import('./handover/sbom.ts')).sbomsFor(steps, root, own, lists) : [];

  const { folder, kept } = wishes.delivery.deliver(run, [...own, ...signatures, ...sboms]);
  const second =
    sources.length > 0 && kept.length === 0
      ? wishes.delivery.deliver({ ...run, folder: run.sourceFolder }, sources)
      : undefined;
  kept.push(...(second?.kept ?? []));
  if (kept.length > 0) {
    const notice = `kept ${kept.join(', ')}, which mplayer did not write; --force replaces it`;
    return { outcome: { status: 'skipped', notice }, folder, names, root };
  }
  const status = steps.journal.allCached() ? 'cached' : 'built';
  const listed = (some: Output[], place = folder): string[] | undefined =>
    some.length > 0 ? some.map(({ name }) => join(place, name)) : undefined;
  const more = {
    sboms: listed(sboms),
    sources: listed(sources, second?.folder),
    signatures: listed(signatures),
    inferred: description instanceof NotMade ? undefined : description.inferred,
    found: found.length > 0 ? found : undefined,
    attempts: attempts > 1 ? attempts : undefined,
    lint,
  };
  return { outcome: { status, packages: pathsIn(folder, names), ...more }, folder, names, root };
}
