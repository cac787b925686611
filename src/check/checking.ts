/** `mplayer check` for package files on one triplet. */
import { basename } from 'node:path';
import { stat } from '../../store/files.ts';
import type { LocalPackage } from '../contracts/manager.ts';
import { ecosystemOf } from '../ecosystems/index.ts';
import type { Steps } from '../engine/steps.ts';
import { withoutCredentials } from '../net/url.ts';
import { digestOfHostFile } from '../roots/host-files.ts';
import { unlocked } from '../roots/job.ts';
import { withIndex } from '../roots/package-index.ts';
import { storeLocalPackage } from '../roots/request.ts';
import { withOnly, type Root } from '../roots/root.ts';
import { runTrials } from './trials/index.ts';
import type { Check, TrialName } from './trials/names.ts';
import type { Site } from './trials/testbed.ts';

export interface Terms extends Pick<Site, 'commands' | 'timeoutMs'>, Partial<Pick<Site, 'brought' | 'dependsLine'>> {
  /** --from as it was typed, with its files if it is a tag that has been built. */
  from?: { label: string; files?: string[] };
  only?: TrialName[];
}

export const isAddress = (text: string): boolean => /^(https?|file):\/\//.test(text);

/** Nothing of these runs. */
const SYMBOLS = /-(dbgsym_|debuginfo-|debugsource-|debug-[^-]+-[^-]+-[^-]+$)/;

function stored(steps: Steps, file: string): LocalPackage {
  const [name, sha256] = [basename(file), digestOfHostFile(steps, file)];
  steps.hold(sha256);
  return steps.store.hasBlob(sha256)
    ? { name, sha256, size: stat(file)!.size }
    : storeLocalPackage(steps.store, name, file);
}

/** `root` has the triplet's base. */
export async function checkFiles(steps: Steps, root: Root, files: string[], terms: Terms): Promise<Check[]> {
  const ecosystem = ecosystemOf(root.platform.triplet.type);
  const [trying, handover] = [await ecosystem.trying(), await ecosystem.handover()];
  const base = await withIndex(steps, unlocked(withOnly(root, 'base')));
  const { brought = [], dependsLine = trying.dependsLine, from, only } = terms;
  const site = { ...terms, steps, base, trying, handover, brought, dependsLine };
  const fitting = (some: string[]): string[] => {
    const all = some.filter((file) => trying.ending.test(file));
    return all.every((file) => SYMBOLS.test(basename(file)))
      ? all
      : all.filter((file) => !SYMBOLS.test(basename(file)));
  };
  const packages = fitting(files).map((file) => stored(steps, file));
  if (!from) return runTrials(site, packages, undefined, only);

  const { fetchFrom, packagesIn } = await import('./trials/earlier.ts');
  const label = withoutCredentials(from.label);
  const among = (some: string[], isWhole: boolean): Promise<Check[]> =>
    runTrials(site, packages, { label, files: fitting(some), isWhole }, only);
  if (from.files) return among(from.files, true);
  if (!isAddress(label))
    return stat(label)!.isFile() ? among([label], true) : among(packagesIn(label, trying.ending), false);
  const { Reading } = await import('./subject.ts');
  const names: string[] = [];
  for (const file of fitting(files)) names.push((await new Reading(steps, base, trying, handover).factsOf(file)).name);
  return steps.store.withScratch(async (folder) =>
    among(await fetchFrom(site, from.label, names, folder), trying.ending.test(label)),
  );
}
