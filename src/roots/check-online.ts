/** Asks a triplet's servers what a first build would, and installs nothing of theirs. */
import type { HostCheck } from '../contracts/ecosystem.ts';
import type { Package } from '../contracts/manager.ts';
import { Journal, saveBase } from '../engine/journal.ts';
import type { Session } from '../engine/session.ts';
import { Building } from '../engine/ways.ts';
import { count } from '../text/words.ts';
import { addTools } from './base.ts';
import { fetchAfresh, stagePackages } from './fetch-packages.ts';
import { fetchIndex } from './package-index.ts';
import { emptyRoot, type Platform } from './root.ts';
import { requirementsOf } from './request.ts';
import { resolve } from './resolve.ts';

/** The smallest package of each repository. */
function samplesOf(packages: Package[]): Package[] {
  const largestFirst = packages.toSorted((a, b) => b.size - a.size);
  return [...new Map(largestFirst.map((item) => [item.origin?.repository, item])).values()];
}

/** Each check needs the one before it. The index that they fetch does not become the triplet's own. */
export function onlineChecks(session: Session, platform: Platform): HostCheck[] {
  const { scope, manager } = platform;
  const steps = new Building(session, scope, Journal.open(session.store, scope));
  let root = emptyRoot(platform);
  let packages: Package[] = [];

  async function index(): Promise<string> {
    root = await addTools(steps, root);
    saveBase(steps, platform.triplet);
    root = { ...root, index: await fetchIndex(steps, root) };
    return `${scope}: its repositories answer`;
  }
  async function base(): Promise<string> {
    const required = requirementsOf(manager.baseRequest, `the base of ${scope}`);
    packages = (await resolve(steps, root, { required })).change.install;
    return `${scope}: its names resolve to ${count(packages.length, 'package')}`;
  }
  async function keys(): Promise<string> {
    const samples = samplesOf(packages);
    await fetchAfresh(steps, root, samples);
    await steps.withWork('the keys', (work) => stagePackages(steps, root, work, samples));
    return `${scope}: signatures and hashes hold for ${samples.map(({ name }) => name).join(', ')}`;
  }
  return Object.entries({ addresses: index, base, keys }).map(([name, test]) => ({ name, test }));
}
