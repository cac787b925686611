import type { Package } from '../contracts/manager.ts';
import { withoutCredentials } from '../net/url.ts';
import { count } from '../text/words.ts';
import type { Steps } from '../engine/steps.ts';
import { fetchPackages } from './fetch-packages.ts';
import { packagesOf, type LockedTarget } from './lock-file.ts';
import { requestLines } from './request.ts';
import { installedBy, type Root } from './root.ts';

const isLocal = (address: string): boolean => /^(file|copy):|^\//i.test(address);

/** A package with its fields in one order, and without credentials or a path of this machine. */
function portable({ name, version, architecture, sha256, size, origin }: Package): Package {
  if (!origin) return { name, version, architecture, sha256, size };
  const repository = isLocal(origin.repository) ? 'local' : withoutCredentials(origin.repository);
  const url = origin.url && !isLocal(origin.url) ? withoutCredentials(origin.url) : undefined;
  return {
    name,
    version,
    architecture,
    sha256,
    size,
    origin: { repository, url, date: origin.date, path: origin.path },
  };
}

const byName = (a: Package, b: Package): number =>
  `${a.name} ${a.architecture}` < `${b.name} ${b.architecture}` ? -1 : 1;

/**
 * The lock entry for a root. A package that the entry which it replaces has too keeps its line, so that another day or
 * another mirror adds nothing to a diff.
 */
export function lockEntryOf(root: Root): LockedTarget {
  const place = ({ name, version, architecture, sha256, size, origin }: Package): string =>
    String([name, version, architecture, sha256, size, origin?.repository, origin?.path]);
  const old = new Map(packagesOf(root.replaces?.tiers ?? []).map((item) => [place(item), item]));
  const line = (item: Package): Package => portable(old.get(place(portable(item))) ?? item);
  const tiers = [...(root.tools?.tiers ?? []), ...root.tiers].map(({ role, request, parts }) => {
    const layers = parts.map(({ layer, change }) => ({
      digest: layer.digest,
      remove: change.remove.toSorted(),
      install: change.install.map(line).sort(byName),
    }));
    const packages = layers.reduce((sum, { install }) => sum + install.length, 0);
    return { role, request: requestLines(request), packages, layers };
  });
  return { importedBase: root.imported?.digest, tiers };
}

/** A cached layer does not vouch for its package files: they may have been repaired away, or never been here. */
export async function fetchAll(steps: Steps, root: Root): Promise<void> {
  if (root.tools) await fetchAll(steps, root.tools);
  const packages = installedBy(root);
  await fetchPackages(steps, root, packages);
  for (const { sha256 } of packages) steps.hold(sha256);
}

/** Says so when a lock file alone will not bring its packages back for long. */
export function warnOfFleeting(steps: Steps, root: Root): void {
  const { platform } = root;
  const origins = installedBy(root).flatMap(({ origin }) =>
    origin && platform.manager.isFleeting?.(origin) ? [origin] : [],
  );
  if (origins.length === 0) return;
  steps.warn(
    `no archive will keep ${count(origins.length, 'locked package')} of ${steps.name} once the mirror has newer ones. ` +
      'The lock file then needs this store, a remote cache, or the files in a --package-folder.',
  );
}
