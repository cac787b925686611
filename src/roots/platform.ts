import type { Cpu } from '../../layers/sandbox/cpu.ts';
import { foreignCpu } from '../architecture.ts';
import type { Package, PackageManager } from '../contracts/manager.ts';
import { withoutCredentials } from '../net/url.ts';
import { rootTriplet, scopeOf, type Triplet } from '../triplet.ts';

/** A triplet with its processor and its package manager. */
export interface Platform {
  readonly triplet: Triplet;
  /** The name of its index and base refs. */
  readonly scope: string;
  /** Set when its programs are not the host's kind. */
  readonly cpu: Cpu | undefined;
  readonly manager: PackageManager;
}

export function platformOf(triplet: Triplet, manager: PackageManager, scope = scopeOf(triplet)): Platform {
  return { triplet, scope, cpu: foreignCpu(rootTriplet(triplet).architecture), manager };
}

/** Whether any of the packages is from a repository whose address has the user's credentials. */
export function needCredentials({ manager }: Platform, packages: Package[]): boolean {
  const addresses = packages.flatMap(({ origin }) =>
    origin ? [...manager.locate(origin, 'mirror'), ...manager.locate(origin, 'snapshot')] : [],
  );
  return addresses.some((url) => url !== withoutCredentials(url));
}
