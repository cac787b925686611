/** The one list of ecosystems, and what is asked of all of them together. */
import { SANDBOX_PROGRAMS } from '../../layers/sandbox/runtimes/index.ts';
import { ARCHITECTURES, HOST_ARCHITECTURE } from '../architecture.ts';
import type { Config } from '../config/config.ts';
import type { Vocabulary } from '../config/parse.ts';
import type { Distribution, Ecosystem } from '../contracts/ecosystem.ts';
import type { PackageManager } from '../contracts/manager.ts';
import type { Starter } from '../contracts/starter.ts';
import type { Signs } from '../failure/signs.ts';
import { osRelease } from '../host.ts';
import type { OutputNames } from '../project/left-out.ts';
import type { Traces } from '../project/review/traces.ts';
import { suggest } from '../text/suggest.ts';
import { badTriplet, type Triplet } from '../triplet.ts';
import { arch } from './arch/index.ts';
import { deb } from './deb/index.ts';
import { rpm } from './rpm/index.ts';

export const ECOSYSTEMS: Ecosystem[] = [deb, rpm, arch];

const DISTRIBUTIONS = new Map(ECOSYSTEMS.flatMap(({ distributions }) => Object.entries(distributions)));

const TYPES = [...DISTRIBUTIONS.keys()];

export const OUTPUTS: OutputNames[] = ECOSYSTEMS.map(({ outputs }) => outputs);

export const VOCABULARY: Vocabulary = {
  checkType,
  services: ['upstream', ...ECOSYSTEMS.flatMap(({ services }) => services)],
  mirrorKeys: Object.fromEntries(ECOSYSTEMS.flatMap(({ mirrorKeys = {} }) => Object.entries(mirrorKeys))),
};

export function isKnownType(type: string): boolean {
  return DISTRIBUTIONS.has(type);
}

export function checkType(type: string): void {
  if (!isKnownType(type)) throw badTriplet(`Unknown distribution "${type}"`, suggest(type, TYPES));
}

export function ecosystemOf(type: string): Ecosystem {
  checkType(type);
  return ECOSYSTEMS.find(({ distributions }) => Object.hasOwn(distributions, type))!;
}

/** A type's ID in os-release. */
export function idOf(type: string): string {
  return DISTRIBUTIONS.get(type)?.id ?? type;
}

function distributionNamed(type: string): Promise<Distribution> {
  return ecosystemOf(type).distributions[type]!.load();
}

/** The distribution of a triplet, once the triplet has passed its checks. */
export async function distributionOf(triplet: Triplet, config: Config): Promise<Distribution> {
  const distribution = await distributionNamed(triplet.type);
  distribution.check(triplet, config);
  return distribution;
}

/** By the ecosystem's name. */
export async function loadStarters(): Promise<Map<string, Starter>> {
  return new Map(await Promise.all(ECOSYSTEMS.map(async ({ name, starter }) => [name, await starter()] as const)));
}

/** Those of mplayer.toml. */
export const SECTIONS = [...new Set([...ECOSYSTEMS.map(({ name }) => name), ...TYPES])];

/** Those of every rule, too. */
export async function loadTraces(): Promise<Traces[]> {
  const { RULE_TRACES } = await import('../rules/index.ts');
  return [...RULE_TRACES, ...ECOSYSTEMS.map(({ traces }) => traces)];
}

export async function loadSigns(): Promise<Signs> {
  const { joinSigns } = await import('../failure/signs.ts');
  return joinSigns((await loadTraces()).flatMap(({ log }) => log ?? []));
}

/** The programs that builds run on the host, with the Debian package that has each. */
export function neededPrograms(): Record<string, string> {
  return Object.assign({ ...SANDBOX_PROGRAMS }, ...ECOSYSTEMS.map(({ hostPrograms }) => hostPrograms?.()));
}

/** The triplets that most people want. */
export async function usualTriplets(types = TYPES): Promise<Triplet[]> {
  const triplets: Triplet[] = [];
  for (const type of types)
    for (const release of (await distributionNamed(type)).usualReleases)
      triplets.push(...Object.keys(ARCHITECTURES).map((architecture) => ({ type, release, architecture })));
  return triplets;
}

export function hostTriplet(os = osRelease()): Triplet {
  const family = `${os.ID} ${os.ID_LIKE}`.split(' ');
  // A host that is like both a derivative and its parent is taken for the derivative.
  for (const type of TYPES.toReversed()) {
    const release = family.includes(idOf(type)) && DISTRIBUTIONS.get(type)!.onHost?.(os);
    if (release) return { type, release, architecture: HOST_ARCHITECTURE };
  }
  throw badTriplet(
    `mplayer cannot build for this host's distribution, ${os.ID}`,
    'Name a triplet: debian trixie amd64.',
  );
}

const TOOLS_TRIPLET: Triplet = { type: 'debian', release: 'trixie', architecture: HOST_ARCHITECTURE };

export interface ToolsRoot {
  triplet: Triplet;
  manager: PackageManager;
  /** The whole request, the base's included. */
  packages: string[];
}

/** A Debian root with every ecosystem's package manager and keys, from which the other roots are made. */
export async function toolsRoot(config: Config): Promise<ToolsRoot> {
  const distribution = await distributionNamed(TOOLS_TRIPLET.type);
  // Extra repositories are for the user's triplets.
  const manager = distribution.manager(TOOLS_TRIPLET, { ...config, repositories: [] });
  const tools = ['ca-certificates', 'gpg', 'gpg-agent', 'gpgv', ...ECOSYSTEMS.flatMap(({ tools }) => tools)];
  return { triplet: TOOLS_TRIPLET, manager, packages: [...manager.baseRequest, ...tools] };
}
