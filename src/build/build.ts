/** `mplayer build` for one triplet, from the project's files to the delivered packages. Start reading here. */
import { join } from 'node:path';
import { NotMade } from '../engine/planned.ts';
import { addBase } from '../roots/base.ts';
import type { Root } from '../roots/root.ts';
import { announce } from './announce.ts';
import { outputsOf } from './handover/files.ts';
import { folderWith, type Delivery } from './handover/delivery.ts';
import type { Signer } from './handover/signer.ts';
import { addDependencies, describe, makePackages } from './pipeline.ts';
import type { Outcome, Run } from './run.ts';

/** What is to happen to the packages. */
export interface Wishes {
  delivery: Delivery;
  skipExisting: boolean;
  test?: { command?: string };
  lint: boolean;
  sbom: boolean;
  repository?: { signer?: Signer; force: boolean };
}

/** How far a run went, and where its packages are, skipped or not. */
interface Delivered {
  outcome: Outcome;
  folder: string;
  names: string[];
  root?: Root;
}

export async function build(run: Run, wishes: Wishes): Promise<Outcome> {
  const { steps } = run;
  const { outcome, folder, names, root } = await buildAndDeliver(run, wishes);
  if (wishes.repository) {
    const { makeRepository } = await import('./handover/repository.ts');
    const based = async (): Promise<Root> => root ?? addBase(steps, run.empty);
    await makeRepository(steps, run.empty.platform, { ...wishes.repository, folder, names, root: based });
  }
  return outcome;
}

async function buildAndDeliver(run: Run, wishes: Wishes): Promise<Delivered> {
  const { steps } = run;
  const paths = (folder: string, names: string[]): string[] => names.map((name) => join(folder, name));
  /** --skip-existing stops as soon as the names are known. */
  function skipped(names: string[] = [], root?: Root): Delivered | undefined {
    const folder = wishes.skipExisting && folderWith(run, names);
    if (!folder) return undefined;
    const notice = `${paths(folder, names).join(', ')} is already there`;
    return { outcome: { status: 'skipped', notice }, folder, names, root };
  }

  const planned = skipped(run.plan.fileNames);
  if (planned) return planned;

  const described = await describe(run);
  const named = skipped(described.fileNames, described.root);
  if (named) return named;

  const { inferred } = described.description instanceof NotMade ? {} : described.description;
  if (inferred) announce(run, described.root, inferred);
  const { root, packages, brought, found, attempts, provided } = await makePackages(
    run,
    await addDependencies(run, described),
  );
  const outputs = await outputsOf(steps, packages);
  const names = outputs.map(({ name }) => name);
  const built = skipped(names, root);
  if (built) return built;

  const lint = wishes.lint ? await (await import('./handover/lint.ts')).lint(run, root, packages, names) : undefined;
  if (wishes.test) {
    const { testInstall } = await import('./handover/test-install.ts');
    await testInstall(steps, root, { ...wishes.test, packages, brought, timeoutMs: run.options.timeoutMs });
  }
  const lists = provided.flatMap(({ downloads }) => downloads.map(({ list }) => list));
  const sboms = wishes.sbom ? await (await import('./handover/sbom.ts')).sbomsFor(steps, root, outputs, lists) : [];

  const { folder, kept } = wishes.delivery.deliver(run, [...outputs, ...sboms]);
  if (kept.length > 0) {
    const notice = `kept ${kept.join(', ')}, which mplayer did not write; --force replaces it`;
    return { outcome: { status: 'skipped', notice }, folder, names, root };
  }
  const status = steps.journal.allCached() ? 'cached' : 'built';
  const more = {
    sboms: sboms.length > 0 ? sboms.map(({ name }) => join(folder, name)) : undefined,
    inferred,
    found: found.length > 0 ? found : undefined,
    attempts: attempts > 1 ? attempts : undefined,
    lint,
  };
  return { outcome: { status, packages: paths(folder, names), ...more }, folder, names, root };
}
