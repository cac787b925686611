/** Downloads the next tier's packages while a base is installed, which takes one processor and no network. */
import fs from 'node:fs';
import { join } from 'node:path';
import { Log } from '../../layers/work/log.ts';
import type { Work } from '../../layers/work/work.ts';
import { expectedError } from '../../store/error.ts';
import type { Package } from '../contracts/manager.ts';
import type { Steps } from '../engine/steps.ts';
import { Building } from '../engine/ways.ts';
import { fetchPackages } from './fetch-packages.ts';
import { packagesOf } from './lock-file.ts';
import { managerContext, type Root } from './root.ts';

async function expected(steps: Steps, root: Root, work: Work): Promise<Package[]> {
  const { lock, index, expects = [], platform } = root;
  if (lock) return packagesOf(lock.target.tiers.filter(({ role }) => role === 'toolchain'));
  if (!index) return [];
  const own = { ...work, folder: fs.mkdtempSync(join(work.folder, 'ahead')), log: new Log() };
  const query = { requirements: [...platform.manager.baseRequest, ...expects], conflicts: [], local: [] };
  const answer = await platform.manager.solve(own, managerContext(steps, root), index, [], query);
  return 'unmet' in answer ? [] : answer.install;
}

/** It is a guess, so it says nothing. The tier itself downloads what is missing, and reports what goes wrong. */
export async function fetchAhead(steps: Steps, root: Root, work: Work): Promise<void> {
  if (steps.session.offline) return;
  const quiet = new Building({ ...steps.session, emit: () => {} }, steps.name, steps.journal.aside());
  try {
    await fetchPackages(quiet, root, await expected(quiet, root, work));
  } catch (error) {
    if (!expectedError(error)) throw error;
  }
}
