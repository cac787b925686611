/** A root, and the platform that it is for. */
import type { Cpu } from '../../layers/sandbox/cpu.ts';
import type { Work } from '../../layers/work/work.ts';
import type { Layer } from '../../store/store.ts';
import { foreignCpu } from '../architecture.ts';
import type { Change, ManagerWork, Package, PackageManager } from '../contracts/manager.ts';
import { made, type Planned } from '../engine/planned.ts';
import type { Role, Tier } from '../engine/refs.ts';
import type { Steps } from '../engine/steps.ts';
import { withoutCredentials } from '../net/url.ts';
import { rootTriplet, scopeOf, type Triplet } from '../triplet.ts';
import type { LockedTarget } from './lock-file.ts';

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

/** A tier with its layers, and the packages of each. */
export interface InstalledTier extends Tier {
  readonly parts: readonly { layer: Planned; change: Change }[];
}

/** A stack of layers, and all that decides the next one. Adding packages returns a new root. */
export interface Root {
  readonly platform: Platform;
  /** A base that was imported, and so has no tier. */
  readonly imported?: Planned;
  readonly tiers: readonly InstalledTier[];
  /** The root in which its package manager runs, for one that needs it. */
  readonly tools?: Root;
  /** The package lists that it was resolved with. One that has only followed a lock file has none. */
  readonly index?: Layer;
  /** The lock file's entry, for as long as the requests match it. */
  readonly lock?: { readonly target: LockedTarget; readonly strict: boolean };
  /** What a later tier will ask for. It is downloaded while the base is installed. */
  readonly expects?: readonly string[];
  /** The entry that `mplayer lock` is replacing. Its layers are kept where they still fit. */
  readonly replaces?: LockedTarget;
}

export function emptyRoot(platform: Platform): Root {
  return { platform, tiers: [] };
}

/** From the bottom. */
export function layersOf({ imported, tiers }: Root): Planned[] {
  return [...(imported ? [imported] : []), ...tiers.flatMap(({ parts }) => parts.map(({ layer }) => layer))];
}

/** What its tiers install, from the bottom. */
export function installedBy({ tiers }: Root): Package[] {
  return tiers.flatMap(({ parts }) => parts.flatMap(({ change }) => change.install));
}

export function namesInBase({ tiers }: Root): string[] {
  return tiers[0]?.parts[0]?.change.install.map(({ name }) => name) ?? [];
}

/** The tools root's one layer, or none. */
export function toolsOf({ tools }: Root): Planned[] {
  return tools ? layersOf(tools) : [];
}

/** The root with a layer on top that has no packages. */
export function withLayer(root: Root, layer: Planned): Root {
  const parts = [{ layer, change: { install: [], remove: [] } }];
  return { ...root, tiers: [...root.tiers, { role: 'deps', request: { required: [] }, parts }] };
}

/** The root without what `withLayer` has added, and without tiers that install nothing. */
export function withOnlyPackages(root: Root): Root {
  const changes = ({ change }: InstalledTier['parts'][number]): boolean =>
    change.install.length + change.remove.length > 0;
  return { ...root, tiers: root.tiers.filter(({ parts }) => parts.some(changes)) };
}

/** The root as it was with these tiers alone. */
export function withOnly(root: Root, ...roles: Role[]): Root {
  return { ...root, tiers: root.tiers.filter(({ role }) => roles.includes(role)) };
}

export function managerWork({ session, warn }: Steps, root: Root, work: Work): ManagerWork {
  const { signal, config, offline } = session;
  const transfer = { signal, timeoutMs: config.downloadTimeoutMs };
  return { ...work, tools: toolsOf(root).map(made)[0], cpu: root.platform.cpu, transfer, offline, warn };
}
