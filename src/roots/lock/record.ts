import type { Package } from '../../contracts/manager.ts';
import { withoutCredentials } from '../../net/url.ts';
import type { Target } from '../../engine/target.ts';
import { importedBase, requestLines } from './follow.ts';
import { packagesOf, type LockedTarget } from './lock-file.ts';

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
 * The lock entry for the environment that a run made. A package that `before` has too keeps its line, so that another
 * day or another mirror adds nothing to a diff.
 */
export function recordTarget(target: Target, before: LockedTarget | undefined): LockedTarget {
  const { journal } = target;
  const place = ({ name, version, architecture, sha256, size, origin }: Package): string =>
    String([name, version, architecture, sha256, size, origin?.repository, origin?.path]);
  const old = new Map(packagesOf(before?.tiers ?? []).map((item) => [place(item), item]));
  const line = (item: Package): Package => portable(old.get(place(portable(item))) ?? item);
  const tiers = journal.tiers.map(({ role, request }) => {
    const layers = journal.done
      .filter((step) => step.role === role)
      .map(({ layer }) => {
        const { install, remove } = journal.changes.get(layer.key)!;
        return { digest: layer.digest, remove: remove.toSorted(), install: install.map(line).sort(byName) };
      });
    return { role, request: requestLines(request), layers };
  });
  return { importedBase: importedBase(target), tiers };
}
